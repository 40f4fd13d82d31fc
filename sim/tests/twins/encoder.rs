//! The encoder's blocks.

use crate::records::{self, word};
use crate::{FRAMED, configs, packets, seeded, settle};
use lzwcore_hw::engine::encoder as hw;
use lzwcore_hw::kit::{Word, ones};
use lzwcore_hw::{Config, Core, Format};
use lzwcore_sim::model::engine::encoder::bank::{Bank, Lookup};
use lzwcore_sim::model::engine::encoder::input_stage::{InputStage, Symbols};
use lzwcore_sim::model::engine::encoder::matcher::Matcher;
use lzwcore_sim::model::engine::encoder::matching::{Matching, Phrase};
use lzwcore_sim::model::engine::encoder::packer::{CodeWord, Packer};
use lzwcore_sim::model::engine::encoder::{
    code_formatter::CodeFormatter, epoch::Epoch, rrlzw_formatter::RrlzwFormatter, way::Key,
    window::Window,
};
use lzwcore_sim::model::engine::interface::{Job, NarrowBeat};
use lzwcore_sim::model::kit::valid::Valid;
use proptest::prelude::*;
use std::collections::VecDeque;

fn any_encoder() -> impl Strategy<Value = Config> {
    configs(Core::Encoder, &Format::ALL)
}

