//! An event counter for the status ports.

use super::about::{About, Described, block};
use super::bus::{Bus, Reg, bundle, bundle_reg, bus, reg};
use super::word::Word;
use rust_hdl::prelude::*;

block! {
    /// Adds up `events` since reset, two cycles late, modulo 2^32.
    pub struct Counter {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// How many events happen in this cycle.
        pub events: Bus<In>,
        pub count: Bus<Out>,
        /// The last cycle's events. This register keeps the carry chain off the path that makes
        /// them.
        seen: Reg,
        total: Reg,
    }
}

impl Counter {
    pub const BITS: usize = 32;

    pub fn new(mask: Word) -> Self {
        let count = bus(Self::BITS);
        let total = reg(Self::BITS);
        Self { events: bundle(mask), seen: bundle_reg(mask), count, total, ..Default::default() }
    }
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, seen, total);
        self.count.next = self.total.q.val();
        self.seen.d.next = self.events.val();
        self.total.d.next = self.total.q.val() + self.seen.q.val();
        if self.rst.val() {
            self.seen.d.next = 0.into();
            self.total.d.next = 0.into();
        }
    }
}
