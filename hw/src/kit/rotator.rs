//! A barrel rotator.

use super::about::{About, Described, block};
use super::bus::{Bus, Param, bus, param};
use rust_hdl::prelude::*;

block! {
    /// Rotates `value` upwards by `amount` units. It has no register.
    // A rotator for a power of two of `units`, each of `unit_bits`.
    pub struct Rotator(units: usize, unit_bits: usize) {
        pub value: Bus<In> = bus(width),
        pub amount: Bus<In> = bus(stages),
        pub rotated: Bus<Out> = bus(width),
        stage: Vec<Bus<Local>> = (0..=stages).map(|_| bus(width)).collect(),
        distance: Vec<Param> = (0..stages).map(|stage| param(unit_bits << stage)).collect(),
        width: Param = param(width),
    } where {
        let width = units * unit_bits;
        let stages = units.ilog2() as usize;
    }
}

impl Logic for Rotator {
    #[hdl_gen]
    fn update(&mut self) {
        self.stage[0].next = self.value.val();
        self.rotated.next = self.value.val();
        for i in 0..self.distance.len() {
            self.stage[i + 1].next = self.stage[i].val();
            if self.amount.val().get_bit(i) {
                self.stage[i + 1].next = (self.stage[i].val() << self.distance[i].val())
                    | (self.stage[i].val() >> (self.width.val() - self.distance[i].val()));
            }
            self.rotated.next = self.stage[i + 1].val();
        }
    }
}
