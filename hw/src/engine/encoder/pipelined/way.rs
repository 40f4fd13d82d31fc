//! One way of the pipelined matcher.

use super::hash::{StringHash, Strings};
use crate::config::Config;
use crate::engine::encoder::hash_table::Slot;
use crate::kit::*;

record! {
    /// What every way of a bank is told in each cycle.
    Step {
        /// All stages move in this cycle.
        advance: bool,
        /// The dictionary is emptied in this step, which stores nothing.
        expires: bool,
        /// The dictionary was emptied in the last step.
        expired: bool,
        /// The number of the current dictionary.
        epoch: Word,
        /// The code of the parent of the string to store.
        parent: Word,
        /// The code of the string to store.
        code: Word,
        /// The newest bytes, for the hash.
        bytes: Word,
        /// A phrase ends in this step, so the next longer string has three bytes.
        restarts: bool,
        /// The slot on the RAM's output is for a byte of a packet.
        is_wanted: bool,
        /// The parent's code of the string being compared.
        anchor: Word,
    }
}

impl Step {
    pub fn mask(config: &Config, strings: Strings) -> Step {
        let is_longer = strings == Strings::Longer;
        let parent = ones(if is_longer { config.max_bits } else { 8 });
        Step {
            advance: true,
            expires: true,
            expired: true,
            epoch: ones(config.epoch_bits()),
            parent,
            code: ones(config.max_bits),
            bytes: ones(8 * strings as usize),
            restarts: is_longer,
            is_wanted: true,
            anchor: parent,
        }
    }
}

block! {
    /// A block RAM, its hash and its comparator. A lookup takes a step each to address the RAM, to move the
    /// slot into a register, and to compare. If it misses, its string is stored one step after that, or a pair two.
    ///
    /// A slot's tag is its parent's code, and a slot is in use only if it has the current epoch. A step that
    /// ends an epoch stamps the slot of that number, so every slot is erased before its epoch returns.
    ///
    /// Two hazards make a slot look free that is not. A read that collides with a write to its slot gives
    /// nonsense. And a later write can overtake a lookup that has already read its slot. Each marks
    /// the slot as taken, in whichever stage its lookup is.
    pub struct PipelinedWay(config: &Config, strings: Strings, way: usize) {
        pub clock: Signal<In, Clock>,
        pub step: Bus<In, Step> = bundle(mask),
        /// Writes the string of the last stage into its slot.
        pub insert: Signal<In, Bit>,
        pub hit: Signal<Out, Bit>,
        /// The code of the entry that hit, or zero.
        pub code: Bus<Out> = bundle(mask.code),
        /// The slot of the string in the last stage is free.
        pub free: Signal<Out, Bit>,
        hash: StringHash = StringHash::new(config, strings, way),
        ram: Ram<Slot> = Ram::new(slot_bits, slot),
        /// The address of the slot on the RAM's output.
        read_address: Reg = reg(slot_bits),
        /// The address of the slot being compared.
        compared_address: Reg = reg(slot_bits),
        /// The address of the pair whose answer is held for the decision.
        held_address: Reg = reg(if is_pair { slot_bits } else { 0 }),
        /// The address of the string in the last stage.
        stored_address: Reg = reg(slot_bits),
        /// The address that the last step wrote, if `wrote` is set.
        written_address: Reg = reg(slot_bits),
        wrote: DFF<Bit>,
        slot: Reg<Slot> = bundle_reg(Slot { epoch: Word(0), ..slot }),
        /// For each two bits of the compared slot's epoch, whether they equal the current epoch's. The RAM's
        /// output comes too late in its cycle for a whole comparison.
        same_epoch: Reg = reg(epoch_parts),
        /// The compared slot may hit: it is wanted, it is of this dictionary, and its read did not collide.
        is_sound: DFF<Bit>,
        /// A hazard has taken the slot being compared.
        compared_is_taken: DFF<Bit>,
        /// The slot at `held_address` is in use.
        held_is_taken: Reg = reg(usize::from(is_pair)),
        /// The slot at `stored_address` is in use.
        stored_is_taken: DFF<Bit>,
        /// The slot on the RAM's output was written as it was read.
        collided: Signal<Local, Bit>,
        /// The compared slot holds an entry of this dictionary.
        is_current: Signal<Local, Bit>,
        /// The write of this step overtakes the lookup on the RAM's output.
        overtakes_read: Signal<Local, Bit>,
        epoch_differences: Bus<Local> = bundle(mask.epoch),
        same: Bus<Local> = bus(epoch_parts),
        whole_epoch: Param = constant(ones(epoch_parts)),
        is_pair: Param<Bit> = flag(is_pair),
        _epoch_parts: usize = epoch_parts,
    } where {
        let (mask, slot_bits) = (Step::mask(config, strings), config.slot_bits());
        let slot = Slot { tag: mask.parent, code: mask.code, epoch: mask.epoch };
        let is_pair = strings == Strings::Pairs;
        let epoch_parts = config.epoch_bits().div_ceil(2);
    }
}

