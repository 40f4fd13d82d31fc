//! One way of the line-rate matcher.

use super::hash::{StringHash, Strings};
use crate::config::Config;
use crate::engine::encoder::way::Slot;
use crate::kit::*;

record! {
    /// What every way of a bank is told in each cycle.
    Step {
        advance: bool,
        /// The dictionary is emptied in this step, which stores nothing.
        expires: bool,
        /// The dictionary was emptied in the last step.
        expired: bool,
        epoch: Word,
        /// The entry to store: its parent's code, and its own.
        parent: Word,
        code: Word,
        /// The newest bytes, for the hash.
        bytes: Word,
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
    /// A block RAM, its hash and its comparator. A lookup takes a step each to address the RAM, to move
    /// the slot into a register, and to compare. It may be stored one step later, or for a pair two.
    ///
    /// A slot's tag is its parent's code, and it is in use only if it has the current epoch. A step that
    /// ends an epoch stamps the slot of that number, so every slot is erased before its epoch returns.
    pub struct PipelinedWay(config: &Config, strings: Strings, way: usize) {
        pub clock: Signal<In, Clock>,
        pub step: Bus<In, Step> = bundle(mask),
        /// Stores the oldest lookup's string. Allowed only with `free`.
        pub insert: Signal<In, Bit>,
        pub hit: Signal<Out, Bit>,
        /// The code of the entry that hit, or zero.
        pub code: Bus<Out> = bundle(mask.code),
        /// The oldest lookup's slot is free.
        pub free: Signal<Out, Bit>,
        hash: StringHash = StringHash::new(config, strings, way),
        ram: Ram<Slot> = Ram::new(slot_bits, slot),
        /// The address of each lookup under way, the newest first.
        address: Vec<Reg> = (0..=stages).map(|_| reg(slot_bits)).collect(),
        written_address: Reg = reg(slot_bits),
        wrote: DFF<Bit>,
        slot: Reg<Slot> = bundle_reg(Slot { epoch: Word(0), ..slot }),
        /// For each two bits of the slot's epoch, whether they are current. The RAM leaves time for
        /// no more.
        same_epoch: Reg = reg(epoch_pairs),
        /// The slot may hit: it is wanted, of this dictionary, and was not written as it was read.
        is_sound: DFF<Bit>,
        /// For each lookup past the RAM, whether its slot is known to be in use.
        taken: Reg = reg(stages),
        collided: Signal<Local, Bit>,
        is_current: Signal<Local, Bit>,
        differences: Bus<Local> = bundle(mask.epoch),
        same: Bus<Local> = bus(epoch_pairs),
        overtaken: Bus<Local> = bus(stages),
        found: Bus<Local> = bus(2),
        oldest: Bus<Local> = bus(slot_bits),
        all_pairs: Param = constant(ones(epoch_pairs)),
        last_stage: Param = param(stages - 1),
        _epoch_pairs: usize = epoch_pairs,
        // The lookup right behind a longer string that is stored is a pair's.
        _overtaken_stages: usize = if strings == Strings::Pairs { stages } else { 1 },
    } where {
        let (mask, slot_bits) = (Step::mask(config, strings), config.slot_bits());
        let slot = Slot { tag: mask.parent, code: mask.code, epoch: mask.epoch };
        let stages = if strings == Strings::Pairs { 3 } else { 2 };
        let epoch_pairs = config.epoch_bits().div_ceil(2);
    }
}

impl Logic for PipelinedWay {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, written_address, wrote, slot, same_epoch, is_sound, taken);
        clock!(self, clock, hash, ram);
        self.hash.advance.next = self.step.val().advance;
        self.hash.bytes.next = self.step.val().bytes;
        self.hash.restarts.next = self.step.val().restarts;
        self.hash.parent.next = self.address[0].q.val();
        self.ram.read.next = self.step.val().advance;
        self.ram.read_address.next = self.hash.address.val();
        self.oldest.next = self.hash.address.val();
        for i in 0..self.address.len() {
            self.address[i].clock.next = self.clock.val();
            self.address[i].d.next = self.address[i].q.val();
            if self.step.val().advance {
                self.address[i].d.next = self.oldest.val();
            }
            self.oldest.next = self.address[i].q.val();
        }

        self.collided.next =
            self.wrote.q.val() & (self.address[0].q.val() == self.written_address.q.val());
        self.differences.next = self.ram.read_data.val().epoch ^ self.step.val().epoch;
        self.same.next = 0.into();
        for i in 0..self._epoch_pairs {
            self.same.next =
                self.same.val().replace_bit(i, !self.differences.val().get_bits::<2>(2 * i).any());
        }
        self.is_current.next =
            self.is_sound.q.val() & (self.same_epoch.q.val() == self.all_pairs.val());
        self.hit.next = self.is_current.val() & (self.slot.q.val().tag == self.step.val().anchor);
        self.code.next = 0.into();
        if self.hit.val() {
            self.code.next = self.slot.q.val().code;
        }

        // A stall only repeats the write, and no read sees that.
        self.free.next = !(self.taken.q.val() >> self.last_stage.val()).any();
        self.ram.write.next = self.insert.val() | self.step.val().expires;
        self.ram.write_data.next.tag = self.step.val().parent;
        self.ram.write_data.next.code = self.step.val().code;
        self.ram.write_data.next.epoch = self.step.val().epoch;
        self.ram.write_address.next = self.oldest.val();
        if self.step.val().expires {
            self.ram.write_address.next = self.step.val().epoch;
        }

        // A lookup under way has read its slot before this write reaches it.
        self.overtaken.next = 0.into();
        for i in 0..self._overtaken_stages {
            self.overtaken.next = self
                .overtaken
                .val()
                .replace_bit(i, self.insert.val() & (self.address[i].q.val() == self.oldest.val()));
        }
        self.found.next = self.collided.val().into();
        self.found.next = self.found.val().replace_bit(1, self.is_current.val());
        if self.step.val().advance {
            self.written_address.d.next = self.oldest.val();
            self.wrote.d.next = self.insert.val();
            self.slot.d.next = self.ram.read_data.val();
            self.same_epoch.d.next = self.same.val();
            self.is_sound.d.next = self.step.val().is_wanted
                & !self.collided.val()
                & !self.step.val().expires
                & !self.step.val().expired;
            self.taken.d.next = self.overtaken.val() | self.found.val() | (self.taken.q.val() << 1);
            if self.step.val().expires {
                self.taken.d.next = 0.into();
            }
        }
    }
}
