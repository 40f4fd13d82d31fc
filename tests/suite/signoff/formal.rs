//! Proves the properties in `hw/formal` on the generated Verilog, with Yosys's SAT solver.

use super::netlist::{INDUCTION, Netlist, properties};
use super::verilog;
use crate::cores::{array_for, decoder_for, encoder_for};
use crate::oracle::Spec;
use crate::tools::Folder;
use lzwcore::Format;
use lzwcore_hw::engine::encoder::code_word::preamble;
use lzwcore_hw::{Config, Core};

fn core(config: &Config) -> Netlist {
    let design = Netlist(verilog(config));
    let has_faults = design.module(&design.module_of("output_fifo")).contains("places_1_fault");
    let fault = if has_faults { "`fifo_places_1_fault_reg" } else { "3'd0" };
    let mut probes = design.probes();
    let properties = properties!("core.svh").replace("F_SECOND_FAULT", fault);
    let text = probes.resolve(&properties, &[("fifo", "u_output_fifo".into())]);
    let text = probes.declarations() + &text;
    let design = design.with("core", &text);
    if config.core == Core::Decoder {
        design.with("core__reorder_buffer", properties!("reorder_buffer.svh"))
    } else {
        design
    }
}

fn packer(config: &Config) -> Netlist {
    let msb_first = u8::from(config.format.is_msb_first());
    let engine = if config.is_array() { config.lane() } else { *config };
    let (preamble_bits, is_seamless) = (preamble(&engine).1, u8::from(engine.is_seamless()));
    let switch = if config.is_pipelined() { "`define F_IS_PLACED" } else { "" };
    let facts = format!(
        "{switch}\nlocalparam F_MSB_FIRST = {msb_first}, F_PREAMBLE_BITS = {preamble_bits}, F_IS_SEAMLESS = {is_seamless};\n"
    );
    Netlist(verilog(config)).with("core__packer", &(facts + properties!("packer.svh")))
}

/// The module of the queue `instance` with its properties, and its depth.
fn fifo(config: &Config, instance: &str) -> (Netlist, usize) {
    let design = Netlist(verilog(config)).with_parameters_of(instance);
    let module = &design.module_of(instance);
    let text = design.module(module);
    let inputs = text
        .lines()
        .filter(|line| line.contains("input "))
        .filter_map(|line| line.trim_end_matches(',').split(" push_").nth(1));
    let fields: Vec<&str> = inputs.filter(|field| *field != "valid").collect();
    let joined = |prefix: &str, suffix: &str| {
        format!(
            "{{{}}}",
            fields
                .iter()
                .map(|field| format!("{prefix}_{field}{suffix}"))
                .collect::<Vec<_>>()
                .join(", ")
        )
    };
    let depth = (0..).take_while(|slot| text.contains(&format!("places_{slot}_"))).count();
    let slots: Vec<String> =
        (0..depth).rev().map(|slot| joined(&format!("places_{slot}"), "_reg")).collect();
    let pushed = joined("push", "");
    let popped = joined("pop", "");
    let slots = slots.join(", ");
    let facts = format!(
        "localparam F_DEPTH = {depth}, F_WIDTH = $bits({pushed});
        wire [F_WIDTH-1:0] f_pushed = {pushed}, f_popped = {popped};
        wire [F_DEPTH*F_WIDTH-1:0] f_places = {{{slots}}};\n"
    );
    (design.with(module, &(facts + properties!("fifo.svh"))), depth)
}

