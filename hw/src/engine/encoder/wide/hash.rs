//! The linear hashes that spread keys over a way's slots.

use crate::config::Config;
use crate::engine::encoder::hash_table::{Sequence, rows};
use crate::kit::*;

/// For each key bit that one way hashes, the address bits that it flips.
pub struct Columns {
    /// The anchor's two high bits flip one bit each, since they are on the critical path.
    pub anchor: [usize; 2],
    /// Eight columns for each byte of the key.
    pub bytes: Vec<usize>,
}

/// The hash of one way of the bank that is keyed by `depth` bytes.
pub fn columns(config: &Config, depth: usize, way: usize) -> Columns {
    let slot_bits = config.slot_bits();
    let mut sequence = Sequence((depth * 256 + way) as u64);
    let first = sequence.below(slot_bits);
    let second = (first + 1 + sequence.below(slot_bits - 1)) % slot_bits;
    let bytes = (0..depth).flat_map(|_| sequence.byte_columns(slot_bits, 2)).collect();
    Columns { anchor: [1 << first, 1 << second], bytes }
}

block! {
    /// The slot of the next key: the low bits of its anchor code XOR a hash of the rest. The rest is
    /// stored as the tag, so address and tag together are the whole key and a hit is exact. It has no
    /// register.
    pub struct Hash(config: &Config, depth: usize, way: usize) {
        pub anchor: Bus<In> = bus(config.max_bits),
        /// The window's bytes. The key starts in one of the first K byte lanes.
        pub ahead: Bus<In> = bus(8 * (depth + byte_lanes - 1)),
        /// The byte lane in which the key starts, as a thermometer code.
        pub extra_bytes: Bus<In> = bus(byte_lanes - 1),
        pub address: Bus<Out> = bus(slot_bits),
        candidates: Vec<Bus<Local>> = (0..byte_lanes).map(|_| bus(slot_bits)).collect(),
        byte_hash: Bus<Local> = bus(slot_bits),
        anchor_hash: Bus<Local> = bus(slot_bits),
        flips: Vec<Bus<Local>> = vec![bus(slot_bits), bus(slot_bits)],
        /// For each bit of the hash, the key bits that it is the parity of.
        row: Vec<Bus<Local>> = rows(&columns.bytes, slot_bits),
        /// For each high bit of the anchor, the bit of the hash that it flips.
        column: Vec<Bus<Local>> = columns.anchor.map(|column| parameter(slot_bits, column)).into(),
        slot_bits: Param = param(slot_bits),
    } where {
        let columns = columns(config, depth, way);
        let slot_bits = config.slot_bits();
        let byte_lanes = config.bytes_per_cycle;
    }
}

impl Logic for Hash {
    #[hdl_gen]
    fn update(&mut self) {
        // Every possible next position is hashed while the RAM is read; the hits only select.
        for byte_lane in 0..self.candidates.len() {
            self.candidates[byte_lane].next = 0.into();
            for i in 0..self.row.len() {
                self.candidates[byte_lane].next = self.candidates[byte_lane].val().replace_bit(
                    i,
                    ((self.ahead.val() >> (8 * byte_lane)) & self.row[i].val()).xor(),
                );
            }
        }
        self.byte_hash.next = self.candidates[0].val();
        for byte_lane in 1..self.candidates.len() {
            if self.extra_bytes.val().get_bit(byte_lane - 1) {
                self.byte_hash.next = self.candidates[byte_lane].val();
            }
        }

        self.anchor_hash.next = 0.into();
        for i in 0..self.column.len() {
            self.flips[i].next = 0.into();
            if (self.anchor.val() >> self.slot_bits.val()).get_bit(i) {
                self.flips[i].next = self.column[i].val();
            }
            self.anchor_hash.next = self.anchor_hash.val() ^ self.flips[i].val();
        }
        self.address.next = self.anchor.val() ^ self.anchor_hash.val() ^ self.byte_hash.val();
    }
}
