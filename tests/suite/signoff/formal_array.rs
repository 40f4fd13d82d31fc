//! The proofs about the array's own blocks.

use super::netlist::{INDUCTION, Netlist, properties};
use super::verilog;
use crate::cores::array_for;
use crate::oracle::Spec;
use lzwcore::Format;
use lzwcore_hw::engine::fault::SEGMENT_END;
use lzwcore_hw::{Config, Keep, Settings};

fn array(format: Format, lanes: usize, segment: usize) -> Config {
    let settings =
        array_for(Spec { max_bits: 9, ..Spec::new(format) }, lanes, 1, segment).settings();
    Settings { ways: Some(1), input_buffer: Some(32), output_buffer: Some(32), ..settings }
        .build()
        .unwrap()
}

fn segmenter(config: &Config) -> Netlist {
    let beats = config.segment_bytes / config.input_bytes();
    let facts = format!("localparam F_BEATS = {beats}, F_SEGMENT_END = {SEGMENT_END};\n");
    Netlist(verilog(config)).with("core__segmenter", &(facts + properties!("segmenter.svh")))
}

fn distributor(config: &Config) -> Netlist {
    let facts = format!("localparam F_LAST_LANE = {};\n", config.lanes - 1);
    Netlist(verilog(config)).with("core__distributor", &(facts + properties!("distributor.svh")))
}

fn collector(config: &Config) -> Netlist {
    let each = |text: &dyn Fn(usize) -> String| {
        (0..config.lanes).rev().map(text).collect::<Vec<_>>().join(", ")
    };
    let row = |name: String| format!("{name}_data, {name}_size, {name}_last, {name}_fault");
    let turns = each(&|lane| format!("\\u_lane_register_{lane}.grant_reg "));
    let facts = format!(
        "(* hierconn *) wire {turns};
        localparam F_LAST_LANE = {}, F_WIDTH = $bits({{{}}});
        wire [F_WIDTH*(F_LAST_LANE+1)-1:0] f_rows = {{{}}}, f_held = {{{}}};
        wire [F_LAST_LANE:0] f_turns = {{{turns}}}, f_valids = {{{}}};\n",
        config.lanes - 1,
        row("rows_0".into()),
        each(&|lane| row(format!("rows_{lane}"))),
        each(&|lane| row(format!("lane_register_{lane}_row"))),
        each(&|lane| format!("lane_register_{lane}_row_valid")),
    );
    Netlist(verilog(config)).with("core__collector", &(facts + properties!("collector.svh")))
}

fn gearbox(config: &Config) -> Netlist {
    let (unit, preamble) = if config.format.has_end_code() { (1, 0) } else { (8, 3) };
    let facts = format!("localparam F_UNIT = {unit}, F_PREAMBLE = {preamble};\n");
    // The compactor of `--keep any` has a gearbox too, which would take this one's name.
    let config = Settings { keep: Keep::Last, ..config.settings() }.build().unwrap();
    Netlist(verilog(&config)).with("core__gearbox", &(facts + properties!("gearbox.svh")))
}

const BUFFER: &str = "core__sized_beat_ram_fifo";

fn buffer() -> Netlist {
    let joined = |side: &str| format!("{{{side}_fault, {side}_last, {side}_size, {side}_data}}");
    let facts = format!(
        "wire [36:0] f_pushed = {}, f_popped = {};
        (* hierconn *) wire [2:0] \\u_ram.f_at ;
        (* hierconn *) wire [36:0] \\u_ram.f_cell ;
        wire [2:0] f_at;
        wire [36:0] f_cell = \\u_ram.f_cell ;
        assign \\u_ram.f_at = f_at;\n",
        joined("push"),
        joined("pop")
    );
    // Pipelined lanes add register FIFOs, which have a proof of their own.
    let wide = Settings { bytes_per_cycle: Some(2), ..array(Format::Z, 2, 8).settings() };
    Netlist(verilog(&wide.build().unwrap()))
        .with(BUFFER, &(facts + properties!("ram_fifo.svh")))
        .with_whole_ram("core__ram_8x37", "wire [2:0] f_at; wire [36:0] f_cell = cells[f_at];\n")
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_segmenter_cuts_after_each_full_segment_and_nowhere_else() {
    segmenter(&array(Format::Z, 3, 8)).prove("core__segmenter", 6);
    segmenter(&array(Format::Tiff, 8, 8192)).yosys("core__segmenter", INDUCTION).exits(0);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_distributor_sends_every_beat_once_and_in_turn() {
    distributor(&array(Format::Gif, 3, 8)).prove("core__distributor", 6);
    distributor(&array(Format::Tiff, 8, 8192)).yosys("core__distributor", INDUCTION).exits(0);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_collector_takes_every_row_once_and_in_turn() {
    collector(&array(Format::Gif, 3, 8)).prove("core__collector", 6);
    collector(&array(Format::Z, 8, 8192)).yosys("core__collector", INDUCTION).exits(0);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_gearbox_neither_overflows_nor_loses_nor_reorders_a_bit() {
    for config in [array(Format::Gif, 3, 8), array(Format::Z, 8, 8192)] {
        gearbox(&config).prove("core__gearbox", 5);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_lanes_buffer_neither_overflows_nor_loses_nor_reorders() {
    buffer().prove(BUFFER, 12);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_broken_array_fails_its_proof() {
    let config = array(Format::Gif, 3, 8);
    for (module, broken) in [
        (
            "core__segmenter",
            segmenter(&array(Format::Z, 3, 8)).mutated("(beats_valid | !is_full_reg)", "1'b1"),
        ),
        ("core__distributor", distributor(&config).mutated("grant_reg & has_room", "has_room")),
        ("core__collector", collector(&config).mutated("advance & grant_reg", "grant_reg")),
        ("core__gearbox", gearbox(&config).mutated("total > {1'b0, UNITS}", "total > 7'd33")),
        (BUFFER, buffer().mutated("!= DEPTH", "!= 4'd9")),
    ] {
        broken.yosys(module, INDUCTION).fails(1, "proof did fail");
    }
}
