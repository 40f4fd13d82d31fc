//! The blocks that both kinds of encoder have.

use crate::records;
use crate::{FRAMED, configs, packets, seeded, settle};
use lzwcore_hw::engine::encoder as hw;
use lzwcore_hw::engine::fault::SEGMENT_END;
use lzwcore_hw::engine::interface::Beat;
use lzwcore_hw::kit::{Value, Word};
use lzwcore_hw::{Config, Core, Format};
use lzwcore_sim::model::engine::encoder::input_stage::{InputStage, Symbols};
use lzwcore_sim::model::engine::encoder::matching::{Matching, Phrase};
use lzwcore_sim::model::engine::encoder::packer::{CodeWord, Packer};
use lzwcore_sim::model::engine::encoder::{
    code_formatter::CodeFormatter, pipelined::PipelinedMatcher, rrlzw_formatter::RrlzwFormatter,
    wide::WideMatcher, word_placer::WordPlacer,
};
use lzwcore_sim::model::engine::interface::{Job, NarrowBeat};
use lzwcore_sim::model::kit::valid::Valid;
use proptest::prelude::*;
use std::collections::VecDeque;

pub fn any_encoder() -> impl Strategy<Value = Config> {
    encoders(&Format::ALL)
}

/// Half of those that can be a lane of an array are.
fn encoders(formats: &'static [Format]) -> impl Strategy<Value = Config> {
    (configs(Core::Encoder, formats), any::<bool>()).prop_map(|(config, is_lane)| {
        if is_lane && config.format.control_codes() > 0 { config.lane() } else { config }
    })
}

/// The beats of some packets, or in a lane those of their segments.
fn input_beats(config: &Config, random: &mut fastrand::Rng) -> VecDeque<NarrowBeat> {
    let mut all = VecDeque::new();
    for packet in packets(random) {
        let mut beats = records::beats(&packet, config.bytes_per_cycle, random.u8(2..=8));
        for index in 1..beats.len() {
            if config.is_seamless() && random.usize(..(packet.len() / 3).max(1)) == 0 {
                (beats[index - 1].last, beats[index - 1].fault) = (true, SEGMENT_END as u8);
                beats[index].job.resumes = config.format.has_end_code();
            }
        }
        all.extend(beats);
    }
    all
}

/// What the input stage makes of some packets, with enough absent lanes behind to flush the window.
pub fn symbols_of_packets(config: &Config, random: &mut fastrand::Rng) -> VecDeque<Symbols> {
    let (mut beats, mut input_stage, mut all) =
        (input_beats(config, random), InputStage::new(config), VecDeque::new());
    while let Some(&beat) = beats.front() {
        let symbols = input_stage.symbols(Valid::new(beat));
        all.extend(symbols.get());
        if input_stage.step(Valid::new(beat), symbols) {
            beats.pop_front();
        }
    }
    all.extend([input_stage.symbols(Valid::default()).get().unwrap(); 6]);
    all
}

fn parsed(mut matcher: impl Matching, mut symbols: VecDeque<Symbols>) -> VecDeque<Phrase> {
    let mut phrases = VecDeque::new();
    matcher.skip_sweep();
    while !symbols.is_empty() {
        phrases.extend(matcher.phrase(true).get());
        if matcher.step(symbols.front().copied().into(), true).0 {
            symbols.pop_front();
        }
    }
    phrases
}

fn phrases_of_packets(config: &Config, random: &mut fastrand::Rng) -> VecDeque<Phrase> {
    let symbols = symbols_of_packets(config, random);
    if config.is_pipelined() {
        return parsed(PipelinedMatcher::new(config), symbols);
    }
    at_width!(config, K in [1, 2, 4] => { parsed(WideMatcher::<K>::new(config), symbols) })
}

/// Both matchers have the same ports. `$inspect` gets the circuit and the model in each cycle after the sweep.
macro_rules! check_matcher {
    ($circuit:expr, $model:expr, $config:ident, $seed:ident, $inspect:expr) => {
        let mut circuit = fresh!($circuit);
        let mut model = $model;
        let mut random = fastrand::Rng::with_seed($seed);
        let mut all = symbols_of_packets(&$config, &mut random);
        let absent = *all.back().unwrap();
        while let Some(&next) = all.front() {
            // The input stage has only absent byte lanes during the sweep that flushes a pipeline.
            let is_flushing = $config.is_pipelined() && model.is_waiting();
            let symbols =
                Some(if is_flushing { absent } else { next }).filter(|_| random.u8(..8) > 0);
            let ready = random.u8(..8) > 0;
            offer!(circuit.symbols, symbols.map(|symbols| records::symbols(symbols, &$config)));
            circuit.phrases.ready.next = ready;
            settle(&mut circuit);
            let expected = model.phrase(symbols.is_some()).get();
            prop_assert_eq!(
                offered!(circuit.phrases).map(|it| records::meaningful(it, &$config)),
                expected.map(|it| records::meaningful(records::phrase(it, &$config), &$config))
            );
            if !model.is_waiting() {
                $inspect(&mut circuit, &model);
            }
            let (taken, events) = model.step(symbols.into(), ready);
            prop_assert_eq!(circuit.symbols.ready.val(), taken);
            prop_assert!(is_flushing || circuit.events.val() == records::events(events));
            prop_assert_eq!(circuit.events.val().waiting, events.waiting);
            all.drain(..usize::from(taken && !is_flushing));
            tick!(circuit);
        }
    };
}
pub(crate) use check_matcher;

