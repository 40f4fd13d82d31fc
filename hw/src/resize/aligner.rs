//! Moves a packet's bytes to other lanes.

use crate::engine::interface::Beat;
use crate::kit::*;

block! {
    /// Moves every byte up by `shift` lanes, which is fixed for a packet. Those that pass the top come
    /// out with the next beat, so an empty beat flushes them. Lanes that hold no byte are zero.
    /// `aligned` follows `beat` within the cycle.
    pub struct Aligner {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub steps: Signal<In, Bit>,
        pub shift: Bus<In>,
        pub beat: Bus<In, Beat>,
        pub aligned: Bus<Out, Beat>,
        bytes: Rotator,
        lanes: Rotator,
        held: Reg<Beat>,
        fresh_lanes: Bus<Local>,
        lane: Bus<Local>,
        data: Bus<Local>,
        all_lanes: Param,
        _lane_count: usize,
    }
}

impl Aligner {
    pub fn new(lanes: usize) -> Self {
        let mask = Beat { last: false, ..Beat::of(lanes) };
        Self {
            shift: bus(lanes.ilog2() as usize),
            beat: bundle(mask),
            aligned: bundle(mask),
            bytes: Rotator::new(lanes, 8),
            lanes: Rotator::new(lanes, 1),
            held: bundle_reg(mask),
            fresh_lanes: bundle(mask.keep),
            lane: bus(8),
            data: bundle(mask.data),
            all_lanes: constant(mask.keep),
            _lane_count: lanes,
            ..Default::default()
        }
    }
}

impl Logic for Aligner {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        self.bytes.value.next = self.beat.val().data;
        self.bytes.amount.next = self.shift.val();
        self.lanes.value.next = self.beat.val().keep;
        self.lanes.amount.next = self.shift.val();
        self.fresh_lanes.next =
            self.lanes.rotated.val() & (self.all_lanes.val() << self.shift.val());

        self.data.next = 0.into();
        for i in 0..self._lane_count {
            self.lane.next = 0.into();
            if self.fresh_lanes.val().get_bit(i) {
                self.lane.next = self.bytes.rotated.val() >> (8 * i);
            } else if self.held.q.val().keep.get_bit(i) {
                self.lane.next = self.held.q.val().data >> (8 * i);
            }
            self.data.next = self.data.val() | (self.lane.val() << (8 * i));
        }
        self.aligned.next.data = self.data.val();
        self.aligned.next.keep = self.fresh_lanes.val() | self.held.q.val().keep;

        if self.steps.val() {
            self.held.d.next.data = self.bytes.rotated.val();
            self.held.d.next.keep = self.lanes.rotated.val() & !self.fresh_lanes.val();
        }
        if self.rst.val() {
            self.held.d.next.keep = 0.into();
        }
    }
}
