//! One bank of the CAM: the strings that extend an anchor code by a fixed number of bytes.
//!
//! The circuit reads a cycle early and forwards the write that it misses; the model reads in the
//! cycle that uses the data, and so checks that forwarding without repeating it. In the same way it
//! empties itself at once, and so checks the circuit's epochs and sweeps.

use super::way::{Key, Way};
use lzwcore_hw::Config;

/// From the top, a slot has its generation, the anchor's two high bits, the bytes and the code.
const GENERATION_SHIFT: u32 = 50;
const CODE_BITS: u32 = 16;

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
    /// Only a slot of this generation is in use. It is in place for a slot, and never zero.
    generation: u64,
    slot_bits: u32,
    key_mask: u32,
}

impl Bank {
    pub fn new(config: &Config, depth: usize) -> Bank {
        Bank {
            ways: (0..config.ways).map(|way| Way::new(config, depth, way)).collect(),
            generation: 1 << GENERATION_SHIFT,
            slot_bits: config.slot_bits() as u32,
            key_mask: u32::MAX >> (32 - 8 * depth),
        }
    }

    /// The slot that holds `key`, without its code.
    #[inline(always)]
    fn tag(&self, key: Key) -> u64 {
        let anchor_high = u64::from(key.anchor >> self.slot_bits);
        self.generation | (anchor_high << 32 | u64::from(key.bytes & self.key_mask)) << CODE_BITS
    }

    #[inline(always)]
    pub fn lookup(&self, key: Key) -> Lookup {
        let tag = self.tag(key);
        for (index, way) in self.ways.iter().enumerate() {
            let address = way.address(key);
            let difference = way.ram[address] ^ tag;
            if difference >> CODE_BITS == 0 {
                return Lookup::Hit(difference as u16);
            }
            // A key goes to its first free way, so it cannot be in any way after a free one.
            if difference >> GENERATION_SHIFT != 0 {
                return Lookup::Free { way: index, address };
            }
        }
        Lookup::Full
    }

    /// For a bank that erases entries, and so may have a key after a free way. A `busy` way is not free.
    #[inline(always)]
    pub fn lookup_among_holes(&self, key: Key, busy: Option<usize>) -> Lookup {
        let (tag, mut miss) = (self.tag(key), Lookup::Full);
        for (index, way) in self.ways.iter().enumerate() {
            let address = way.address(key);
            let difference = way.ram[address] ^ tag;
            if difference >> CODE_BITS == 0 {
                return Lookup::Hit(difference as u16);
            } else if miss == Lookup::Full
                && difference >> GENERATION_SHIFT != 0
                && busy != Some(index)
            {
                miss = Lookup::Free { way: index, address };
            }
        }
        miss
    }

    #[inline(always)]
    pub fn erase(&mut self, way: usize, address: usize) {
        self.ways[way].ram[address] = 0;
    }

    #[inline(always)]
    pub fn insert(&mut self, way: usize, address: usize, key: Key, code: u16) {
        self.ways[way].ram[address] = self.tag(key) | u64::from(code);
    }

    pub fn empty(&mut self) {
        self.generation = self.generation.checked_add(1 << GENERATION_SHIFT).unwrap_or_else(|| {
            self.ways.iter_mut().for_each(|way| way.ram.fill(0));
            1 << GENERATION_SHIFT
        });
    }
}