/// The code formatter and the RRLZW formatter have the same ports.
macro_rules! check_formatter {
    ($circuit:expr, $model:expr, $config:ident, $seed:ident) => {
        let mut circuit = fresh!($circuit);
        let mut model = $model;
        let mut random = fastrand::Rng::with_seed($seed);
        let mut phrases = phrases_of_packets(&$config, &mut random);
        while !phrases.is_empty() {
            let phrase = phrases.front().copied().filter(|_| random.u8(..5) > 0);
            let ready = random.u8(..5) > 0;
            offer!(circuit.phrases, phrase.map(|phrase| records::phrase(phrase, &$config)));
            circuit.words.ready.next = ready;
            settle(&mut circuit);
            prop_assert_eq!(offered!(circuit.words), model.word().get().map(records::code_word));
            let taken = model.step(phrase.into(), ready);
            prop_assert_eq!(phrase.is_some() && circuit.phrases.ready.val(), taken);
            phrases.drain(..usize::from(taken));
            tick!(circuit);
        }
    };
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn input_stage(config in encoders(&[Format::Z, Format::Gif]), seed: u64) {
        let mut circuit = fresh!(hw::input_stage::InputStage::new(&config));
        let mut model = InputStage::new(&config);
        let mut random = fastrand::Rng::with_seed(seed);
        let symbols = config.bytes_per_cycle as u32;
        for _ in 0..500 {
            let data = random.u32(..) >> (32 - 8 * symbols) & if random.u8(..8) == 0 { !0 } else { 0x0707_0707 };
            let keep = random.u8(..1 << symbols);
            let last = random.u8(..4) == 0;
            // An array checks its input before the lanes get it.
            let literal_bits = if config.is_lane { 8 } else { random.u8(1..10) };
            let job = Job { literal_bits, resumes: config.is_lane && config.format.has_end_code() && random.bool(), ..Job::default() };
            let beat = (random.u8(..4) > 0).then(|| NarrowBeat { data, keep, last, job, ..NarrowBeat::default() });
            let ready = random.u8(..4) > 0;
            offer!(circuit.beats, beat.map(records::narrow_beat));
            circuit.symbols.ready.next = ready;
            settle(&mut circuit);
            let expected = model.symbols(beat.into());
            let meaningful = |it: hw::input_stage::Symbols| match it.present.any() || it.empty_packet {
                true => it,
                false => hw::input_stage::Symbols { job: Default::default(), ..it },
            };
            prop_assert_eq!(offered!(circuit.symbols).map(meaningful), expected.get().map(|it| meaningful(records::symbols(it, &config))));
            let takes = model.step(beat.into(), expected.only_if(ready));
            prop_assert!(beat.is_none() || circuit.beats.ready.val() == takes);
            tick!(circuit);
        }
    }

    #[test]
    fn code_formatter(config in encoders(&FRAMED), seed: u64) {
        check_formatter!(hw::code_formatter::CodeFormatter::new(&config), CodeFormatter::new(&config), config, seed);
    }

    #[test]
    fn rrlzw_formatter(config in configs(Core::Encoder, &[Format::Rrlzw]), seed: u64) {
        check_formatter!(hw::rrlzw_formatter::RrlzwFormatter::new(&config), RrlzwFormatter::new(&config), config, seed);
    }

    #[test]
    fn packer(config in any_encoder(), seed: u64) {
        let mut circuit = fresh!(hw::packer::Packer::new(&config));
        let mask = Beat::output(&config);
        let (mut placer, mut model) = (WordPlacer::default(), Packer::new(&config));
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..500 {
            let width = random.u8(..=config.widest_word() as u8);
            let word = CodeWord { value: random.u32(..1 << width), width, last: random.u8(..10) == 0, ..CodeWord::default() };
            let word = (random.u8(..4) > 0).then_some(word);
            let ready = random.u8(..4) > 0;
            offer!(circuit.words, word.map(records::code_word));
            circuit.beats.ready.next = ready;
            settle(&mut circuit);
            prop_assert_eq!(circuit.words.ready.val(), model.ready(ready));
            let is_placed = config.is_pipelined() && model.ready(ready);
            let word = if is_placed { placer.step(word.into()) } else { word.into() };
            prop_assert_eq!(offered!(circuit.beats).map(|it| Beat { size: if it.last { it.size } else { Word(0) }, ..it }), model.step(word, ready).get().map(|it| records::narrow_beat(it).clip(mask)));
            tick!(circuit);
        }
    }
}
