//! The proof about the memory top, at its ports.

use super::abc::{Search, is_inductive, reaches_every_cover};
use super::netlist::{Netlist, placed, properties};
use crate::tools::Folder;
use lzwcore_hw::{Accelerator, Design, Settings};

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
const IN_POOL: [(&str, &str); 15] = [
    ("dispatcher", "u_dispatcher"),
    ("collector", "u_outcome_collector"),
    ("interconnect", "u_fabric"),
    ("reads", "u_fabric.u_reads"),
    ("writes", "u_fabric.u_writes"),
    ("owners", "u_fabric.u_writes.u_owners"),
    ("owner_ram", "u_fabric.u_writes.u_owners.u_ram"),
    ("selector", "u_fabric.u_data_selector"),
    ("senders", "u_fabric.u_data_selector.u_senders"),
    ("beats", "u_fabric.u_data_selector.u_beats"),
    ("fetcher", "u_ring_master.u_fetcher"),
    ("descriptor", "u_ring_master.u_fetcher.u_descriptor"),
    ("read_master", "u_ring_master.u_fetcher.u_read_master"),
    ("result_writer", "u_ring_master.u_result_writer"),
    ("write_master", "u_ring_master.u_write_master"),
];
const POOL: &str = "u_job_pipeline.u_pool";

fn memory_top(bus_bits: usize, address_bits: usize, engines: usize) -> Netlist {
    let bus = Settings {
        engines: Some(engines),
        core: lzwcore_hw::CoreChoice::Both,
        ..crate::bus::bus(bus_bits, address_bits)
    };
    let accelerator = Accelerator::new(Settings::default().build().unwrap(), bus).unwrap();
    let memories = Design::from(&accelerator).memories();
    let mut design = Netlist(Design::from(&accelerator).verilog(&"core".parse().unwrap()).unwrap())
        .with_free_outputs("core__engine_mux");
    let mut facts = format!(
        "localparam F_BITS = {address_bits}, F_BYTES = {}, F_BURST = {}, F_STOP_BITS = {}, F_JOB_BITS = {}",
        bus_bits / 8,
        accelerator.burst_bytes(),
        accelerator.burst_bits() + 1,
        accelerator.queued_jobs().ilog2()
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
    let of_masters = [properties!("read_master.svh"), properties!("write_master.svh")].concat();
    let of_channel = of_masters.clone() + properties!("channel.svh");
    if engines == 1 {
        let channel = "u_job_pipeline.u_channel";
        common.extend(placed(channel, &IN_CHANNEL));
        common.extend(placed(channel, &[("result_writer", "u_write_dma.u_result_writer")]));
        let all = [properties!("memory.svh"), &master(0, of_channel), properties!("alone.svh")];
        text += &probes.resolve(&all.concat(), &common);
    } else {
        common.extend(placed(POOL, &IN_POOL));
        text += &probes.resolve(properties!("memory.svh"), &common);
        let of_channel = of_channel + properties!("shared_channel.svh");
        for number in 0..engines {
            text += &master(
                number,
                probes.resolve(
                    &of_channel,
                    &placed(&format!("{POOL}.u_channel_{number}"), &IN_CHANNEL),
                ),
            );
        }
        let of_ring = of_masters + properties!("ring_master.svh");
        text += &probes.resolve(&(master(engines, of_ring) + properties!("pool.svh")), &common);
    }
    let text = probes.declarations() + &text;
    design.with("core", &text)
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_memory_top_keeps_the_bus_rules_and_writes_only_where_it_may() {
    assert!(is_inductive(2, &memory_top(32, 32, 1)));
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_memory_top_does_so_on_a_wide_bus() {
    assert!(is_inductive(2, &memory_top(128, 16, 1)));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_memory_tops_properties_are_not_vacuous() {
    reaches_every_cover(&memory_top(32, 16, 1), 60);
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_strobes_of_two_engines_reach_only_what_an_unfinished_job_names() {
    assert!(is_inductive(2, &memory_top(32, 16, 2)));
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_properties_of_two_engines_are_not_vacuous() {
    let eager = memory_top(32, 16, 2).with_more("core", properties!("eager.svh"));
    Search::Simplifying.reaches_every_cover(&eager, 70);
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_proof_of_two_engines_fails_if_a_job_is_over_before_its_writes_or_data_changes_hands() {
    for (original, mutant) in [
        ("has_ended_reg & is_idle &", "has_ended_reg &"),
        ("senders_pop_ready = ends", "senders_pop_ready = has_beat"),
    ] {
        assert!(!is_inductive(2, &memory_top(32, 16, 2).mutated(original, mutant)), "{mutant}");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_broken_memory_top_fails_its_proof() {
    for (original, mutant) in [
        ("overflows = is_near_capacity_reg &", "overflows = 1'b0 &"),
        ("RESULT_START = 16'h0020", "RESULT_START = 16'd0"),
        (".aw_ready(m_axi_awready)", ".aw_ready(1'b1)"),
    ] {
        assert!(!is_inductive(2, &memory_top(32, 16, 1).mutated(original, mutant)), "{mutant}");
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
