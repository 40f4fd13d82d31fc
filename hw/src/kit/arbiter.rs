//! A round-robin arbiter.

use super::about::{About, Described, block};
use super::bus::{Bus, Param, Reg, bus, constant, reg};
use super::word::Word;
use rust_hdl::prelude::*;

block! {
    /// Grants one request at a time, each in its turn, and at most one in two cycles. A grant comes
    /// from a register and lasts one cycle. A request must stay until it has had its grant.
    pub struct Arbiter(requesters: usize, urgent: Word) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub requests: Bus<In> = bus(requesters),
        /// There may be a grant in the next cycle.
        pub has_room: Signal<In, Bit>,
        pub grant: Bus<Out> = bus(requesters),
        granted: Reg = reg(requesters),
        /// The requesters above the last one that had its turn.
        later: Reg = reg(requesters),
        candidates: Bus<Local> = bus(requesters),
        /// The requesters that go before all others, and take nobody's turn.
        urgent: Param = constant(urgent),
    }
}

impl Logic for Arbiter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, granted, later);
        self.grant.next = self.granted.q.val();
        self.candidates.next = self.requests.val();
        if (self.requests.val() & self.urgent.val()).any() {
            self.candidates.next = self.requests.val() & self.urgent.val();
        } else if (self.requests.val() & self.later.q.val()).any() {
            self.candidates.next = self.requests.val() & self.later.q.val();
        }

        self.granted.d.next = 0.into();
        if self.has_room.val() & !self.granted.q.val().any() {
            self.granted.d.next = self.candidates.val() & !(self.candidates.val() - 1);
        }
        if (self.granted.q.val() & !self.urgent.val()).any() {
            self.later.d.next = !((self.granted.q.val() << 1) - 1);
        }
        if self.rst.val() {
            self.granted.d.next = 0.into();
            self.later.d.next = 0.into();
        }
    }
}
