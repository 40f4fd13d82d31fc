//! The array: several encoders that look like one wide engine.

pub mod collector;
pub mod dealer;
mod lane;
pub mod trimmer;

use super::engine::interface::{Beat, Events};
use super::kit::fifo::Fifo;
use super::kit::held::Held;
use super::resize::piece::Piece;
use crate::coverage::Coverage;
use collector::Collector;
use dealer::Dealer;
use lane::Lane;
use lzwcore_hw::{Config, Stall};
use trimmer::Trimmer;

pub struct Array<const K: usize> {
    inlet: Fifo<Piece>,
    trimmer: Trimmer,
    dealer: Dealer,
    lanes: Vec<Lane<K>>,
    collector: Collector,
    awake: bool,
    /// The events of the last two cycles, the older first.
    tally: [Events; 2],
    /// How many cycles of all lanes have had each [`Stall`]. The circuit has no such counters.
    pub lane_cycles: [u64; 4],
}

impl<const K: usize> Array<K> {
    pub fn new(config: &Config) -> Self {
        Array {
            inlet: Fifo::default(),
            trimmer: Trimmer::new(config),
            dealer: Dealer::new(config),
            lanes: (0..config.lanes).map(|_| Lane::new(config)).collect(),
            collector: Collector::new(config),
            awake: false,
            tally: Default::default(),
            lane_cycles: [0; 4],
        }
    }

    pub fn reset(&mut self, config: &Config) {
        self.inlet = Fifo::default();
        self.trimmer = Trimmer::new(config);
        self.dealer = Dealer::new(config);
        self.collector = Collector::new(config);
        self.lanes.iter_mut().for_each(|lane| lane.reset(config));
        (self.awake, self.tally) = Default::default();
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
        // The circuit wakes a cycle after its sweep, when the tally still holds the sweep's last.
        self.tally = [
            Events { waiting: true, ..Events::default() },
            Events { starved: true, ..Events::default() },
        ];
        self.awake = true;
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.awake && self.inlet.ready()
    }

    #[inline(never)]
    pub fn step(&mut self, source: Option<Beat>, sink_ready: bool) -> (Held<Beat>, Events) {
        let dealt_to = self.dealer.turn();
        let drained = self.collector.turn();
        let (dealt, dealer_ready) =
            self.dealer.step(self.trimmer.piece(), self.lanes[dealt_to].has_room());
        let trimmer_ready = self.trimmer.step(self.inlet.head().get(), dealer_ready);
        self.inlet.step(source.filter(|_| self.awake).map(Piece::of), trimmer_ready);
        self.awake |= !self.lanes[0].is_waiting();
        let (coded, accepts) = self.collector.step(self.lanes[drained].row(), sink_ready);

        let mut sum = Events::default();
        let mut stalls = 0_u32;
        for (index, lane) in self.lanes.iter_mut().enumerate() {
            let events = lane
                .step(dealt.as_ref().filter(|_| index == dealt_to), accepts && index == drained);
            sum.codes = sum.codes + events.codes;
            sum.clears = sum.clears + events.clears;
            sum.drops = sum.drops + events.drops;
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
        let [shown, next] = self.tally;
        self.tally = [next, sum];
        (coded.into(), shown)
    }
}
