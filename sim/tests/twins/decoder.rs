//! The decoder's blocks.

use crate::records::{self, word};
use crate::{FRAMED, configs, packets, seeded, settle};
use lzwcore_hw::engine::decoder as hw;
use lzwcore_hw::kit::{Word, ones};
use lzwcore_hw::{Config, Core, Format, Settings};
use lzwcore_sim::model::engine::decoder::checker::{Checker, Code, Reading, Token};
use lzwcore_sim::model::engine::decoder::dictionary_reader::{Chunk, DictionaryReader};
use lzwcore_sim::model::engine::decoder::entry_allocator::EntryAllocator;
use lzwcore_sim::model::engine::decoder::unpacker::{Demand, Unpacker};
use lzwcore_sim::model::engine::decoder::{
    parser::Parser, reorder_buffer::ReorderBuffer, rrlzw_parser::RrlzwParser,
};
use lzwcore_sim::model::engine::interface::{Beat, NarrowBeat};
use lzwcore_sim::{Bench, Model, Packet, Traffic};
use proptest::prelude::*;
use std::collections::VecDeque;

/// In `recycle`, the entry allocator chooses each new entry.
const NUMBERED_IN_ORDER: [Format; 6] =
    [Format::Z, Format::Gif, Format::Tiff, Format::Pdf, Format::Multilevel, Format::Rrlzw];

fn any_decoder() -> impl Strategy<Value = Config> {
    configs(Core::Decoder, &Format::ALL)
}

/// The beats of some streams for this decoder, a few of them damaged.
fn streams(config: &Config, random: &mut fastrand::Rng) -> VecDeque<NarrowBeat> {
    let early_change = (config.format == Format::Pdf).then_some(config.early_change);
    let settings = Settings {
        format: config.format,
        max_bits: Some(config.max_bits),
        early_change,
        ..Settings::default()
    };
    let encoder = settings.build().unwrap();
    let literal_bits = random.u8(2..=8);
    let mut output = Vec::<Packet>::new();
    let mut bench =
        Bench::new(Model::new(&encoder), &encoder, Traffic::default(), &mut output).unwrap();
    packets(random).iter().for_each(|packet| bench.send(&packet[..], literal_bits).unwrap());
    bench.finish().unwrap();
    let damage = |Packet { mut bytes, .. }| {
        if !bytes.is_empty() && random.u8(..3) == 0 {
            let at = random.usize(..bytes.len());
            bytes[at] ^= random.u8(..);
        }
        records::beats(&bytes, 4, literal_bits)
    };
    output.into_iter().flat_map(damage).collect()
}

/// The next bits in stream order, as the circuit's `peek` has them.
fn stream_order(bits: &Unpacker, width: usize, msb_first: bool) -> Word {
    let value = bits.peek(width as u32, msb_first);
    word(if msb_first { value.reverse_bits() >> (32 - width) } else { value })
}

/// Runs a parser or a RRLZW parser between the model's unpacker and checker.
macro_rules! check_reader {
    ($circuit:ident, $config:ident, $seed:ident, |$bits:ident, $ready:ident, $abort:ident| $step:expr) => {
        let mut random = fastrand::Rng::with_seed($seed);
        let mut beats = streams(&$config, &mut random);
        let mut $bits = Unpacker::default();
        let mut checker = Checker::default();
        while !beats.is_empty() || $bits.available() {
            let $ready = random.u8(..5) > 0;
            let $abort = checker.abort();
            let expected: Reading = $step;
            settle(&mut $circuit);
            let link = &mut $circuit.bits;
            let width = $config.widest_word();
            link.peek.next = stream_order(&$bits, width, link.msb_first.val());
            link.overruns.next = $bits.overruns(link.width.val().0 as u32);
            link.is_final.next = $bits.overruns(link.width.val().0 as u32 + 8);
            link.available.next = $bits.available();
            link.settled.next = $bits.settled();
            link.drained.next = $bits.drained();
            link.job.next = records::job($bits.job());
            $circuit.codes.ready.next = $ready;
            settle(&mut $circuit);

            let demand = match ($circuit.bits.take.val(), $circuit.bits.discard.val()) {
                (true, _) => Demand::Take($circuit.bits.width.val().0 as u32),
                (_, true) => Demand::Discard,
                _ => Demand::Nothing,
            };
            let code = offered!($circuit.codes).filter(|_| $ready).map(|code| match code.ends {
                true => Code::End { fault: code.fault.0 as u8 },
                false => Code::Data {
                    code: code.code.0 as u32,
                    new_entry: code.new_entry.0 as u32,
                    is_literal: code.is_literal,
                },
            });
            prop_assert_eq!(Reading { demand, code, cleared: $circuit.cleared.val() }, expected);
            let beat = beats.front().copied().filter(|_| random.u8(..3) > 0);
            beats.drain(..usize::from(beat.is_some() && $bits.ready()));
            $bits.step(beat.into(), demand);
            if $ready {
                checker.step(code);
            }
            tick!($circuit);
        }
    };
}

