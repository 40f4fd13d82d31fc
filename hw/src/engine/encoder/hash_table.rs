//! What the hash tables of both matchers have in common: their slots, and how their hashes are drawn.

use crate::kit::*;

record! {
    Slot {
        tag: Word,
        code: Word,
        /// The slot is in use only if this is the current epoch.
        epoch: Word,
    }
}

/// A fixed sequence (SplitMix64), so that the Verilog never depends on a library's version.
pub struct Sequence(pub u64);

impl Sequence {
    pub fn below(&mut self, limit: usize) -> usize {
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

/// For each of a hash's bits, the key bits that it is the parity of.
pub fn rows(columns: &[usize], bits: usize) -> Vec<Bus<Local>> {
    let row = |bit: usize| columns.iter().rfold(0, |row, column| row << 1 | column >> bit & 1);
    (0..bits).map(|bit| parameter(columns.len(), row(bit))).collect()
}
