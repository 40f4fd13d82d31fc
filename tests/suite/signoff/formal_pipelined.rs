//! The proofs of the pipelined encoder: that it never stops its source, and that its CAM never lies.

use super::abc::{Search, always_holds, holds_for, is_proved_by_reachability, reaches_every_cover};
use super::netlist::{Netlist, properties};
use super::verilog;
use lzwcore_hw::engine::encoder::pipelined::hash::{Strings, polynomial};
use lzwcore_hw::{Config, Format, Settings};

const MATCHER: &str = "u_engine.u_encoder.u_matcher";
/// The cycles in which a lookup passes all stages, with a stall before each.
const DEPTH: usize = 14;

fn small(format: Format, image: bool) -> Config {
    Settings { format, image, max_bits: Some(9), ways: Some(3), ..Settings::default() }
        .build()
        .unwrap()
}

/// No search reaches past a sweep of 256 cycles, so this one starts near its end.
fn with_short_sweep(design: Netlist) -> Netlist {
    design.mutated("current_reg <= 9'd0", "current_reg <= 9'd250")
}

fn promise(config: &Config) -> Netlist {
    Netlist(verilog(config)).with("core", properties!("pipelined/promise.svh"))
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn no_data_and_no_packets_stop_the_source() {
    for format in [Format::Z, Format::Gif, Format::Tiff] {
        let default = Settings { format, ..Settings::default() }.build().unwrap();
        assert!(always_holds(&promise(&default)), "{format:?}");
    }
    reaches_every_cover(&with_short_sweep(promise(&small(Format::Tiff, false))), 40);
}

/// The sweep may have any length. One reset stands for all, since it may come in any state.
fn predictor_keeps_the_promise(design: Netlist) -> bool {
    let faults = design.module_of("faults");
    let design = design
        .mutated("current_reg <= 9'd0", "current_reg <= $anyseq")
        .with(&faults, properties!("pipelined/faults.svh"))
        .with_more("core", "(* keep *) wire f_is_first = !f_was_reset;");
    is_proved_by_reachability(&design, &[("rst", "f_is_first"), ("m_axis_tready", "1'b1")], 42)
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_predictor_does_not_stop_the_source() {
    assert!(predictor_keeps_the_promise(promise(&small(Format::Tiff, true))));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_short_queue_behind_the_predictor_breaks_the_promise() {
    let (original, mutant) = ("push_ready = !filled_reg[2]", "push_ready = !filled_reg[1]");
    let design = promise(&small(Format::Tiff, true)).mutated(original, mutant);
    assert!(!predictor_keeps_the_promise(design));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_short_gap_or_a_short_queue_breaks_the_promise() {
    for (original, mutant) in [
        ("WHOLE_GAP = 3'd7", "WHOLE_GAP = 3'd3"),
        ("push_ready = !filled_reg[3]", "push_ready = !filled_reg[1]"),
    ] {
        let design = with_short_sweep(promise(&small(Format::Tiff, false)));
        assert!(!always_holds(&design.mutated(original, mutant)), "{mutant}");
    }
}

/// The lemmas of `pipelined/stages.svh`, and the instances that they name, for the encoder at `path`.
pub fn stage_lemmas(config: &Config, path: &str) -> (String, Vec<(String, String)>) {
    let within = [
        ("epochs", "u_matcher.u_epochs"),
        ("longer", "u_matcher.u_longer"),
        ("pairs", "u_matcher.u_pairs"),
        ("counter", "u_matcher.u_code_counter"),
        ("placer", "u_packer.u_word_placer"),
    ];
    let ways = (0..Strings::Longer.ways(config))
        .map(|way| (format!("way{way}"), format!("u_matcher.u_longer.u_ways.u_way_{way}")));
    let sound: Vec<_> = ways.clone().map(|(name, _)| format!("`{name}_is_sound_reg")).collect();
    let facts = format!(
        "localparam F_SLOTS = {};\nwire f_any_is_sound = {};\n",
        1 << config.slot_bits(),
        sound.join(" || ")
    );
    let all = within.map(|(name, inner)| (name.into(), inner.into())).into_iter().chain(ways);
    let instances = all.map(|(name, inner)| (name, format!("{path}.{inner}"))).collect();
    (facts + properties!("pipelined/stages.svh"), instances)
}

/// A default encoder whose sweep has only the steps that flush its stages.
pub fn with_flush_alone(design: Netlist) -> Netlist {
    design.mutated("current_reg <= 10'd0", "current_reg <= 10'd505")
}

/// The core, with the properties of one bank.
fn cam(config: &Config, strings: Strings) -> Netlist {
    let design = Netlist(verilog(config));
    let is_pair = strings == Strings::Pairs;
    let bank = format!("{MATCHER}.u_{}", if is_pair { "pairs" } else { "longer" });
    let common = [
        ("matcher", MATCHER.to_string()),
        ("longer", format!("{MATCHER}.u_longer")),
        ("window", format!("{MATCHER}.u_window")),
        ("epochs", format!("{MATCHER}.u_epochs")),
        ("bank", bank.clone()),
    ];
    let (slot_bits, ways) = (config.slot_bits(), strings.ways(config));
    let mut probes = design.probes();
    let mut text = format!(
        "localparam F_BITS = {}, F_SLOT_BITS = {slot_bits}, F_WAYS = {ways}, F_IS_PAIR = {}, F_POLYNOMIAL = {};\n",
        config.max_bits,
        u8::from(is_pair),
        polynomial(config)
    );
    text += &probes.resolve(properties!("pipelined/cam.svh"), &common);
    for number in 0..ways {
        let way = format!("{bank}.u_ways.u_way_{number}");
        let columns = strings.columns(config, number).into_iter().enumerate();
        let terms: Vec<String> =
            columns.map(|(bit, it)| format!("(bytes[{bit}] ? {it} : 0)")).collect();
        let instances = [&common[..], &[("ram", format!("{way}.u_ram")), ("way", way)]].concat();
        text += &format!(
            "if (1) begin : f_way_{number}\nlocalparam F_WAY = {number};
            function [{slot_bits}-1:0] f_hash(input [23:0] bytes); f_hash = {}; endfunction\n{}end\n",
            terms.join(" ^ "),
            probes.resolve(properties!("pipelined/cam_way.svh"), &instances)
        );
    }
    let text = probes.declarations() + &text;
    design.with_free_rams(config).with("core", &text)
}

/// For a search from reset: the slots that the short sweep leaves out are as a whole one leaves them.
fn swept_cam(strings: Strings) -> Netlist {
    let swept = "always @* if (f_was_reset && f_is_sweeping && f_now == 250 && f_address < 250) assume (f_epoch == f_address);";
    with_short_sweep(cam(&small(Format::Z, false), strings))
        .mutated("// The slot is stamped", &format!("{swept}\n//"))
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_hit_gives_only_the_code_that_its_string_was_entered_with() {
    for strings in [Strings::Pairs, Strings::Longer] {
        let design = cam(&small(Format::Z, false), strings);
        assert!(Search::Simplifying.is_inductive(DEPTH, &design), "{strings:?}");
        reaches_every_cover(&swept_cam(strings), 30);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_cam_without_its_forwarding_its_erasing_or_an_exact_comparison_fails() {
    let design =
        |strings| swept_cam(strings).mutated("assume (f_steps || f_stepped)", "assume (f_steps)");
    assert!(holds_for(22, &design(Strings::Pairs)) && holds_for(22, &design(Strings::Longer)));
    for (strings, original, mutant) in [
        (Strings::Pairs, "repeats_reg <= is_pair &", "repeats_reg <= 1'b0 &"),
        (Strings::Longer, "assign forwards = has_same_byte_reg &", "assign forwards = 1'b0 &"),
        (Strings::Longer, "assign ram_write = insert | step_expires", "assign ram_write = insert"),
        (Strings::Longer, "(slot_tag_reg == step_anchor)", "(slot_tag_reg >= step_anchor)"),
    ] {
        assert!(!holds_for(22, &design(strings).mutated(original, mutant)), "{mutant}");
    }
}
