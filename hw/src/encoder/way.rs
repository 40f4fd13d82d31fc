//! One way of the CAM: a block RAM, its hash and its comparator.

use super::hash;
use crate::Config;
use crate::kit::*;

/// The part of a key that the address does not hold: the anchor's two high bits, then the bytes.
pub fn tag_bits(config: &Config, depth: usize) -> usize {
    config.max_bits - config.slot_bits() + 8 * depth
}

record! {
    Slot {
        tag: Word,
        code: Word,
        /// The slot is in use only if this is the current epoch.
        epoch: Word,
    }
}

record! {
    /// What every way of a bank is told in each cycle.
    Request {
        advance: bool,
        /// The key being looked up now, without its address bits.
        tag: Word,
        /// The code to store with it.
        code: Word,
        epoch: Word,
        /// The dictionary is empty, and the RAM's output is from before the sweep.
        blank: bool,
        sweeping: bool,
        sweep_address: Word,
        /// The anchor of the next lookup.
        next_anchor: Word,
        /// The window without its first byte: the next key starts in one of its first K lanes.
        ahead: Word,
        /// A thermometer that says in which.
        further: Word,
    }
}

impl Request {
    pub fn mask(config: &Config, depth: usize) -> Request {
        Request {
            advance: true,
            tag: ones(tag_bits(config, depth)),
            code: ones(config.max_bits),
            epoch: ones(config.epoch_bits()),
            blank: true,
            sweeping: true,
            sweep_address: ones(config.slot_bits()),
            next_anchor: ones(config.max_bits),
            ahead: ones(8 * (depth + config.bytes_per_cycle - 1)),
            further: ones(config.bytes_per_cycle - 1),
        }
    }
}

#[derive(LogicBlock, Default)]
pub struct Way {
    pub clock: Signal<In, Clock>,
    pub request: Bus<In, Request>,
    /// The lookup counts: all its bytes belong to the current phrase.
    pub wanted: Signal<In, Bit>,
    pub insert: Signal<In, Bit>,
    pub hit: Signal<Out, Bit>,
    /// Zero without a hit.
    pub code: Bus<Out>,
    pub free: Signal<Out, Bit>,
    ram: Ram<Slot>,
    /// Where the slot on the RAM's output lives.
    address: Reg,
    previous_address: Reg,
    wrote: DFF<Bit>,
    /// The slot was written as it was read: it is taken, and the bank forwards its content.
    collided: Signal<Local, Bit>,
    current: Signal<Local, Bit>,
    candidates: Vec<Bus<Local>>,
    byte_hash: Bus<Local>,
    anchor_hash: Bus<Local>,
    next_address: Bus<Local>,
    byte_rows: Vec<Param>,
    anchor_rows: Vec<Param>,
    slot_bits: Param,
}

impl Way {
    pub fn new(config: &Config, depth: usize, way: usize) -> Self {
        let (mask, slot_bits) = (Request::mask(config, depth), config.slot_bits());
        let columns = hash::columns(config, depth, way);
        let rows =
            |columns: &[usize]| hash::rows(columns, slot_bits).into_iter().map(param).collect();
        Self {
            request: bundle(mask),
            code: bundle(mask.code),
            ram: Ram::new(slot_bits, Slot { tag: mask.tag, code: mask.code, epoch: mask.epoch }),
            address: reg(slot_bits),
            previous_address: reg(slot_bits),
            candidates: (0..config.bytes_per_cycle).map(|_| bus(slot_bits)).collect(),
            byte_hash: bus(slot_bits),
            anchor_hash: bus(slot_bits),
            next_address: bus(slot_bits),
            byte_rows: rows(&columns.bytes),
            anchor_rows: rows(&columns.anchor),
            slot_bits: param(slot_bits),
            ..Default::default()
        }
    }
}

impl Logic for Way {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, address, previous_address, wrote);
        clock!(self, clock, ram);

        self.collided.next =
            self.wrote.q.val() & (self.address.q.val() == self.previous_address.q.val());
        self.current.next = self.ram.read_data.val().epoch == self.request.val().epoch;
        self.free.next = self.request.val().blank | (!self.collided.val() & !self.current.val());
        self.hit.next = self.wanted.val()
            & !self.request.val().blank
            & !self.collided.val()
            & self.current.val()
            & (self.ram.read_data.val().tag == self.request.val().tag);
        self.code.next = 0.into();
        if self.hit.val() {
            self.code.next = self.ram.read_data.val().code;
        }

        // Every possible next position is hashed while the RAM is read; the hits only select.
        for lane in 0..self.candidates.len() {
            self.candidates[lane].next = 0.into();
            for i in 0..self.byte_rows.len() {
                self.candidates[lane].next = self.candidates[lane].val().replace_bit(
                    i,
                    ((self.request.val().ahead >> (8 * lane)) & self.byte_rows[i].val()).xor(),
                );
            }
        }
        self.byte_hash.next = self.candidates[0].val();
        for lane in 1..self.candidates.len() {
            if self.request.val().further.get_bit(lane - 1) {
                self.byte_hash.next = self.candidates[lane].val();
            }
        }
        self.anchor_hash.next = 0.into();
        for i in 0..self.anchor_rows.len() {
            self.anchor_hash.next = self.anchor_hash.val().replace_bit(
                i,
                ((self.request.val().next_anchor >> self.slot_bits.val())
                    & self.anchor_rows[i].val())
                .xor(),
            );
        }
        self.ram.read.next = self.request.val().advance;
        self.next_address.next =
            self.request.val().next_anchor ^ self.anchor_hash.val() ^ self.byte_hash.val();
        self.ram.read_address.next = self.next_address.val();

        self.ram.write.next = self.insert.val() | self.request.val().sweeping;
        self.ram.write_data.next.tag = self.request.val().tag;
        self.ram.write_data.next.code = self.request.val().code;
        self.ram.write_data.next.epoch = self.request.val().epoch;
        self.ram.write_address.next = self.address.q.val();
        if self.request.val().sweeping {
            self.ram.write_address.next = self.request.val().sweep_address;
        }

        if self.request.val().advance {
            self.address.d.next = self.next_address.val();
            self.previous_address.d.next = self.address.q.val();
            self.wrote.d.next = self.insert.val();
        }
    }
}
