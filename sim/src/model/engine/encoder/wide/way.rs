//! The hash of one way of the CAM.

use lzwcore_hw::Config;
use lzwcore_hw::engine::encoder::wide::hash::{self, Columns};

/// An anchor code and the bytes after it, the first in the low byte lane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Key {
    pub anchor: u16,
    pub bytes: u32,
}

pub struct Way {
    columns: Columns,
    slot_bits: usize,
}

fn hash_of(value: usize, columns: &[usize]) -> usize {
    columns.iter().enumerate().fold(0, |hash, (bit, column)| hash ^ (column * (value >> bit & 1)))
}

impl Way {
    pub fn new(config: &Config, depth: usize, way: usize) -> Way {
        Way { columns: hash::columns(config, depth, way), slot_bits: config.slot_bits() }
    }

    pub fn address(&self, key: Key) -> usize {
        let anchor = usize::from(key.anchor);
        let Columns { anchor: high_columns, bytes } = &self.columns;
        (anchor % (1 << self.slot_bits))
            ^ hash_of(anchor >> self.slot_bits, high_columns)
            ^ hash_of(key.bytes as usize, bytes)
    }
}
