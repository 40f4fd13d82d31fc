//! One way of the CAM.

use super::hash::Hash;
use crate::config::Config;
use crate::engine::encoder::hash_table::Slot;
use crate::kit::*;

/// The part of a key that the address does not hold: the anchor's two high bits, then the bytes.
pub fn tag_bits(config: &Config, depth: usize) -> usize {
    config.max_bits - config.slot_bits() + 8 * depth
}

/// The bits that number all ways of all banks from one. Only a CAM that erases entries needs any.
pub fn way_number_bits(config: &Config) -> usize {
    if config.recycles() { bit_length(config.bytes_per_cycle * config.ways) } else { 0 }
}

/// An entry's location is the number of its way, above its slot.
pub fn location_bits(config: &Config) -> usize {
    if config.recycles() { way_number_bits(config) + config.slot_bits() } else { 0 }
}

record! {
    /// What a way holds for the key being looked up.
    Probe {
        hit: bool,
        free: bool,
        /// Counts only with `hit`.
        code: Word,
    }
}

impl Probe {
    pub fn mask(config: &Config) -> Probe {
        Probe { hit: true, free: true, code: ones(config.max_bits) }
    }
}

record! {
    /// What every way of a bank is told in each cycle.
    Request {
        advance: bool,
        /// The key being looked up now, without its address bits.
        tag: Word,
        /// The code to store with that key.
        code: Word,
        epoch: Word,
        /// The dictionary is empty, and the RAM's output is from before the sweep.
        just_swept: bool,
        sweeping: bool,
        /// The slot to erase: in every way while sweeping, and else in the way that has the number
        /// `victim`.
        sweep_address: Word,
        victim: Word,
        /// The anchor of the next lookup.
        next_anchor: Word,
        /// The window without its first byte: the next key starts in one of its first K byte lanes.
        ahead: Word,
        /// The byte lane of `ahead` in which the next key starts, as a thermometer code.
        extra_bytes: Word,
    }
}

impl Request {
    pub fn mask(config: &Config, depth: usize) -> Request {
        Request {
            advance: true,
            tag: ones(tag_bits(config, depth)),
            code: ones(config.max_bits),
            epoch: ones(config.epoch_bits()),
            just_swept: true,
            sweeping: true,
            sweep_address: ones(config.slot_bits()),
            victim: ones(way_number_bits(config)),
            next_anchor: ones(config.max_bits),
            ahead: ones(8 * (depth + config.bytes_per_cycle - 1)),
            extra_bytes: ones(config.bytes_per_cycle - 1),
        }
    }
}

block! {
    /// A block RAM, its hash and its comparator. A step reads the slot of the next key, and may write
    /// that of the current one.
    pub struct Way(config: &Config, depth: usize, way: usize) {
        pub clock: Signal<In, Clock>,
        pub request: Bus<In, Request> = bundle(mask),
        /// The lookup counts: all its bytes belong to the current phrase.
        pub wanted: Signal<In, Bit>,
        pub insert: Signal<In, Bit>,
        pub hit: Signal<Out, Bit>,
        /// The code of the entry that hit, or zero.
        pub code: Bus<Out> = bundle(mask.code),
        pub free: Signal<Out, Bit>,
        /// The location of the entry that was stored here in the last step, or zero.
        pub location: Bus<Out> = bus(location_bits(config)),
        ram: Ram<Slot> =
            Ram::new(slot_bits, Slot { tag: mask.tag, code: mask.code, epoch: mask.epoch }),
        /// Where the slot on the RAM's output lives.
        address: Reg = reg(slot_bits),
        previous_address: Reg = reg(slot_bits),
        wrote: DFF<Bit>,
        /// The slot was written as it was read: it is taken, and the bank forwards its content.
        collided: Signal<Local, Bit>,
        current: Signal<Local, Bit>,
        hash: Hash = Hash::new(config, depth, way),
        probe: Bus<Local, Probe> = bundle(Probe::mask(config)),
        lookup_register: Reg<Probe> = bundle_reg(if config.has_lookup_register() {
            Probe::mask(config)
        } else {
            Probe::default()
        }),
        /// `hit`, `code` and `free` come from a lookup register, a cycle later.
        has_lookup_register: Param<Bit> = flag(config.has_lookup_register()),
        /// This step erases a slot of this way, so the write port is not free to store a string.
        evicts: Signal<Local, Bit>,
        evicted: Reg = reg(config.recycles().into()),
        recycles: Param<Bit> = flag(config.recycles()),
        number: Bus<Local> =
            parameter(way_number_bits(config), (depth - 1) * config.ways + way + 1),
        slot_bits: Param = param(slot_bits),
    } where {
        let mask = Request::mask(config, depth);
        let slot_bits = config.slot_bits();
    }
}