/// What the input stage makes of some packets, with enough absent lanes behind to flush the window.
fn symbols_of_packets(config: &Config, random: &mut fastrand::Rng) -> VecDeque<Symbols> {
    let beats = packets(random)
        .into_iter()
        .flat_map(|packet| records::beats(&packet, config.bytes_per_cycle, random.u8(2..=8)));
    let (mut beats, mut input_stage, mut all): (VecDeque<NarrowBeat>, _, _) =
        (beats.collect(), InputStage::new(config), VecDeque::new());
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

fn phrases_of_packets(config: &Config, random: &mut fastrand::Rng) -> VecDeque<Phrase> {
    let mut symbols = symbols_of_packets(config, random);
    let mut phrases = VecDeque::new();
    at_width!(config, K in [1, 2, 4] => {
        let mut matcher = Matcher::<K>::new(config);
        while !symbols.is_empty() {
            phrases.extend(matcher.phrase(true).get());
            if matcher.step(symbols.front().copied().into(), true).0 {
                symbols.pop_front();
            }
        }
    });
    phrases
}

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
    fn input_stage(config in configs(Core::Encoder, &[Format::Z, Format::Gif]), seed: u64) {
        let mut circuit = fresh!(hw::input_stage::InputStage::new(&config));
        let mut model = InputStage::new(&config);
        let mut random = fastrand::Rng::with_seed(seed);
        let symbols = config.bytes_per_cycle as u32;
        for _ in 0..500 {
            let data = random.u32(..) >> (32 - 8 * symbols) & if random.u8(..8) == 0 { !0 } else { 0x0707_0707 };
            let keep = random.u8(..1 << symbols);
            let last = random.u8(..4) == 0;
            let beat = (random.u8(..4) > 0).then(|| NarrowBeat { data, keep, last, fault: 0, job: Job { literal_bits: random.u8(1..10), ..Job::default() } });
            let ready = random.u8(..4) > 0;
            offer!(circuit.beats, beat.map(records::narrow_beat));
            circuit.symbols.ready.next = ready;
            settle(&mut circuit);
            let expected = model.symbols(beat.into());
            prop_assert_eq!(offered!(circuit.symbols), expected.get().map(|symbols| records::symbols(symbols, &config)));
            let takes = model.step(beat.into(), expected.only_if(ready));
            prop_assert!(beat.is_none() || circuit.beats.ready.val() == takes);
            tick!(circuit);
        }
    }

    #[test]
    fn window(config in any_encoder(), seed: u64) {
        at_width!(config, K in [1, 2, 4] => {
            let mut circuit = fresh!(hw::window::Window::new(&config));
            let mut model = Window::<K>::default();
            let mut random = fastrand::Rng::with_seed(seed);
            let count = config.bytes_per_cycle;
            for symbols in symbols_of_packets(&config, &mut random).into_iter().take(200) {
                let stride = (random.u8(..8) > 0).then(|| random.usize(1..=count));
                offer!(circuit.symbols, Some(records::symbols(symbols, &config)));
                circuit.advance.next = random.u8(..4) > 0;
                circuit.skip.next = stride.is_none();
                circuit.extra_bytes.next = ones(stride.unwrap_or(1) - 1);
                settle(&mut circuit);
                prop_assert_eq!(circuit.bytes.val() & ones(8 * count), word(model.bytes()) & ones(8 * count));
                prop_assert_eq!(circuit.present.val().0.trailing_ones(), model.reach());
                prop_assert_eq!(circuit.empty_packet.val(), model.empty_packet());
                let takes = circuit.advance.val() && model.step(Valid::new(symbols), stride.map(|stride| stride as u32));
                prop_assert_eq!(circuit.symbols.ready.val(), takes);
                tick!(circuit);
            }
        });
    }

    #[test]
    fn epoch(config in any_encoder(), seed: u64) {
        let mut circuit = fresh!(hw::epoch::Epoch::new(&config));
        let mut model = Epoch::new(&config);
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..(2 << config.slot_bits()) + 800 {
            let advance = model.sweep_address().is_none() && random.u8(..4) > 0;
            let expire = random.u8(..4) > 0;
            circuit.advance.next = advance;
            circuit.expire.next = expire;
            settle(&mut circuit);
            prop_assert_eq!(circuit.epoch.val(), word(model.epoch()));
            prop_assert_eq!(circuit.sweeping.val().then(|| circuit.sweep_address.val().index()), model.sweep_address());
            model.step(advance && expire);
            tick!(circuit);
        }
    }

    #[test]
    fn bank_of_ways(config in any_encoder(), seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let depth = random.usize(1..=config.bytes_per_cycle);
        let slot_bits = config.slot_bits();
        let mut circuit = hw::bank::Bank::new(&config, depth);
        let mut model = Bank::new(&config, depth);
        let new_key = |random: &mut fastrand::Rng| {
            Key { anchor: random.u16(..1 << config.max_bits), bytes: random.u32(..) >> (32 - 8 * depth) }
        };
        let mut keys = vec![new_key(&mut random)];
        let mut key = keys[0];
        for cycle in 0..700_u16 {
            // Repeating a key at once needs forwarding; an older one must come from the RAM.
            let next = match random.u8(..4) {
                0 => key,
                1 => keys[random.usize(..keys.len())],
                _ => new_key(&mut random),
            };
            keys.push(next);
            let epoch = 1_u8;
            let code = cycle % 512;
            let lane = random.usize(..config.bytes_per_cycle);
            let wanted = cycle > 0;
            let advance = cycle == 0 || random.u8(..5) > 0;
            circuit.request.next = hw::way::Request {
                advance,
                tag: word(key.anchor) >> slot_bits | word(key.bytes) << 2,
                code: word(code),
                epoch: word(epoch),
                next_anchor: word(next.anchor),
                ahead: word(next.bytes) << (8 * lane),
                extra_bytes: ones(lane),
                ..Default::default()
            };
            let lookup = model.lookup(key, depth);
            let is_miss = !matches!(lookup, Lookup::Hit(_));
            circuit.anchor.next = word(key.anchor);
            circuit.wanted.next = wanted;
            circuit.insert.next = wanted && advance && is_miss;
            settle(&mut circuit);
            match lookup {
                Lookup::Hit(code) => prop_assert_eq!((circuit.hit.val(), circuit.code.val()), (true, word(code))),
                _ => prop_assert_eq!((circuit.hit.val(), circuit.code.val(), circuit.full.val()), (false, Word(0), lookup == Lookup::Full)),
            }
            if let (Lookup::Free { way, address }, true) = (lookup, circuit.insert.val()) {
                model.insert((way, address), key, depth, code);
            }
            key = if advance { next } else { key };
            tick!(circuit);
        }
    }

    #[test]
    fn matcher(config in any_encoder(), seed: u64) {
        at_width!(config, K in [1, 2, 4] => {
            let mut circuit = fresh!(hw::matcher::Matcher::new(&config));
            let mut model = Matcher::<K>::new(&config);
            let mut random = fastrand::Rng::with_seed(seed);
            let mut all = symbols_of_packets(&config, &mut random);
            while !all.is_empty() {
                let symbols = all.front().copied().filter(|_| random.u8(..8) > 0);
                let ready = random.u8(..8) > 0;
                offer!(circuit.symbols, symbols.map(|symbols| records::symbols(symbols, &config)));
                circuit.phrases.ready.next = ready;
                settle(&mut circuit);
                let meaningful = |phrase: hw::matcher::Phrase| {
                    let only_if = |matters, value| if matters { value } else { Word(0) };
                    let code = only_if(!phrase.opens, phrase.code);
                    let fault = only_if(phrase.closes, phrase.fault);
                    hw::matcher::Phrase { code, fault, job: if phrase.opens { phrase.job } else { Default::default() }, ..phrase }
                };
                prop_assert_eq!(offered!(circuit.phrases).map(meaningful), model.phrase(true).get().map(|phrase| records::phrase(phrase, &config)));
                let (taken, events) = model.step(symbols.into(), ready);
                prop_assert_eq!((circuit.symbols.ready.val(), circuit.events.val()), (taken, records::events(events)));
                all.drain(..usize::from(taken));
                tick!(circuit);
            }
        });
    }

    #[test]
    fn code_formatter(config in configs(Core::Encoder, &FRAMED), seed: u64) {
        check_formatter!(hw::code_formatter::CodeFormatter::new(&config), CodeFormatter::new(&config), config, seed);
    }

    #[test]
    fn rrlzw_formatter(config in configs(Core::Encoder, &[Format::Rrlzw]), seed: u64) {
        check_formatter!(hw::rrlzw_formatter::RrlzwFormatter::new(&config), RrlzwFormatter::new(&config), config, seed);
    }

    #[test]
    fn packer(config in any_encoder(), seed: u64) {
        let mut circuit = fresh!(hw::packer::Packer::new(&config));
        let mut model = Packer::new(&config);
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..500 {
            let width = random.u8(..=config.widest_word() as u8);
            let word = CodeWord { value: random.u32(..1 << width), width, last: random.u8(..10) == 0, fault: 0 };
            let word = (random.u8(..4) > 0).then_some(word);
            let ready = random.u8(..4) > 0;
            offer!(circuit.words, word.map(records::code_word));
            circuit.beats.ready.next = ready;
            settle(&mut circuit);
            prop_assert_eq!(circuit.words.ready.val(), model.ready(ready));
            prop_assert_eq!(offered!(circuit.beats), model.step(word.into(), ready).get().map(records::beat));
            tick!(circuit);
        }
    }
}
