//! A queue in RAM.

use super::about::{About, Described, block};
use super::bus::{Bus, Param, Reg, bus, param, reg};
use super::handshake::{Consumer, Producer};
use super::ram::Ram;
use super::word::{Value, bit_length};
use rust_hdl::prelude::*;

block! {
    /// A queue of a power of two of items, and one more on the RAM's output. It sustains an item a
    /// cycle, and an item can leave two cycles after it came. `push.ready` and `pop.valid` come from
    /// registers.
    pub struct RamFifo<T>(mask: T, depth: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub push: Consumer<T> = Consumer::new(mask),
        pub pop: Producer<T> = Producer::new(mask),
        /// The items in the RAM.
        pub level: Bus<Out>,
        ram: Ram<T> = Ram::new(address_bits, mask),
        /// Both positions have one more bit than an address, to tell full from empty.
        write_at: Reg = reg(address_bits + 1),
        read_at: Reg = reg(address_bits + 1),
        head_valid: DFF<Bit>,
        pushing: Signal<Local, Bit>,
        fetching: Signal<Local, Bit>,
        depth: Param = param(depth),
    } where {
        let address_bits = depth.ilog2() as usize;
    }
}

impl<T: Value> RamFifo<T> {
    pub fn with_level(mask: T, depth: usize) -> Self {
        Self { level: bus(bit_length(depth)), ..Self::new(mask, depth) }
    }
}

impl<T: Value> Logic for RamFifo<T> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, write_at, read_at, head_valid);
        clock!(self, clock, ram);
        self.push.ready.next = (self.write_at.q.val() ^ self.read_at.q.val()) != self.depth.val();
        self.level.next = self.write_at.q.val() - self.read_at.q.val();
        self.pushing.next = self.push.valid.val() & self.push.ready.val();
        self.ram.write.next = self.pushing.val();
        self.ram.write_address.next = self.write_at.q.val();
        self.ram.write_data.next = self.push.item.val();
        if self.pushing.val() {
            self.write_at.d.next = self.write_at.q.val() + 1;
        }

        // The RAM's output holds while it is not read, so it serves as the head.
        self.fetching.next = (self.write_at.q.val() != self.read_at.q.val())
            & (!self.head_valid.q.val() | self.pop.ready.val());
        self.ram.read.next = self.fetching.val();
        self.ram.read_address.next = self.read_at.q.val();
        self.pop.valid.next = self.head_valid.q.val();
        self.pop.item.next = self.ram.read_data.val();
        self.head_valid.d.next =
            self.fetching.val() | (self.head_valid.q.val() & !self.pop.ready.val());
        if self.fetching.val() {
            self.read_at.d.next = self.read_at.q.val() + 1;
        }
        if self.rst.val() {
            self.write_at.d.next = 0.into();
            self.read_at.d.next = 0.into();
            self.head_valid.d.next = false;
        }
    }
}
