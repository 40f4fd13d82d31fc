//! One bank of the CAM: the strings that extend an anchor code by a fixed number of bytes.
//!
//! The circuit reads a cycle early and forwards the write that it misses; the model reads in the
//! cycle that uses the data, and so checks that forwarding without repeating it.

use super::way::{Key, Slot, Way};
use lzwcore_hw::Config;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup {
    Hit(u16),
    /// A miss, with the first free way and the key's slot in it.
    Free {
        way: usize,
        address: usize,
    },
    Full,
}

pub struct Bank {
    ways: Vec<Way>,
    slot_bits: u32,
    key_mask: u32,
}

impl Bank {
    pub fn new(config: &Config, depth: usize) -> Bank {
        Bank {
            ways: (0..config.ways).map(|way| Way::new(config, depth, way)).collect(),
            slot_bits: config.slot_bits() as u32,
            key_mask: u32::MAX >> (32 - 8 * depth),
        }
    }

    #[inline(always)]
    pub fn lookup(&self, key: Key, epoch: u8) -> Lookup {
        let key = Key { bytes: key.bytes & self.key_mask, ..key };
        let anchor_high = (key.anchor >> self.slot_bits) as u8;
        for (index, way) in self.ways.iter().enumerate() {
            let address = way.address(key);
            let slot = &way.ram[address];
            // A key goes to its first free way, so it cannot be in any way after a free one.
            if slot.epoch != epoch {
                return Lookup::Free { way: index, address };
            }
            if (slot.bytes == key.bytes) & (slot.anchor_high == anchor_high) {
                return Lookup::Hit(slot.code);
            }
        }
        Lookup::Full
    }

    #[inline(always)]
    pub fn insert(&mut self, way: usize, address: usize, key: Key, code: u16, epoch: u8) {
        let anchor_high = (key.anchor >> self.slot_bits) as u8;
        self.ways[way].ram[address] =
            Slot { bytes: key.bytes & self.key_mask, code, anchor_high, epoch };
    }

    pub fn sweep(&mut self, address: usize) {
        self.ways.iter_mut().for_each(|way| way.ram[address].epoch = 0);
    }
}