impl Logic for Way {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, address, previous_address, wrote, evicted, lookup_register);
        clock!(self, clock, ram);

        // Right after a sweep, the slot on the output was read before it.
        self.collided.next =
            self.wrote.q.val() & (self.address.q.val() == self.previous_address.q.val());
        self.current.next = self.ram.read_data.val().epoch == self.request.val().epoch;
        self.probe.next.code = self.ram.read_data.val().code;
        self.probe.next.free =
            self.request.val().just_swept | (!self.collided.val() & !self.current.val());
        self.probe.next.hit = self.wanted.val()
            & !self.request.val().just_swept
            & !self.collided.val()
            & self.current.val()
            & (self.ram.read_data.val().tag == self.request.val().tag);
        self.evicts.next = self.recycles.val() & (self.request.val().victim == self.number.val());
        self.location.next = 0.into();
        if self.recycles.val() {
            self.probe.next.free = !self.evicts.val()
                & (self.probe.val().free | (self.collided.val() & self.evicted.q.val().any()));
            self.probe.next.hit = self.probe.val().hit
                & !(self.evicts.val() & (self.address.q.val() == self.request.val().sweep_address));
            if self.wrote.q.val() & !self.evicted.q.val().any() {
                self.location.next =
                    (self.number.val() << self.slot_bits.val()) | self.previous_address.q.val();
            }
        }
        // All that the probe depends on holds from one step to the next.
        self.lookup_register.d.next = self.probe.val();
        if self.has_lookup_register.val() {
            self.probe.next = self.lookup_register.q.val();
        }
        self.hit.next = self.probe.val().hit;
        self.free.next = self.probe.val().free;
        self.code.next = 0.into();
        if self.hit.val() {
            self.code.next = self.probe.val().code;
        }

        self.hash.anchor.next = self.request.val().next_anchor;
        self.hash.ahead.next = self.request.val().ahead;
        self.hash.extra_bytes.next = self.request.val().extra_bytes;
        self.ram.read.next = self.request.val().advance;
        self.ram.read_address.next = self.hash.address.val();

        // During a sweep the epoch is zero, so any tag will do.
        self.ram.write.next = self.insert.val() | self.request.val().sweeping;
        self.ram.write_data.next.tag = self.request.val().tag;
        self.ram.write_data.next.code = self.request.val().code;
        self.ram.write_data.next.epoch = self.request.val().epoch;
        self.ram.write_address.next = self.address.q.val();
        if self.request.val().sweeping {
            self.ram.write_address.next = self.request.val().sweep_address;
        }

        if self.request.val().advance {
            self.address.d.next = self.hash.address.val();
            self.previous_address.d.next = self.address.q.val();
            self.wrote.d.next = self.insert.val();
            self.evicted.d.next = self.evicts.val().into();
        }
        if self.recycles.val() & self.evicts.val() {
            self.ram.write.next = true;
            self.ram.write_address.next = self.request.val().sweep_address;
            self.ram.write_data.next.epoch = 0.into();
            if self.request.val().advance {
                self.previous_address.d.next = self.request.val().sweep_address;
                self.wrote.d.next = true;
            }
        }
    }
}
