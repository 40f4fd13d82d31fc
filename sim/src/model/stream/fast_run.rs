//! The same cycles as through the ports, in a loop that knows its engine and that nothing pauses.

use super::OutputStage;
use super::compactor::Compactor;
use crate::device::FastRun;
use crate::model::any_engine::ImageEngine;
use crate::model::array::Array;
use crate::model::engine::decoder::Decoder;
use crate::model::engine::encoder::Encoder;
use crate::model::engine::encoder::matching::Matching;
use crate::model::engine::interface::{Beat, Events, NarrowBeat};
use crate::model::kit::valid::Valid;
use lzwcore_hw::{CODED_BYTES, Config};

/// The bench's watchdog gets a turn after this many.
const MOST_CYCLES: usize = 1024;
const WIDEST: usize = size_of::<u128>();

pub trait Engine {
    /// A cycle in which the low bytes of `data` are on offer and the output FIFO has room. Also
    /// says whether they are taken.
    fn feed(&mut self, data: u128, byte_lanes: usize) -> (bool, (Valid<Beat>, Events));
}

#[inline(always)]
fn narrow_beat(data: u128, byte_lanes: usize) -> Valid<NarrowBeat> {
    let data = data as u32 & u32::MAX >> (32 - 8 * byte_lanes);
    Valid::new(NarrowBeat { data, keep: (1 << byte_lanes) - 1, ..NarrowBeat::default() })
}

#[inline(always)]
fn full_beat(data: u128, byte_lanes: usize) -> Beat {
    let spare = WIDEST - byte_lanes;
    Beat { data: data & u128::MAX >> (8 * spare), keep: u16::MAX >> spare, ..Beat::default() }
}

impl<M: Matching> Engine for Encoder<M> {
    #[inline(always)]
    fn feed(&mut self, data: u128, _: usize) -> (bool, (Valid<Beat>, Events)) {
        (self.ready(), self.step(narrow_beat(data, M::BYTES), true))
    }
}

impl<const K: usize> Engine for Decoder<K> {
    #[inline(always)]
    fn feed(&mut self, data: u128, _: usize) -> (bool, (Valid<Beat>, Events)) {
        (self.ready(), self.step(narrow_beat(data, CODED_BYTES), true))
    }
}

impl<M: Matching> Engine for Array<M> {
    #[inline(always)]
    fn feed(&mut self, data: u128, byte_lanes: usize) -> (bool, (Valid<Beat>, Events)) {
        (self.ready(), self.step(Some(full_beat(data, byte_lanes)), true))
    }
}

impl Engine for ImageEngine {
    #[inline(always)]
    fn feed(&mut self, data: u128, byte_lanes: usize) -> (bool, (Valid<Beat>, Events)) {
        (self.ready(), self.step(Some(full_beat(data, byte_lanes)), true))
    }
}

#[inline(never)]
pub fn run(
    engine: &mut impl Engine,
    (compactor, kept): (Option<&mut Compactor>, &mut OutputStage),
    config: &Config,
    input: &[u8],
    output: &mut Vec<u8>,
) -> FastRun {
    let byte_lanes = config.input_bytes();
    let output_bytes = config.output_bytes();
    let mut output_stage = *kept;
    let mut fast_run = FastRun::default();
    // The compactor only delays full beats, so the engine gets those that it holds, and then the input.
    let mut delayed = compactor.as_ref().map_or(Vec::new(), |compactor| compactor.delayed());
    let (delay, most) = (delayed.len(), input.len().min(MOST_CYCLES * byte_lanes + WIDEST + 1));
    delayed.extend(&input[..most]);
    let input = &delayed[..most];
    let mut written = output.len();
    output.resize(written + MOST_CYCLES * output_bytes + WIDEST, 0);
    for _ in 0..MOST_CYCLES {
        let head = output_stage.output_fifo.head();
        let Some([bytes @ .., _]) = input[fast_run.bytes_taken..].first_chunk::<{ WIDEST + 1 }>()
        else {
            break;
        };
        if head.item().last || !output_stage.output_fifo.ready() {
            break;
        }
        output[written..][..WIDEST].copy_from_slice(&head.item().data.to_le_bytes());
        written += output_bytes * usize::from(head.is_some());
        fast_run.cycles[usize::from(output_stage.stall % 4)] += 1;
        let (is_taken, outgoing) = engine.feed(u128::from_le_bytes(*bytes), byte_lanes);
        fast_run.bytes_taken += byte_lanes * usize::from(is_taken);
        output_stage.step(outgoing, true);
    }
    output.truncate(written);
    *kept = output_stage;
    compactor.into_iter().for_each(|it| it.set_delayed(&delayed[fast_run.bytes_taken..][..delay]));
    FastRun {
        counters: [output_stage.codes, output_stage.clears, output_stage.drops]
            .map(|counter| counter.count()),
        ..fast_run
    }
}
