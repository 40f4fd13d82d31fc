//! One way of the CAM: a RAM and its hash.

use lzwcore_hw::Config;
use lzwcore_hw::engine::encoder::hash;

/// An anchor code and the bytes after it, the first in the low lane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Key {
    pub anchor: u16,
    pub bytes: u32,
}

pub struct Way {
    pub ram: Vec<u64>,
    /// The hash of each value of each byte lane, and of the anchor's high bits.
    byte_hash: [[u16; 256]; 4],
    anchor_hash: [u16; 4],
    depth: usize,
    slot_bits: u32,
}

fn hash_of(value: usize, columns: &[usize]) -> u16 {
    let flipped = columns.iter().enumerate().filter(|(bit, _)| value >> bit & 1 == 1);
    flipped.fold(0, |hash, (_, column)| hash ^ *column as u16)
}

impl Way {
    pub fn new(config: &Config, depth: usize, way: usize) -> Way {
        let columns = hash::columns(config, depth, way);
        let lane_columns = |lane: usize| columns.bytes.chunks(8).nth(lane).unwrap_or_default();
        Way {
            depth,
            slot_bits: config.slot_bits() as u32,
            ram: vec![0; 1 << config.slot_bits()],
            byte_hash: std::array::from_fn(|lane| {
                std::array::from_fn(|byte| hash_of(byte, lane_columns(lane)))
            }),
            anchor_hash: std::array::from_fn(|high| hash_of(high, &columns.anchor)),
        }
    }

    #[inline(always)]
    pub fn address(&self, key: Key) -> usize {
        let lane = |lane: usize| self.byte_hash[lane][usize::from(key.bytes.to_le_bytes()[lane])];
        let hash = if self.depth == 1 { lane(0) } else { lane(0) ^ lane(1) ^ lane(2) ^ lane(3) };
        usize::from(
            key.anchor ^ self.anchor_hash[usize::from(key.anchor >> self.slot_bits) & 3] ^ hash,
        ) & (self.ram.len() - 1)
    }
}
