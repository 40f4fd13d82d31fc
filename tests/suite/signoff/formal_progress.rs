//! The proofs that a stream top never hangs, and that no code waits in a decoder.

use super::abc::{holds_for, is_inductive, reaches_every_cover};
use super::formal_pipelined::{stage_lemmas, with_flush_alone};
use super::netlist::{Netlist, placed, properties};
use super::verilog;
use lzwcore_hw::{Config, Core, Format, Keep, Settings};

pub const ENCODER: [(&str, &str); 7] = [
    ("beats", "u_input_fifo"),
    ("stage", "u_input_stage"),
    ("matcher", "u_matcher"),
    ("window", "u_matcher.u_window"),
    ("phrases", "u_queue"),
    ("formatter", "u_code_formatter"),
    ("packer", "u_packer"),
];
pub const DECODER: [(&str, &str); 11] = [
    ("unpacker", "u_unpacker"),
    ("parser", "u_parser"),
    ("sequencer", "u_parser.u_sequencer"),
    ("width", "u_parser.u_code_width"),
    ("checker", "u_checker"),
    ("tokens", "u_tokens"),
    ("reader", "u_dictionary_reader"),
    ("writer", "u_dictionary_reader.u_dictionary_writer"),
    ("ram", "u_dictionary_reader.u_ram"),
    ("chunks", "u_chunks"),
    ("buffer", "u_reorder_buffer"),
];
/// The codes that a decoder may still read after a packet's last beat.
const LAST_CODES: usize = 14;