impl Logic for PipelinedWay {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, read_address, compared_address, held_address, stored_address);
        dff_setup!(self, clock, written_address, wrote, slot, same_epoch, is_sound);
        dff_setup!(self, clock, compared_is_taken, held_is_taken, stored_is_taken);
        clock!(self, clock, hash, ram);
        self.hash.advance.next = self.step.val().advance;
        self.hash.bytes.next = self.step.val().bytes;
        self.hash.restarts.next = self.step.val().restarts;
        self.hash.parent.next = self.read_address.q.val();
        self.ram.read.next = self.step.val().advance;
        self.ram.read_address.next = self.hash.address.val();

        self.collided.next =
            self.wrote.q.val() & (self.read_address.q.val() == self.written_address.q.val());
        self.overtakes_read.next =
            self.insert.val() & (self.read_address.q.val() == self.stored_address.q.val());
        self.epoch_differences.next = self.ram.read_data.val().epoch ^ self.step.val().epoch;
        self.same.next = 0.into();
        for i in 0..self._epoch_parts {
            self.same.next = self
                .same
                .val()
                .replace_bit(i, !self.epoch_differences.val().get_bits::<2>(2 * i).any());
        }
        self.is_current.next =
            self.is_sound.q.val() & (self.same_epoch.q.val() == self.whole_epoch.val());
        self.hit.next = self.is_current.val() & (self.slot.q.val().tag == self.step.val().anchor);
        self.code.next = 0.into();
        if self.hit.val() {
            self.code.next = self.slot.q.val().code;
        }

        // A stall only repeats the write, and no read sees that.
        self.free.next = !self.stored_is_taken.q.val();
        self.ram.write.next = self.insert.val() | self.step.val().expires;
        self.ram.write_data.next.tag = self.step.val().parent;
        self.ram.write_data.next.code = self.step.val().code;
        self.ram.write_data.next.epoch = self.step.val().epoch;
        self.ram.write_address.next = self.stored_address.q.val();
        if self.step.val().expires {
            self.ram.write_address.next = self.step.val().epoch;
        }

        if self.step.val().advance {
            self.read_address.d.next = self.hash.address.val();
            self.compared_address.d.next = self.read_address.q.val();
            self.written_address.d.next = self.stored_address.q.val();
            self.wrote.d.next = self.insert.val();
            self.slot.d.next = self.ram.read_data.val();
            self.same_epoch.d.next = self.same.val();
            self.is_sound.d.next = self.step.val().is_wanted
                & !self.collided.val()
                & !self.step.val().expires
                & !self.step.val().expired;
            self.compared_is_taken.d.next =
                !self.step.val().expires & (self.collided.val() | self.overtakes_read.val());
            if self.is_pair.val() {
                self.held_address.d.next = self.compared_address.q.val();
                self.stored_address.d.next = self.held_address.q.val();
                self.held_is_taken.d.next = (!self.step.val().expires
                    & (self.compared_is_taken.q.val()
                        | self.is_current.val()
                        | (self.insert.val()
                            & (self.compared_address.q.val() == self.stored_address.q.val()))))
                .into();
                self.stored_is_taken.d.next = !self.step.val().expires
                    & (self.held_is_taken.q.val().any()
                        | (self.insert.val()
                            & (self.held_address.q.val() == self.stored_address.q.val())));
            } else {
                // The lookup right behind a stored string is a pair's, so no write overtakes this stage.
                self.stored_address.d.next = self.compared_address.q.val();
                self.stored_is_taken.d.next = !self.step.val().expires
                    & (self.compared_is_taken.q.val() | self.is_current.val());
            }
        }
    }
}
