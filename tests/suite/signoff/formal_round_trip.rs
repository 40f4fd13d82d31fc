//! The proof that every short packet comes back from an encoder and a decoder.

use super::abc::{Search, is_inductive, reaches_every_cover};
use super::formal_pipelined::{stage_lemmas, with_flush_alone};
use super::formal_progress::{DECODER, ENCODER};
use super::netlist::{Netlist, placed, properties};
use super::verilog;
use lzwcore_hw::{Core, Keep, Settings};

/// The proof for packets of this length stays under ten minutes.
const LONGEST: usize = 16;

/// A default core whose top is named after it.
fn core(core: Core) -> String {
    let keep = if core == Core::Encoder { Keep::Any } else { Keep::Last };
    let config = Settings { core: core.into(), keep, ..Settings::default() }.build().unwrap();
    let design = Netlist(verilog(&config)).with_free_rams(&config).0;
    let name = core.name();
    design
        .replace("core__", &format!("{name}__"))
        .replace("module core (", &format!("module {name} ("))
}

fn round_trip(length: usize) -> Netlist {
    let design =
        Netlist(core(Core::Encoder) + &core(Core::Decoder) + properties!("round_trip/top.sv"));
    let encoder = [("widths", "u_code_formatter.u_width_counter")];
    let decoder = [
        ("dialect", "u_parser.u_dialect.u_z"),
        ("header", "u_parser.u_dialect.u_z.u_header"),
        ("bytes", "u_reorder_buffer.u_memory.u_byte_lane"),
    ];
    let mut instances = vec![
        ("links", "u_encoder.u_output_fifo".to_string()),
        ("outputs", "u_decoder.u_output_fifo".to_string()),
    ];
    for (core, shared, own) in
        [("u_encoder", &ENCODER[..], &encoder[..]), ("u_decoder", &DECODER[..], &decoder[..])]
    {
        instances.extend(placed(&format!("{core}.u_engine.{core}"), &[shared, own].concat()));
    }
    let default = Settings::default().build().unwrap();
    let (stages, inner) = stage_lemmas(&default, "u_encoder.u_engine.u_encoder");
    instances.extend(inner.iter().map(|(name, path)| (&name[..], path.clone())));
    let all = [
        properties!("round_trip/claim.svh"),
        properties!("round_trip/parse.svh"),
        &stages,
        properties!("round_trip/encoder.svh"),
        properties!("round_trip/decoder.svh"),
    ];
    let mut probes = design.probes();
    let text = probes.resolve(&all.concat(), &instances);
    let text = format!("{}localparam F_LENGTH = {length};\n{text}", probes.declarations());
    design.with("core", &text)
}

/// A search from reset is quick with one packet, no stalls, and the sweep cut short.
fn equal_bytes(length: usize) -> Netlist {
    // Each phrase of a run is a byte longer than the one before, and all its bytes hit but the first.
    let is_first = |byte: &usize| (0..length).any(|phrase| phrase * (phrase + 1) / 2 == *byte);
    let hits: u32 = (0..length).filter(|byte| !is_first(byte)).map(|byte| 1 << byte).sum();
    let no_stalls = "source_goes && link_goes && sink_goes && rst == !f_was_reset";
    with_flush_alone(round_trip(length)).mutated(
        "f_size <= F_LENGTH",
        &format!("f_size == {length} && f_packet == 0 && f_hits == {hits} && {no_stalls}"),
    )
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn every_packet_of_up_to_4_bytes_comes_back_under_any_stalls() {
    assert!(is_inductive(1, &round_trip(4)));
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_round_trip_holds_for_longer_packets() {
    assert!(is_inductive(1, &round_trip(LONGEST)));
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_longest_run_does_come_back() {
    reaches_every_cover(&equal_bytes(LONGEST), 112);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_run_of_four_bytes_does_come_back() {
    reaches_every_cover(&equal_bytes(4), 57);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_round_trip_through_a_broken_core_fails() {
    for (original, mutant) in [
        ("assign is_forwarded = ", "assign is_forwarded = 1'b0 & "),
        ("longest_reg <= anchor_reg", "longest_reg <= ~anchor_reg"),
    ] {
        let design = equal_bytes(4).mutated(original, mutant);
        assert!(!Search::Forced.holds_for(57, &design), "{mutant}");
    }
    // In a run, a wrong entry is forwarded at once and so breaks the assumption about the CAM. Other packets show it.
    let skips_an_entry = round_trip(4).mutated("FIRST_ENTRY = 13'd257", "FIRST_ENTRY = 13'd258");
    assert!(!is_inductive(1, &skips_an_entry));
}
