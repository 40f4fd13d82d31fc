//! The proof about the memory top, at its ports.

use super::netlist::{Netlist, properties};
use crate::tools::Folder;
use lzwcore_hw::{Accelerator, BusSettings, Design, Settings};

/// The instances of a channel that the properties look into, and their places in it.
const IN_CHANNEL: [(&str, &str); 11] = [
    ("read_dma", "u_read_dma"),
    ("read_master", "u_read_dma.u_read_master"),
    ("descriptor", "u_read_dma.u_descriptor"),
    ("read_statuses", "u_read_statuses"),
    ("write_commands", "u_write_commands"),
    ("write_command_ram", "u_write_commands.u_ram"),
    ("burst_splitter", "u_write_dma.u_burst_splitter"),
    ("ranges", "u_write_dma.u_ranges"),
    ("range_ram", "u_write_dma.u_ranges.u_ram"),
    ("write_sequencer", "u_write_dma.u_write_sequencer"),
    ("write_master", "u_write_dma.u_write_master"),
];
const IN_POOL: [(&str, &str); 11] = [
    ("dispatcher", "u_dispatcher"),
    ("collector", "u_outcome_collector"),
    ("interconnect", "u_axi_interconnect"),
    ("reads", "u_axi_interconnect.u_reads"),
    ("writes", "u_axi_interconnect.u_writes"),
    ("owners", "u_axi_interconnect.u_writes.u_owners"),
    ("owner_ram", "u_axi_interconnect.u_writes.u_owners.u_ram"),
    ("senders", "u_axi_interconnect.u_senders"),
    ("beats", "u_axi_interconnect.u_beats"),
    ("result_writer", "u_result_writer"),
    ("write_master", "u_write_master"),
];
const POOL: &str = "u_job_pipeline.u_pool";

fn placed<'a>(outer: &str, instances: &[(&'a str, &str)]) -> Vec<(&'a str, String)> {
    instances.iter().map(|(name, path)| (*name, format!("{outer}.{path}"))).collect()
}

fn memory_top(bus_bits: usize, address_bits: usize, engines: usize) -> Netlist {
    let bus = BusSettings {
        engines: Some(engines),
        is_both: true,
        ..crate::bus::bus(bus_bits, address_bits)
    };
    let accelerator = Accelerator::new(Settings::default().build().unwrap(), bus).unwrap();
    let memories = Design::from(&accelerator).memories();
    let mut design = Netlist(Design::from(&accelerator).verilog(&"core".parse().unwrap()).unwrap())
        .with_free_outputs("core__engine_mux");
    let mut facts = format!(
        "localparam F_BITS = {address_bits}, F_BYTES = {}, F_BURST = {}, F_STOP_BITS = {}, F_IS_SHARED = {}",
        bus_bits / 8,
        accelerator.burst_bytes(),
        accelerator.burst_bits() + 1,
        u8::from(engines > 1)
    );
    for (item, queue) in [
        ("WRITE_COMMAND", "u_write_commands"),
        ("RANGE", "u_ranges"),
        ("OWNER", "u_writes.u_owners"),
    ] {
        if let Some(memory) =
            memories.iter().find(|it| it.path.ends_with(&format!("{queue}.u_ram.cells")))
        {
            facts += &format!(", F_{item}_BITS = {}", memory.width);
            design = design.with_cells_of(memory);
        }
    }

    let mut probes = design.probes();
    let mut text = format!("{facts};\n");
    let mut common =
        vec![("lite_slave", "u_lite_slave".to_string()), ("registers", "u_registers".into())];
    let master = |number: usize, properties: String| {
        format!("if (1) begin : f_master_{number}\n{properties}end\n")
    };
    let of_channel = [properties!("write_master.svh"), properties!("channel.svh")].concat();
    if engines == 1 {
        let channel = "u_job_pipeline.u_channel";
        common.extend(placed(channel, &IN_CHANNEL));
        common.extend(placed(channel, &[("result_writer", "u_write_dma.u_result_writer")]));
        let all = [properties!("memory.svh"), &master(0, of_channel), properties!("alone.svh")];
        text += &probes.resolve(&all.concat(), &common);
    } else {
        common.extend(placed(POOL, &IN_POOL));
        text += &probes.resolve(properties!("memory.svh"), &common);
        for number in 0..engines {
            text += &master(
                number,
                probes.resolve(
                    &of_channel,
                    &placed(&format!("{POOL}.u_channel_{number}"), &IN_CHANNEL),
                ),
            );
        }
        let of_results = [properties!("write_master.svh"), properties!("result_master.svh")];
        text += &probes
            .resolve(&(master(engines, of_results.concat()) + properties!("pool.svh")), &common);
    }
    let text = probes.declarations() + &text;
    design.with("core", &text)
}

