//! The linear hashes that spread keys over a way's slots.

use crate::config::Config;
use crate::kit::*;

/// For each key bit that one way hashes, the address bits that it flips.
pub struct Columns {
    /// The anchor's two high bits flip one bit each, since they are on the critical path.
    pub anchor: [usize; 2],
    /// Eight columns for each byte of the key.
    pub bytes: Vec<usize>,
}

/// A fixed sequence (SplitMix64), so that the Verilog never depends on a library's version.
pub struct Sequence(pub u64);

impl Sequence {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % limit as u64) as usize
    }

    /// The columns of one byte. Each bit flips one address bit of its own and up to `further` later ones
    /// in a random order, so no two values of the byte share a hash.
    pub fn byte_columns(&mut self, slot_bits: usize, further: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..slot_bits).collect();
        for last in (1..slot_bits).rev() {
            order.swap(last, self.below(last + 1));
        }
        let column = |bit: usize| {
            let (own, later) = (order[bit % slot_bits], &order[bit % slot_bits + 1..]);
            (0..later.len().min(further))
                .fold(1 << own, |column, _| column | 1 << later[self.below(later.len())])
        };
        (0..8).map(column).collect()
    }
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

/// For each of a hash's bits, the key bits that it is the parity of.
pub fn rows(columns: &[usize], bits: usize) -> Vec<Bus<Local>> {
    let row = |bit: usize| columns.iter().rfold(0, |row, column| row << 1 | column >> bit & 1);
    (0..bits).map(|bit| parameter(columns.len(), row(bit))).collect()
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
