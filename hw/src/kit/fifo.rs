//! A shift-register queue.

use super::about::{About, Described, block};
use super::bus::{Param, Reg, bundle_reg, flag, param, reg};
use super::handshake::{Consumer, Producer};
use super::word::Value;
use rust_hdl::prelude::*;

block! {
    /// A queue that cuts every combinational path between its two sides. Items shift towards place 0,
    /// the head, so all outputs come from registers. Depth 2 sustains an item a cycle.
    pub struct Fifo<T>(mask: T, depth: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub push: Consumer<T> = Consumer::new(mask),
        pub pop: Producer<T> = Producer::new(mask),
        places: Vec<Reg<T>> = (0..depth).map(|_| bundle_reg(mask)).collect(),
        /// One bit a place, set from the head up.
        filled: Reg = reg(depth),
        pushing: Signal<Local, Bit>,
        popping: Signal<Local, Bit>,
        last_place: Param = param(depth - 1),
        passes_ready: Param<Bit>,
    }
}

impl<T: Value> Fifo<T> {
    /// A FIFO that sustains an item a cycle. A pipeline register does so with one place and no
    /// multiplexer, but its `push.ready` follows `pop.ready`.
    pub fn at_full_rate(mask: T, is_pipeline_register: bool) -> Self {
        let depth = if is_pipeline_register { 1 } else { 2 };
        Self { passes_ready: flag(is_pipeline_register), ..Self::new(mask, depth) }
    }
}

impl<T: Value> Logic for Fifo<T> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, filled);
        self.push.ready.next = !self.filled.q.val().get_bit(self.last_place.val().index());
        if self.passes_ready.val() {
            self.push.ready.next = !self.filled.q.val().any() | self.pop.ready.val();
        }
        self.pop.valid.next = self.filled.q.val().get_bit(0);
        self.pop.item.next = self.places[0].q.val();
        self.pushing.next = self.push.valid.val() & self.push.ready.val();
        self.popping.next = self.pop.valid.val() & self.pop.ready.val();

        for i in 0..self.places.len() {
            self.places[i].clock.next = self.clock.val();
            self.places[i].d.next = self.places[i].q.val();
            // An empty place may load anything, which keeps `push.valid` off the enables.
            if !self.filled.q.val().get_bit(i) | self.pop.ready.val() {
                self.places[i].d.next = self.push.item.val();
                if self.filled.q.val().get_bit(i + 1) {
                    self.places[i].d.next = self.places[i + 1].q.val();
                }
            }
        }

        if self.pushing.val() & !self.popping.val() {
            self.filled.d.next = (self.filled.q.val() << 1) | 1;
        } else if self.popping.val() & !self.pushing.val() {
            self.filled.d.next = self.filled.q.val() >> 1;
        }
        if self.rst.val() {
            self.filled.d.next = 0.into();
        }
    }
}
