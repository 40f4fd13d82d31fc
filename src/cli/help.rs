//! Which options `-h` shows. `--help` has all of them.

/// The options that a newcomer need not choose, each group with its heading in `--help`.
const FURTHER: [(&str, &[&str]); 5] = [
    (
        "Tuning the core",
        &["ways", "lookup_cycles", "input_buffer", "output_buffer", "keep", "reset"],
    ),
    (
        "With --bus axi",
        &[
            "bus_bits",
            "address_bits",
            "decoder_bytes_per_cycle",
            "engines",
            "max_burst",
            "axi_cache",
            "axi_prot",
            "latency",
            "one_burst",
        ],
    ),
    ("Details of the format", &["when_full", "literal_bits", "early_change", "segment"]),
    (
        "Details of your own design",
        &["port", "tie", "param", "timeout", "max_packet", "first_entry", "end_code"],
    ),
    ("Further files", &["testbench", "external_rams"]),
];

/// Moves the further options of a verb that chooses a core out of its short help.
pub fn shortened(verb: clap::Command) -> clap::Command {
    if !verb.get_arguments().any(|option| option.get_id() == "bytes_per_cycle") {
        return verb;
    }
    verb.mut_args(|option| {
        match FURTHER.iter().find(|(_, names)| names.contains(&option.get_id().as_str())) {
            Some((heading, _)) => option.hide_short_help(true).help_heading(*heading),
            None if option.get_id() == "version" || option.get_id() == "force" => {
                option.hide_short_help(true)
            }
            None => option,
        }
    })
}