/// Turns each assertion into an assumption for two cycles, and checks it in the third. A bounded search
/// then takes the assertions one by one, which is far quicker than one search for all.
const INDUCTION_STEP: &str = r"module \$assert (input A, EN);
    (* init = 2'b0 *) wire [1:0] age;
    \$ff #(.WIDTH(2)) aging (.D({age[0], 1'b1}), .Q(age));
    \$assume earlier (.A(A), .EN(EN && !age[1]));
    \$assert later (.A(A), .EN(EN && age[1]));
endmodule";

/// Yosys's own solver is too slow for this many adders, so ABC gets the circuit.
fn abc(design: &Netlist, outputs: &str, commands: &str) -> String {
    let gates = "opt_clean; techmap; opt -fast; dffunmap; setundef -undriven -anyseq; setundef -anyseq; aigmap; opt_clean";
    let folder = Folder::new();
    folder.write("step.v", INDUCTION_STEP);
    let path = folder.path("");
    let path = path.display();
    let files = format!(
        "write_aiger -I -zinit {path}/reset.aig; setattr -unset init; techmap -max_iter 1 -map {path}/step.v t:$assert; {gates}; write_aiger -I -zinit {path}/step.aig"
    );
    design
        .yosys(
            "core",
            &format!(
                "opt_expr -fine; wreduce; delete -output core/o:*; {outputs} {gates}; {files}"
            ),
        )
        .exits(0);
    folder.run(&format!("yosys-abc -c '{commands}'")).exits(0).stdout()
}

/// Whether the assertions hold in the first cycles, and in any cycle after two in which they hold.
fn is_proved(design: &Netlist) -> bool {
    let log =
        abc(design, "", "read reset.aig; fold; bmc3 -F 3; read step.aig; fold; dc2; bmc3 -g -F 3");
    let (start, step) =
        log.split_once("No output asserted in 3 frames").unwrap_or_else(|| panic!("{log}"));
    assert!(!start.contains("was asserted"), "{log}");
    step.contains("No output asserted in 3 frames")
}

fn reaches_every_cover(design: &Netlist, cycles: usize) {
    let log = abc(
        design,
        "chformal -assert -remove; expose w:cover_*;",
        &format!("read reset.aig; fold; dc2; bmc3 -a -F {cycles}"),
    );
    assert_eq!(
        log.matches("was asserted in frame").count(),
        design.0.matches("wire cover_").count(),
        "{log}"
    );
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_memory_top_keeps_the_bus_rules_and_writes_only_where_it_may() {
    assert!(is_proved(&memory_top(32, 32, 1)));
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_memory_top_does_so_on_a_wide_bus() {
    assert!(is_proved(&memory_top(128, 16, 1)));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_memory_tops_properties_are_not_vacuous() {
    reaches_every_cover(&memory_top(32, 16, 1), 60);
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_strobes_of_two_engines_reach_only_what_an_unfinished_job_names() {
    assert!(is_proved(&memory_top(32, 16, 2)));
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_properties_of_two_engines_are_not_vacuous() {
    reaches_every_cover(&memory_top(32, 16, 2), 70);
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_proof_of_two_engines_fails_if_a_job_is_over_before_its_writes_or_data_changes_hands() {
    for (original, mutant) in [
        ("has_ended_reg & is_idle &", "has_ended_reg &"),
        ("senders_pop_ready = has_beat", "senders_pop_ready = w_ready | has_beat"),
    ] {
        assert!(!is_proved(&memory_top(32, 16, 2).mutated(original, mutant)), "{mutant}");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_broken_memory_top_fails_its_proof() {
    for (original, mutant) in [
        ("overflows = is_near_capacity_reg &", "overflows = 1'b0 &"),
        ("RESULT_START = 32'd32", "RESULT_START = 32'd0"),
        (".aw_ready(m_axi_awready)", ".aw_ready(1'b1)"),
    ] {
        assert!(!is_proved(&memory_top(32, 16, 1).mutated(original, mutant)), "{mutant}");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn no_path_runs_from_an_input_of_the_memory_top_to_an_output() {
    let cone = "prep -flatten -top lzw_accelerator; cutpoint t:$mem_v2; select -assert-none o:* %ci*:-$dff i:* %i; select -assert-any o:* %ci* i:* %i";
    for options in ["--core both", "--core decoder --engines 2 --bus-bits 64"] {
        Folder::new().run(&format!("lzwcore generate --bus axi {options} && yosys -q -p 'read_verilog lzw_accelerator.v; {cone}'")).exits(0);
    }
}
