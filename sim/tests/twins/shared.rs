//! The blocks that both cores use.

use crate::records::word;
use crate::{seeded, settle};
use lzwcore_hw::kit::{self, ones};
use lzwcore_sim::model::kit::{
    counter::Counter,
    fifo::{DeepFifo, Fifo},
};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn fifo(depth in prop_oneof![Just(2), 3..=16_usize], seed: u64) {
        let mut circuit = fresh!(kit::Fifo::new(ones(8), depth));
        let mut model = DeepFifo::new(depth);
        let mut short = Fifo::default();
        let mut random = fastrand::Rng::with_seed(seed);
        for cycle in 0..400 {
            // The queue fills and empties in turn.
            let pressure = if cycle / 60 % 2 == 0 { 0.8 } else { 0.2 };
            let item = (random.f64() < pressure).then(|| random.u8(..));
            let ready = random.f64() > pressure;
            offer!(circuit.push, item.map(word));
            circuit.pop.ready.next = ready;
            settle(&mut circuit);
            prop_assert_eq!((circuit.push.ready.val(), offered!(circuit.pop)), (model.ready(), model.head().get().map(word)));
            prop_assert!(depth > 2 || (short.ready(), short.head().get()) == (model.ready(), model.head().get()));
            model.step(item.into(), ready);
            short.step(item, ready);
            tick!(circuit);
        }
    }

    #[test]
    fn counter(pulses in prop::collection::vec(0..8_u8, 100)) {
        let mut circuit = fresh!(kit::Counter::new(ones(3)));
        let mut model = Counter::default();
        for pulse in pulses {
            circuit.events.next = word(pulse);
            settle(&mut circuit);
            prop_assert_eq!(circuit.count.val(), word(model.count()));
            model.step(pulse);
            tick!(circuit);
        }
    }
}