fn core(core: Core, format: Format, width: usize) -> Config {
    let keep = if (core, width) == (Core::Encoder, 1) { Keep::Any } else { Keep::Last };
    Settings {
        core: core.into(),
        format,
        bytes_per_cycle: Some(width),
        keep,
        ..Settings::default()
    }
    .build()
    .unwrap()
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Wait {
    /// For a beat on either side, while the source offers.
    AnyBeat,
    /// For an output beat, after a packet's last input beat.
    AfterLast,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Lemmas,
    ShortStretches,
    NeverWaits,
}

/// The most quiet cycles before the long stretch, in it, and after it.
fn bounds(config: &Config, wait: Wait) -> [usize; 3] {
    let longest_string = (1 << config.max_bits) - 256;
    match (config.core, wait) {
        (Core::Encoder, Wait::AnyBeat) => [8, config.sweep_cycles(), 8],
        (Core::Encoder, Wait::AfterLast) => [24, config.sweep_cycles(), 24],
        (Core::Decoder, Wait::AnyBeat) => [20, longest_string / config.bytes_per_cycle, 8],
        (Core::Decoder, Wait::AfterLast) => [40, longest_string / config.bytes_per_cycle, 10],
    }
}

fn progress(config: &Config, wait: Wait, part: Part) -> Netlist {
    let design = Netlist(verilog(config));
    let [before, longest, after] = bounds(config, wait);
    let mut instances = vec![("output_fifo", "u_output_fifo".to_string())];
    let inner;
    let lemmas = if config.core == Core::Encoder {
        instances.extend(placed("u_engine.u_encoder", &ENCODER));
        let matcher = if config.is_pipelined() {
            let stages;
            (stages, inner) = stage_lemmas(config, "u_engine.u_encoder");
            instances.extend(inner.iter().map(|(name, path)| (&name[..], path.clone())));
            stages + properties!("progress/pipelined_matcher.svh")
        } else {
            instances.push(("epoch", "u_engine.u_encoder.u_matcher.u_cam.u_epoch".into()));
            properties!("progress/wide_matcher.svh").into()
        };
        matcher + properties!("progress/encoder.svh")
    } else {
        instances.extend(placed("u_engine.u_decoder", &DECODER));
        let (linked, more) = match config.bytes_per_cycle {
            1 => ("links_literal", properties!("progress/narrow_decoder.svh")),
            _ => ("linked", properties!("progress/wide_decoder.svh")),
        };
        properties!("progress/decoder.svh").replace("LINKED", linked) + more
    };
    let (switch, lemmas) = match part {
        Part::Lemmas => ("", lemmas),
        Part::NeverWaits => {
            ("", lemmas.replace("assert (", "assume (") + properties!("progress/never_waits.svh"))
        }
        Part::ShortStretches => {
            ("`define F_SHORT_STRETCHES", lemmas.replace("assert (", "assume ("))
        }
    };
    let mut probes = design.probes();
    let text =
        probes.resolve(&format!("{}{lemmas}", properties!("progress/quiet.svh")), &instances);
    let facts = format!(
        "{switch}\nlocalparam F_BITS = {}, F_BYTES = {}, F_AFTER_LAST = {}, F_LAST_CODES = {LAST_CODES};
        localparam F_BEFORE = {before}, F_LONGEST = {longest}, F_AFTER = {after}, F_IS_ENCODER = {}, F_HAS_HEADER = {}, F_DROPS_NULL_BEATS = {};\n",
        config.max_bits, config.bytes_per_cycle, u8::from(wait == Wait::AfterLast), u8::from(config.core == Core::Encoder), u8::from(config.format == Format::Z), u8::from(config.drops_null_beats())
    );
    let text = probes.declarations() + &facts + &text;
    design.with_free_rams(config).with("core", &text)
}

fn never_hangs(config: &Config) {
    for wait in [Wait::AnyBeat, Wait::AfterLast] {
        let [before, _, after] = bounds(config, wait);
        let options = config.settings();
        assert!(is_inductive(2, &progress(config, wait, Part::Lemmas)), "{options}, {wait:?}");
        let short = progress(config, wait, Part::ShortStretches);
        assert!(is_inductive(before.max(after) + 2, &short), "{options}, {wait:?}");
    }
    let never_waits = || is_inductive(2, &progress(config, Wait::AnyBeat, Part::NeverWaits));
    assert!(config.core == Core::Encoder || never_waits(), "{}", config.settings());
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_default_encoder_never_hangs() {
    never_hangs(&core(Core::Encoder, Format::Z, 1));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_default_decoder_never_hangs_and_no_code_waits() {
    never_hangs(&core(Core::Decoder, Format::Z, 1));
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_tiff_encoders_and_the_wider_ones_never_hang() {
    for (format, width) in [(Format::Tiff, 1), (Format::Z, 2), (Format::Tiff, 2)] {
        never_hangs(&core(Core::Encoder, format, width));
    }
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_tiff_decoders_and_the_wider_ones_never_hang() {
    for (format, width) in [(Format::Z, 4), (Format::Tiff, 4), (Format::Tiff, 1)] {
        never_hangs(&core(Core::Decoder, format, width));
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn both_cores_can_be_quiet_for_a_long_stretch() {
    // No search reaches past the sweep after reset, so here it starts at the last slot.
    let in_its_last_epoch =
        progress(&core(Core::Encoder, Format::Z, 2), Wait::AfterLast, Part::Lemmas)
            .mutated("cursor_reg <= 10'd0", "cursor_reg <= 10'h3ff")
            .mutated("stamp_reg <= 6'd0", "stamp_reg <= 6'h3e");
    reaches_every_cover(&in_its_last_epoch, 20);
    let decoder = core(Core::Decoder, Format::Tiff, 1);
    reaches_every_cover(&progress(&decoder, Wait::AfterLast, Part::Lemmas), 30);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_core_that_can_hang_is_shown_to() {
    // An encoder that waits for the next packet before it ends this one.
    let default = core(Core::Encoder, Format::Z, 1);
    let encoder = with_flush_alone(progress(&default, Wait::AfterLast, Part::ShortStretches));
    let waits = "beats_valid | (!in_packet & !began);
        reg began; always @(posedge clk) began <= !rst && (began || beats_valid);";
    assert!(!holds_for(45, &encoder.mutated("beats_valid | !in_packet;", waits)));
    // A decoder that follows a code beyond its table, one that never leaves the end of a packet, and one that waits.
    let decoder = core(Core::Decoder, Format::Tiff, 1);
    for (part, original, mutant) in [
        (Part::Lemmas, "assign is_bad = needs_entry &", "assign is_bad = 1'b0 &"),
        (
            Part::NeverWaits,
            "tokens_ready = enable &",
            "tokens_ready = enable & !lookup_valid_reg &",
        ),
        (Part::ShortStretches, "assign bits_discard = ", "assign bits_discard = 1'b0 & "),
    ] {
        let design = progress(&decoder, Wait::AnyBeat, part).mutated(original, mutant);
        assert!(!holds_for(40, &design), "{mutant}");
    }
}
