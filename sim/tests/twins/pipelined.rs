//! The pipelined matcher, and its stages.

use crate::encoder::{any_encoder, check_matcher, symbols_of_packets};
use crate::records::{self, word};
use crate::{seeded, settle};
use lzwcore_hw::Config;
use lzwcore_hw::engine::encoder::pipelined::hash::{StringHash, Strings};
use lzwcore_hw::engine::encoder::pipelined::{self as hw, window::Window};
use lzwcore_hw::kit::{Bit, Bus, Described, Local, Reg, Signal};
use lzwcore_sim::model::engine::encoder::matching::Matching;
use lzwcore_sim::model::engine::encoder::pipelined::{PipelinedMatcher, hash::StringHashes};
use proptest::prelude::*;

fn pipelined_encoder() -> impl Strategy<Value = Config> {
    any_encoder().prop_filter("wide", Config::is_pipelined)
}

fn inner<'a, T: 'static>(block: &'a mut impl Described, name: &str) -> &'a mut T {
    block.field(name).unwrap().downcast_mut().unwrap()
}

/// The model parses a byte as it arrives and delays the outcome, so it knows what each stage must show.
fn compare_stages(circuit: &mut hw::PipelinedMatcher, model: &PipelinedMatcher) {
    let stages = model.stages();
    let window: &mut Window = inner(circuit, "window");
    let (decided, stored) = (window.decided.val(), window.stored.val());
    let is_lookup = (decided.present & stored.present).any() && !decided.cuts;
    assert_eq!(is_lookup.then_some(decided.data), stages.lookup.map(|(_, byte)| word(byte)));

    let misses = inner::<Signal<Local, Bit>>(circuit, "misses").val();
    let code = inner::<hw::bank::LongerBank>(circuit, "longer").code.val()
        | inner::<Bus<Local>>(circuit, "pair_code").val();
    assert_eq!((!misses).then_some(code), stages.found.map(word));

    let anchor = inner::<Reg>(circuit, "anchor").q.val();
    if let Some((expected, _)) = stages.lookup {
        assert_eq!(if anchor.any() { anchor } else { stored.data }, word(expected));
    }
    if inner::<Signal<Local, Bit>>(circuit, "stores").val() {
        let step = inner::<hw::bank::LongerBank>(circuit, "longer").step.val();
        assert_eq!(Some(step.code), stages.entry.map(word));
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn matcher_in_each_stage(config in pipelined_encoder(), seed: u64) {
        check_matcher!(hw::PipelinedMatcher::new(&config), PipelinedMatcher::new(&config), config, seed, compare_stages);
    }

    #[test]
    fn hash_of_pairs(config in pipelined_encoder(), way in 0..2_usize, pairs: [[u8; 2]; 32]) {
        let way = way % Strings::Pairs.ways(&config);
        let (mut circuit, model) = (StringHash::new(&config, Strings::Pairs, way), StringHashes::new(&config));
        for pair in pairs {
            circuit.bytes.next = word(u16::from_le_bytes(pair));
            settle(&mut circuit);
            prop_assert_eq!(circuit.address.val(), word(model.of_pair(pair)[way]));
        }
    }

    #[test]
    fn hash_of_longer_strings(config in pipelined_encoder(), way in 0..3_usize, string: [u8; 32]) {
        let way = way % config.ways;
        let (mut circuit, model) = (StringHash::new(&config, Strings::Longer, way), StringHashes::new(&config));
        let three_from = |at: usize| word(u32::from_le_bytes([string[at], string[at + 1], string[at + 2], 0]));
        (circuit.bytes.next, circuit.advance.next) = (three_from(0), true);
        settle(&mut circuit);
        tick!(circuit);
        let mut stem = model.stem_of_pair([string[0], string[1]]);
        for (last, byte) in string[..string.len() - 1].iter().enumerate().skip(2) {
            // The hash is given the byte after the string's last too, for the next phrase's first three.
            (circuit.bytes.next, circuit.restarts.next) = (three_from(last - 1), last == 2);
            settle(&mut circuit);
            let addresses = model.of_longer(&stem, *byte);
            prop_assert_eq!(circuit.address.val(), word(addresses[way]));
            (circuit.parent.next, stem) = (circuit.address.val(), model.stem_of_longer(&addresses));
            tick!(circuit);
        }
    }
}
