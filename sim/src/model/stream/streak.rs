//! The same cycles as through the ports, in a loop that knows its engine and that nothing pauses.

use super::Surround;
use crate::device::Streak;
use crate::model::array::Array;
use crate::model::engine::decoder::Decoder;
use crate::model::engine::encoder::Encoder;
use crate::model::engine::interface::{Beat, Events, NarrowBeat};
use crate::model::kit::held::Held;
use lzwcore_hw::{CODED_BYTES, Config};

/// The bench's watchdog gets a turn after this many.
const MOST_CYCLES: usize = 1024;
const WIDEST: usize = size_of::<u128>();

pub trait Engine {
    /// A cycle in which the low bytes of `data` are on offer and the outlet has room. Also says whether
    /// they are taken.
    fn feed(&mut self, data: u128, lanes: usize) -> (bool, (Held<Beat>, Events));
}

#[inline(always)]
fn narrow_beat(data: u128, lanes: usize) -> Held<NarrowBeat> {
    let data = data as u32 & u32::MAX >> (32 - 8 * lanes);
    Held::new(NarrowBeat { data, keep: (1 << lanes) - 1, ..NarrowBeat::default() })
}

impl<const K: usize> Engine for Encoder<K> {
    #[inline(always)]
    fn feed(&mut self, data: u128, _: usize) -> (bool, (Held<Beat>, Events)) {
        (self.ready(), self.step(narrow_beat(data, K), true))
    }
}

impl<const K: usize> Engine for Decoder<K> {
    #[inline(always)]
    fn feed(&mut self, data: u128, _: usize) -> (bool, (Held<Beat>, Events)) {
        (self.ready(), self.step(narrow_beat(data, CODED_BYTES), true))
    }
}

impl<const K: usize> Engine for Array<K> {
    #[inline(always)]
    fn feed(&mut self, data: u128, lanes: usize) -> (bool, (Held<Beat>, Events)) {
        let spare = WIDEST - lanes;
        let beat = Beat {
            data: data & u128::MAX >> (8 * spare),
            keep: u16::MAX >> spare,
            ..Beat::default()
        };
        (self.ready(), self.step(Some(beat), true))
    }
}

#[inline(never)]
pub fn run(
    engine: &mut impl Engine,
    kept: &mut Surround,
    config: &Config,
    input: &[u8],
    output: &mut Vec<u8>,
) -> Streak {
    let lanes = config.input_bytes();
    let output_lanes = config.output_bytes();
    let mut surround = *kept;
    let mut streak = Streak::default();
    let mut written = output.len();
    output.resize(written + MOST_CYCLES * output_lanes + WIDEST, 0);
    for _ in 0..MOST_CYCLES {
        let head = surround.outlet.head();
        let Some([bytes @ .., _]) = input[streak.bytes_taken..].first_chunk::<{ WIDEST + 1 }>()
        else {
            break;
        };
        if head.item().last || !surround.outlet.ready() {
            break;
        }
        output[written..][..WIDEST].copy_from_slice(&head.item().data.to_le_bytes());
        written += output_lanes * usize::from(head.is_some());
        streak.cycles[usize::from(surround.stall % 4)] += 1;
        let (is_taken, outgoing) = engine.feed(u128::from_le_bytes(*bytes), lanes);
        streak.bytes_taken += lanes * usize::from(is_taken);
        surround.step(outgoing, true);
    }
    output.truncate(written);
    *kept = surround;
    Streak {
        counters: [surround.codes, surround.clears, surround.drops].map(|counter| counter.count()),
        ..streak
    }
}
