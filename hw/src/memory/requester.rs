//! The AXI4 read master.

use super::accelerator::{Accelerator, BUFFER_BEATS};
use super::records::{Answer, Burst};
use crate::engine::interface::Beat;
use crate::kit::*;

block! {
    /// Reads the words that hold the bytes `first` to `last`, in bursts that stay within a block. It
    /// asks only when the buffer has room for a whole burst beside all that it has asked for.
    ///
    /// After an error or `stops` it asks for no more and passes nothing on, but is idle only when the
    /// bursts that it has begun are over.
    pub struct Requester {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// Only while idle.
        pub starts: Signal<In, Bit>,
        pub first: Bus<In>,
        pub last: Bus<In>,
        pub stops: Signal<In, Bit>,
        /// The beats in the buffer.
        pub level: Bus<In>,
        pub ar: Producer<Burst>,
        pub r: Bus<In, Answer>,
        pub has_word: Signal<Out, Bit>,
        /// Only the lanes after `last` are left out.
        pub word: Bus<Out, Beat>,
        pub is_idle: Signal<Out, Bit>,
        pub failed: Signal<Out, Bit>,
        pub failed_address: Bus<Out>,
        burst: Reg<Burst>,
        is_offering: DFF<Bit>,
        has_more: DFF<Bit>,
        goal: Reg,
        /// The beats that are asked for and have not been passed on.
        due: Reg,
        answer: Reg<Answer>,
        /// The address of the burst that is being answered.
        answered: Reg,
        has_failed: DFF<Bit>,
        is_stopped: DFF<Bit>,
        is_in_last_block: Signal<Local, Bit>,
        last_word: Bus<Local>,
        asked: Bus<Local>,
        arrived: Bus<Local>,
        lane_bits: Param,
        block_bits: Param,
        within_word: Param,
        within_block: Param,
        all_lanes: Param,
        fullest: Param,
    }
}

impl Requester {
    pub fn new(accelerator: &Accelerator) -> Self {
        let burst = Burst::mask(accelerator);
        let answer = Answer::of_read(accelerator);
        let lanes = accelerator.bus_bytes;
        Self {
            first: bundle(burst.address),
            last: bundle(burst.address),
            level: bus(bit_length(BUFFER_BEATS)),
            ar: Producer::new(burst),
            r: bundle(answer),
            word: bundle(Beat { last: false, ..Beat::of(lanes) }),
            failed_address: bundle(burst.address),
            burst: bundle_reg(burst),
            goal: bundle_reg(burst.address),
            due: reg(bit_length(BUFFER_BEATS)),
            answer: bundle_reg(answer),
            answered: bundle_reg(burst.address),
            last_word: bundle(burst.length),
            asked: bus(bit_length(BUFFER_BEATS)),
            arrived: bus(1),
            lane_bits: param(accelerator.lane_bits()),
            block_bits: param(accelerator.block_bits()),
            within_word: param(lanes - 1),
            within_block: param(accelerator.block_bytes() - 1),
            all_lanes: constant(ones(lanes)),
            fullest: param(BUFFER_BEATS - accelerator.block_bytes() / lanes),
            ..Default::default()
        }
    }
}

impl Logic for Requester {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            burst,
            is_offering,
            has_more,
            goal,
            due,
            answer,
            answered,
            has_failed,
            is_stopped
        );
        self.ar.valid.next = self.is_offering.q.val();
        self.ar.item.next = self.burst.q.val();
        self.is_idle.next =
            !self.has_more.q.val() & !self.is_offering.q.val() & !self.due.q.val().any();
        self.failed.next = self.has_failed.q.val();
        self.failed_address.next = self.answered.q.val();

        // A burst runs to its block's end, or to the goal.
        self.is_in_last_block.next = (self.burst.q.val().address >> self.block_bits.val())
            == (self.goal.q.val() >> self.block_bits.val());
        self.last_word.next = self.within_block.val();
        if self.is_in_last_block.val() {
            self.last_word.next = self.goal.q.val() >> self.lane_bits.val();
        }
        self.asked.next = 0.into();
        if self.is_offering.q.val() {
            if self.ar.ready.val() {
                self.is_offering.d.next = false;
                self.asked.next = self.burst.q.val().length + 1;
                self.burst.d.next.address = ((self.burst.q.val().address >> self.block_bits.val())
                    + 1)
                    << self.block_bits.val();
            }
        } else if self.is_stopped.q.val() {
            self.has_more.d.next = false;
        } else if self.has_more.q.val()
            & (self.due.q.val() + self.level.val() <= self.fullest.val())
        {
            self.is_offering.d.next = true;
            self.has_more.d.next = !self.is_in_last_block.val();
            self.burst.d.next.length =
                self.last_word.val() - (self.burst.q.val().address >> self.lane_bits.val());
        }

        self.answer.d.next = self.r.val();
        self.arrived.next = self.answer.q.val().valid.into();
        self.due.d.next = self.due.q.val() + self.asked.val() - self.arrived.val();
        self.has_word.next =
            self.answer.q.val().valid & !self.answer.q.val().failed & !self.is_stopped.q.val();
        self.word.next.data = self.answer.q.val().data;
        self.word.next.keep = self.all_lanes.val();
        if !self.has_more.q.val() & !self.is_offering.q.val() & (self.due.q.val() == 1) {
            self.word.next.keep =
                !((self.all_lanes.val() << 1) << (self.goal.q.val() & self.within_word.val()));
        }

        if self.stops.val() {
            self.is_stopped.d.next = true;
        }
        if self.answer.q.val().valid & self.answer.q.val().failed {
            self.has_failed.d.next = true;
            self.is_stopped.d.next = true;
        } else if self.answer.q.val().valid & self.answer.q.val().last & !self.has_failed.q.val() {
            self.answered.d.next =
                ((self.answered.q.val() >> self.block_bits.val()) + 1) << self.block_bits.val();
        }

        if self.starts.val() {
            self.burst.d.next.address = self.first.val() & !self.within_word.val();
            self.answered.d.next = self.first.val() & !self.within_word.val();
            self.goal.d.next = self.last.val();
            self.has_more.d.next = true;
            self.has_failed.d.next = false;
            self.is_stopped.d.next = false;
        }
        if self.rst.val() {
            self.is_offering.d.next = false;
            self.has_more.d.next = false;
            self.due.d.next = 0.into();
            self.answer.d.next.valid = false;
        }
    }
}