fn z() -> Spec {
    Spec::new(Format::Z)
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn outputs_hold_under_back_pressure_and_are_well_formed() {
    for config in [
        encoder_for(z(), 1),
        encoder_for(Spec::new(Format::Gif), 2),
        decoder_for(z(), 1),
        decoder_for(Spec::new(Format::Rrlzw), 4),
        decoder_for(Spec::new(Format::Recycle), 1),
    ] {
        core(&config).yosys("core", INDUCTION).exits(0);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_output_properties_are_not_vacuous() {
    core(&decoder_for(Spec { max_bits: 9, ..z() }, 2)).prove("core", 28);
    // No search reaches past the sweep, so for the covers it is cut to the steps that flush the stages.
    let small = lzwcore_hw::Settings { max_bits: Some(9), ways: Some(1), ..Default::default() }
        .build()
        .unwrap();
    core(&small).mutated("current_reg <= 9'd0", "current_reg <= 9'd250").prove("core", 27);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn queues_neither_overflow_nor_lose_nor_reorder() {
    let encoder = encoder_for(Spec::new(Format::Gif), 4);
    let decoder = decoder_for(z(), 4);
    let deep = encoder_for(Spec::new(Format::Rrlzw), 1);
    for (config, name) in [
        (encoder, "input_fifo"),
        (encoder, "queue"),
        (encoder, "output_fifo"),
        (deep, "queue"),
        (decoder, "tokens"),
        (decoder, "chunks"),
        (decoder, "output_fifo"),
    ] {
        let module = Netlist(verilog(&config)).module_of(name);
        let (design, depth) = fifo(&config, name);
        design.prove(&module, depth + 3);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_packer_neither_overflows_nor_loses_nor_reorders_a_bit() {
    for spec in [
        z(),
        Spec::new(Format::Gif),
        Spec::new(Format::Tiff),
        Spec { max_bits: 16, ..Spec::new(Format::Multilevel) },
    ] {
        for width in [1, 2] {
            packer(&encoder_for(spec, width)).prove("core__packer", 8);
        }
    }
    for spec in [z(), Spec::new(Format::Tiff)] {
        let lane = packer(&array_for(spec, 2, 1, 1024));
        lane.prove("core__packer", 8);
        let keeps_old_bits = lane.mutated("earlier = flushing_reg ?", "earlier = 1'b0 ?");
        keeps_old_bits.yosys("core__packer", INDUCTION).fails(1, "proof did fail");
    }
}

/// Whether each status counter of the module `core`, as `load` leaves it, keeps its rule.
pub fn counters_hold(folder: &Folder, config: &Config, load: &str) -> bool {
    let all = [("codes", "code_count"), ("clears", "clear_count"), ("drops", "dropped_entries")];
    let counters = &all[..if config.core == Core::Encoder { 3 } else { 2 }];
    let each = |line: &dyn Fn(&str, &str) -> String| {
        counters.iter().map(|(name, port)| line(name, port)).collect::<String>()
    };
    let rules = each(&|name, port| {
        format!(
            "wire {name}; wire [31:0] {port}; counter_rules u_{name} (clk, rst, {name}, {port});\n"
        )
    });
    let connections =
        each(&|name, port| format!(", .{port}({port}), .\\u_{name}.seen_reg ({name})"));
    let top = format!(
        "module top (input clk, rst);\n{rules} core core (.clk(clk), .rst(rst){connections});\nendmodule\n"
    );
    folder.write("counters.sv", top + properties!("counter.sv"));
    let exposed = each(&|name, _| format!(" w:u_{name}.seen_reg"));
    let proof = "hierarchy -top top; proc; flatten; cutpoint t:$mem_v2; setundef -undriven -anyseq; sat -seq 2 -prove-asserts -verify";
    folder.write(
        "counters.ys",
        format!("{load}\nexpose{exposed}; read_verilog -formal counters.sv; {proof}"),
    );
    let run = folder.run("yosys -s counters.ys");
    run.0.status.success() || run.fails(1, "proof did fail").0.status.success()
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_counters_carry_into_every_bit() {
    let load = "read_verilog core.v; prep -flatten -top core";
    for config in [encoder_for(z(), 1), decoder_for(z(), 1)] {
        assert!(counters_hold(&Folder::with("core.v", verilog(&config)), &config, load));
        let short =
            Netlist(verilog(&config)).mutated("count = total_reg", "count = total_reg[30:0]");
        assert!(!counters_hold(&Folder::with("core.v", short.0), &config, load));
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_broken_circuit_fails_its_proof() {
    let config = encoder_for(z(), 1);
    let broken_packer = packer(&encoder_for(z(), 2)).mutated("total > BEAT_BITS", "total > 6'd33");
    broken_packer.yosys("core__packer", INDUCTION).fails(1, "proof did fail");
    let broken_placer = packer(&config).mutated("shift_reg <= position_reg", "shift_reg <= left");
    broken_placer.yosys("core__packer", INDUCTION).fails(1, "proof did fail");
    let broken_queue = fifo(&config, "queue")
        .0
        .mutated("places_0_code_reg <= places_1_code_reg", "places_0_code_reg <= push_code");
    broken_queue.yosys("core__phrase_fifo", INDUCTION).fails(1, "proof did fail");
    let impatient = core(&config).mutated(".pop_ready(m_axis_tready)", ".pop_ready(1'b1)");
    impatient.yosys("core", INDUCTION).fails(1, "proof did fail");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn no_path_runs_from_an_input_port_to_an_output_port() {
    for config in [
        encoder_for(z(), 1),
        encoder_for(Spec::new(Format::Gif), 4),
        decoder_for(Spec::new(Format::Gif), 1),
        array_for(Spec::new(Format::Gif), 2, 1, 64),
        decoder_for(z(), 4),
    ] {
        let cone = "select -assert-none o:* %ci*:-$dff i:* %i; select -assert-any o:* %ci* i:* %i";
        Netlist(verilog(&config)).yosys("core", cone).exits(0);
    }
}
