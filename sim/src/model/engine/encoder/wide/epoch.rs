//! The stamp that marks a slot as in use, and the sweep for when the stamps run out.

use lzwcore_hw::Config;

pub struct Epoch {
    stamp: u8,
    busy: bool,
    cursor: usize,
    last_stamp: u8,
    slots: usize,
}

impl Epoch {
    pub fn new(config: &Config) -> Epoch {
        let last_stamp = u8::MAX >> (8 - config.epoch_bits());
        Epoch { stamp: 0, busy: true, cursor: 0, last_stamp, slots: 1 << config.slot_bits() }
    }

    #[inline(always)]
    pub fn epoch(&self) -> u8 {
        self.stamp
    }

    /// The slot that this cycle erases in every way.
    #[inline(always)]
    pub fn sweep_address(&self) -> Option<usize> {
        self.busy.then_some(self.cursor)
    }

    pub fn skip_sweep(&mut self) {
        self.stamp = 1;
        self.busy = false;
        self.cursor = 0;
    }

    #[inline(always)]
    pub fn step(&mut self, expire: bool) {
        if self.busy {
            self.cursor = (self.cursor + 1) % self.slots;
            self.busy = self.cursor != 0;
            self.stamp = (!self.busy).into();
        } else if expire {
            self.busy = self.stamp == self.last_stamp;
            self.stamp = if self.busy { 0 } else { self.stamp + 1 };
        }
    }
}
