//! The wide matcher, and its blocks.

use crate::encoder::{any_encoder, check_matcher, symbols_of_packets};
use crate::records::{self, word};
use crate::{seeded, settle};
use lzwcore_hw::Config;
use lzwcore_hw::engine::encoder as hw;
use lzwcore_hw::kit::{Word, ones};
use lzwcore_sim::model::engine::encoder::matching::Matching;
use lzwcore_sim::model::engine::encoder::wide::bank::{Bank, Lookup};
use lzwcore_sim::model::engine::encoder::wide::{
    WideMatcher, epoch::Epoch, way::Key, window::Window,
};
use lzwcore_sim::model::kit::valid::Valid;
use proptest::prelude::*;

fn wide_encoder() -> impl Strategy<Value = Config> {
    any_encoder().prop_filter("pipelined", |config| !config.is_pipelined())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn window(config in wide_encoder(), seed: u64) {
        at_width!(config, K in [1, 2, 4] => {
            let mut circuit = fresh!(hw::wide::window::Window::new(&config));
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
    fn epoch(config in wide_encoder(), seed: u64) {
        let mut circuit = fresh!(hw::wide::epoch::Epoch::new(&config));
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
    fn bank_of_ways(config in wide_encoder(), seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let depth = random.usize(1..=config.bytes_per_cycle);
        let slot_bits = config.slot_bits();
        let mut circuit = hw::wide::bank::Bank::new(&config, depth);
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
            circuit.request.next = hw::wide::way::Request {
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
    fn matcher(config in wide_encoder(), seed: u64) {
        at_width!(config, K in [1, 2, 4] => {
            check_matcher!(hw::wide::WideMatcher::new(&config), WideMatcher::<K>::new(&config), config, seed, |_, _| {});
        });
    }
}
