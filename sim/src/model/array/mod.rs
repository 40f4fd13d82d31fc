//! The array: several encoders that look like one wide engine.

pub mod collector;
pub mod distributor;
mod lane;
mod overflow_fifo;
pub mod segmenter;

use super::engine::encoder::matching::Matching;
use super::engine::interface::{Beat, Events};
use super::kit::fifo::Fifo;
use super::kit::valid::Valid;
use super::resize::sized_beat::SizedBeat;
use crate::coverage::Coverage;
use collector::Collector;
use distributor::Distributor;
use lane::Lane;
use lzwcore_hw::{Config, Stall};
use segmenter::Segmenter;

pub struct Array<M> {
    input_fifo: Fifo<SizedBeat>,
    segmenter: Segmenter,
    queue: Fifo<SizedBeat>,
    distributor: Distributor,
    lanes: Vec<Lane<M>>,
    collector: Collector,
    is_initialized: bool,
    /// The events of the last two cycles, the older first.
    event_adder: [Events; 2],
    /// How many cycles of all lanes have had each [`Stall`]. The circuit has no such counters.
    pub lane_cycles: [u64; 4],
    /// A bit for each lane that has been given a beat.
    used_lanes: u32,
}

impl<M: Matching> Array<M> {
    pub fn new(config: &Config) -> Self {
        Array {
            input_fifo: Fifo::default(),
            segmenter: Segmenter::new(config),
            queue: Fifo::default(),
            distributor: Distributor::new(config.lanes),
            lanes: (0..config.lanes).map(|_| Lane::new(config)).collect(),
            collector: Collector::new(config),
            is_initialized: false,
            event_adder: Default::default(),
            lane_cycles: [0; 4],
            used_lanes: 0,
        }
    }

    pub fn reset(&mut self, config: &Config) {
        (self.input_fifo, self.queue) = Default::default();
        self.segmenter = Segmenter::new(config);
        self.distributor = Distributor::new(config.lanes);
        self.collector = Collector::new(config);
        self.lanes.iter_mut().for_each(|lane| lane.reset(config));
        (self.is_initialized, self.event_adder, self.used_lanes) = Default::default();
    }

    pub fn first_idle_lane(&self) -> Option<usize> {
        Some(self.used_lanes.trailing_ones() as usize).filter(|lane| *lane < self.lanes.len())
    }

    pub fn coverage(&self) -> Coverage {
        let mut total = Coverage::default();
        for own in self.lanes.iter().map(Lane::coverage) {
            total.frozen_codes += own.frozen_codes;
            total.full_lane_cycles += own.full_lane_cycles;
        }
        total
    }

    pub fn skip_sweep(&mut self) {
        self.lanes.iter_mut().for_each(Lane::skip_sweep);
        // The circuit wakes a cycle after its sweep, when the event adder still holds the sweep's last.
        self.event_adder = [
            Events { waiting: true, ..Events::default() },
            Events { starved: true, ..Events::default() },
        ];
        self.is_initialized = true;
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.is_initialized && self.input_fifo.ready()
    }

    #[inline(never)]
    pub fn step(&mut self, source: Option<Beat>, sink_ready: bool) -> (Valid<Beat>, Events) {
        let distributed_to = self.distributor.grant();
        let drained = self.collector.grant();
        let distributed = self.queue.head().get().filter(|_| self.lanes[distributed_to].has_room());
        if distributed.is_some_and(|beat| beat.last) {
            self.distributor.pass();
        }
        self.used_lanes |= u32::from(distributed.is_some()) << distributed_to;
        let (segmented, is_taken) = self.segmenter.step(self.input_fifo.head(), self.queue.ready());
        self.queue.step(segmented, distributed.is_some());
        self.input_fifo.step(source.filter(|_| self.is_initialized).map(SizedBeat::of), is_taken);
        self.is_initialized |= !self.lanes[0].is_waiting();
        let (coded, accepts) = self.collector.step(self.lanes[drained].row(), sink_ready);

        let mut sum = Events::default();
        let mut stalls = 0_u32;
        for (index, lane) in self.lanes.iter_mut().enumerate() {
            let events = lane.step(
                distributed.as_ref().filter(|_| index == distributed_to),
                accepts && index == drained,
            );
            sum.codes += events.codes;
            sum.clears += events.clears;
            sum.drops += events.drops;
            stalls += 1 << (8 * events.stall() as u8);
        }
        let stalls = stalls.to_le_bytes();
        self.lane_cycles
            .iter_mut()
            .zip(stalls)
            .for_each(|(total, count)| *total += u64::from(count));
        if stalls[Stall::None as usize] == 0 {
            sum.starved = true;
            sum.blocked = stalls[Stall::Output as usize] > 0;
            sum.waiting = stalls[Stall::Dictionary as usize] > 0;
        }
        let [shown, next] = self.event_adder;
        self.event_adder = [next, sum];
        (coded.into(), shown)
    }
}
