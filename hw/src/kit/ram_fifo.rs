//! A queue in RAM.

use super::about::{About, Described, block};
use super::bus::{Bus, Param, Reg, bus, optional, param, reg};
use super::fifo::Fifo;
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
        /// This FIFO keeps the RAM out of the source's paths. It adds two places and a cycle.
        before: Vec<Fifo<T>>,
        /// This FIFO keeps the RAM out of the sink's paths. It adds two places and a cycle.
        after: Vec<Fifo<T>>,
        has_room: Signal<Local, Bit>,
        is_head_taken: Signal<Local, Bit>,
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

    /// A register FIFO before the RAM, or after it, keeps the RAM's delays out of that side's paths.
    pub fn with_registers(mask: T, depth: usize, [before, after]: [bool; 2]) -> Self {
        let fifo = |is_wanted| optional(is_wanted, || Fifo::new(mask, 2));
        Self { before: fifo(before), after: fifo(after), ..Self::new(mask, depth) }
    }
}

impl<T: Value> Logic for RamFifo<T> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, write_at, read_at, head_valid);
        clock!(self, clock, ram);
        self.has_room.next = (self.write_at.q.val() ^ self.read_at.q.val()) != self.depth.val();
        self.push.ready.next = self.has_room.val();
        self.level.next = self.write_at.q.val() - self.read_at.q.val();
        self.pushing.next = self.push.valid.val() & self.has_room.val();
        self.ram.write_data.next = self.push.item.val();
        for i in 0..self.before.len() {
            self.before[i].clock.next = self.clock.val();
            self.before[i].rst.next = self.rst.val();
            Consumer::<T>::link(&mut self.push, &mut self.before[i].push);
            self.before[i].pop.ready.next = self.has_room.val();
            self.pushing.next = self.before[i].pop.valid.val() & self.has_room.val();
            self.ram.write_data.next = self.before[i].pop.item.val();
        }
        self.ram.write.next = self.pushing.val();
        self.ram.write_address.next = self.write_at.q.val();
        if self.pushing.val() {
            self.write_at.d.next = self.write_at.q.val() + 1;
        }

        // The RAM's output holds while it is not read, so it serves as the head.
        self.pop.valid.next = self.head_valid.q.val();
        self.pop.item.next = self.ram.read_data.val();
        self.is_head_taken.next = self.pop.ready.val();
        for i in 0..self.after.len() {
            self.after[i].clock.next = self.clock.val();
            self.after[i].rst.next = self.rst.val();
            self.after[i].push.valid.next = self.head_valid.q.val();
            self.after[i].push.item.next = self.ram.read_data.val();
            self.is_head_taken.next = self.after[i].push.ready.val();
            Producer::<T>::link(&mut self.pop, &mut self.after[i].pop);
        }
        self.fetching.next = (self.write_at.q.val() != self.read_at.q.val())
            & (!self.head_valid.q.val() | self.is_head_taken.val());
        self.ram.read.next = self.fetching.val();
        self.ram.read_address.next = self.read_at.q.val();
        self.head_valid.d.next =
            self.fetching.val() | (self.head_valid.q.val() & !self.is_head_taken.val());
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