/// Valid codes that often name the newest entries, with a CLEAR or an end now and then.
fn codes(random: &mut fastrand::Rng) -> VecDeque<Code> {
    let mut new_entry = 256;
    let next = |_| {
        if new_entry == 500 || random.u8(..) == 0 {
            new_entry = 256;
            return Code::End { fault: random.u8(..8) };
        }
        let code = match random.u8(..3) {
            0 => random.u32(..256),
            1 => new_entry - random.u32(1..5),
            _ => random.u32(255..new_entry),
        };
        new_entry += 1;
        Code::Data { code, new_entry: new_entry - 1, is_literal: code < 256 }
    };
    (0..400).map(next).collect()
}

fn tokens(random: &mut fastrand::Rng) -> VecDeque<Token> {
    let mut checker = Checker::default();
    let check = |code| {
        checker.step(Some(code));
        checker.token().get()
    };
    codes(random).into_iter().filter_map(check).collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn unpacker(config in any_decoder(), seed: u64) {
        let mut circuit = fresh!(hw::unpacker::Unpacker::new(&config));
        let mut model = Unpacker::default();
        let mut random = fastrand::Rng::with_seed(seed);
        let mut discarding = false;
        for _ in 0..600 {
            let beat = Beat { data: random.u32(..).into(), keep: random.u16(..16), last: random.u8(..6) == 0, ..Beat::default() };
            let beat = (random.u8(..3) > 0).then_some(beat);
            let width = random.usize(1..=config.widest_word());
            let msb_first = config.format.is_msb_first() && random.bool();
            let overruns = model.available() && model.overruns(width as u32);
            let takes = model.available() && !overruns && !discarding && random.u8(..4) > 0;
            offer!(circuit.beats, beat.map(records::beat));
            circuit.bits.width.next = width.into();
            circuit.bits.msb_first.next = msb_first;
            circuit.bits.take.next = takes;
            circuit.bits.discard.next = discarding;
            settle(&mut circuit);
            let link = &circuit.bits;
            prop_assert_eq!(
                [circuit.beats.ready.val(), link.available.val(), link.settled.val(), link.drained.val()],
                [model.ready(), model.available(), model.settled(), model.drained()]
            );
            if model.available() {
                prop_assert_eq!(link.overruns.val(), overruns);
                prop_assert_eq!(link.is_final.val(), model.overruns(width as u32 + 8));
                prop_assert!(overruns || link.peek.val() & ones(width) == stream_order(&model, width, msb_first));
            }
            let demand = if discarding { Demand::Discard } else if takes { Demand::Take(width as u32) } else { Demand::Nothing };
            discarding = if discarding { !model.drained() } else { overruns || random.u8(..40) == 0 };
            model.step(beat.map(NarrowBeat::from).into(), demand);
            tick!(circuit);
        }
    }

    #[test]
    fn parser(config in configs(Core::Decoder, &FRAMED), seed: u64) {
        let mut circuit = fresh!(hw::parser::Parser::new(&config));
        let mut model = Parser::new(&config);
        check_reader!(circuit, config, seed, |bits, ready, abort| {
            circuit.abort.next = abort;
            model.step(&bits, ready, abort)
        });
    }

    #[test]
    fn rrlzw_parser(config in configs(Core::Decoder, &[Format::Rrlzw]), seed: u64) {
        let mut circuit = fresh!(hw::rrlzw_parser::RrlzwParser::new(&config));
        let mut model = RrlzwParser::new(&config);
        check_reader!(circuit, config, seed, |bits, ready, abort| {
            prop_assert!(!abort, "the rrlzw_parser makes only valid codes");
            model.step(&bits, ready)
        });
    }

    #[test]
    fn checker(config in configs(Core::Decoder, &NUMBERED_IN_ORDER), seed: u64) {
        let mut circuit = fresh!(hw::checker::Checker::new(&config));
        let mut model = Checker::default();
        let mut random = fastrand::Rng::with_seed(seed);
        for code in codes(&mut random) {
            let code = match code {
                Code::Data { new_entry, .. } if random.u8(..8) == 0 => Code::Data { code: new_entry + random.u32(..9), new_entry, is_literal: false },
                code => code,
            };
            let code = (random.u8(..4) > 0).then_some(code);
            let ready = random.u8(..4) > 0;
            offer!(circuit.codes, code.map(records::code));
            circuit.tokens.ready.next = ready;
            settle(&mut circuit);
            let meaningful = |token: hw::checker::Token| match token.ends {
                true => hw::checker::Token { code: token.code & 7, new_entry: Word(0), ..token },
                false => token,
            };
            prop_assert_eq!(offered!(circuit.tokens).map(meaningful), model.token().get().map(|token| records::token(token, &config)));
            prop_assert_eq!(circuit.abort.val(), model.abort());
            if ready {
                model.step(code);
            }
            tick!(circuit);
        }
    }

    #[test]
    fn entry_allocator(seed: u64) {
        let settings = Settings { core: lzwcore_hw::CoreChoice::Decoder, format: Format::Recycle, max_bits: Some(9), ..Settings::default() };
        let config = settings.build().unwrap();
        let mut circuit = fresh!(hw::entry_allocator::EntryAllocator::new(&config));
        let mut model = EntryAllocator::new(&config);
        let mut random = fastrand::Rng::with_seed(seed);
        let mut count = 0;
        let mut next_token = |random: &mut fastrand::Rng| {
            let ends = random.u16(..900) == 0;
            let known = (256 + count).min(512);
            let code = if ends || count == 0 || random.bool() { random.u16(..8) } else { random.u16(256..known) };
            count = if ends { 0 } else { count + 1 };
            Token { code, is_literal: code < 256, ends, ..Token::default() }
        };
        let mut token = None;
        for _ in 0..1500 {
            token = token.or_else(|| (random.u8(..5) > 0).then(|| next_token(&mut random)));
            let ready = random.u8(..5) > 0;
            offer!(circuit.tokens, token.map(|token| records::token(token, &config)));
            circuit.allocated.ready.next = ready;
            settle(&mut circuit);
            prop_assert_eq!(offered!(circuit.allocated), model.token().get().map(|token| records::token(token, &config)));
            let takes = model.step(token.into(), ready);
            prop_assert_eq!(circuit.tokens.ready.val(), takes);
            token = token.filter(|_| !takes);
            tick!(circuit);
        }
    }

    #[test]
    fn dictionary_reader(config in configs(Core::Decoder, &NUMBERED_IN_ORDER), seed: u64) {
        at_width!(config, K in [1, 2, 4, 8] => {
            let mut circuit = fresh!(hw::dictionary_reader::DictionaryReader::new(&config));
            let mut model = DictionaryReader::<K>::new(&config);
            let mut random = fastrand::Rng::with_seed(seed);
            let mut tokens = tokens(&mut random);
            let mut shown = false;
            while !tokens.is_empty() {
                // A token stays on offer until it is taken.
                shown |= random.u8(..4) > 0;
                let token = tokens.front().copied().filter(|_| shown);
                let ready = random.u8(..4) > 0;
                offer!(circuit.tokens, token.map(|token| records::token(token, &config)));
                circuit.chunks.ready.next = ready;
                settle(&mut circuit);
                prop_assert_eq!(offered!(circuit.chunks), model.chunk().get().map(records::chunk));
                let (taken, events) = model.step(token.into(), ready);
                prop_assert_eq!((shown && circuit.tokens.ready.val(), circuit.events.val()), (taken, records::events(events)));
                tokens.drain(..usize::from(taken));
                shown &= !taken;
                tick!(circuit);
            }
        });
    }

    #[test]
    fn reorder_buffer(config in configs(Core::Decoder, &[Format::Z]), seed: u64) {
        at_width!(config, K in [1, 2, 4, 8] => {
            let mut circuit = fresh!(hw::reorder_buffer::ReorderBuffer::new(&config));
            let mut model = ReorderBuffer::<K>::new(&config);
            let mut random = fastrand::Rng::with_seed(seed);
            let lanes = config.bytes_per_cycle as u16;
            let mut chunks = VecDeque::new();
            for _ in 0..40 {
                let last_index = if random.u8(..8) == 0 { random.u16(400..500) } else { random.u16(..9) };
                let mut chunk = |index| {
                    let bytes = random.u64(..) >> (64 - 8 * lanes);
                    Chunk { bytes, last_index, begins: index == 0, completes: index == last_index / lanes, ends: false }
                };
                chunks.extend((0..=last_index / lanes).map(&mut chunk));
                while random.u8(..6) == 0 {
                    chunks.push_back(Chunk { bytes: random.u64(..8), last_index: 0, begins: true, completes: true, ends: true });
                }
            }
            while !chunks.is_empty() {
                let chunk = chunks.front().copied().filter(|_| random.u8(..8) > 0);
                let ready = random.u8(..3) > 0;
                offer!(circuit.chunks, chunk.map(records::chunk));
                circuit.beats.ready.next = ready;
                settle(&mut circuit);
                prop_assert_eq!(offered!(circuit.beats), model.beat().get().map(records::beat));
                let takes = model.step(chunk.into(), ready);
                prop_assert_eq!(circuit.chunks.ready.val(), takes);
                chunks.drain(..usize::from(takes && chunk.is_some()));
                tick!(circuit);
            }
        });
    }
}
