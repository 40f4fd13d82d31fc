//! Moves a packet's bytes to other lanes.

use super::piece::low_bits;

/// It holds the bytes that have passed the top lane.
#[derive(Default)]
pub struct Aligner {
    held: u128,
    held_bytes: u32,
}

impl Aligner {
    /// Moves the low `size` bytes of `data` up by `shift`. Returns a word of `lanes`, and the lane after
    /// its last byte, which is 0 if it has none.
    #[inline(always)]
    pub fn step(&mut self, data: u128, size: u32, shift: u32, lanes: u32) -> (u128, u32) {
        let data = data & low_bits(8 * size);
        let word = self.held | data << (8 * shift) & low_bits(8 * lanes);
        let end = if size > 0 { lanes.min(shift + size) } else { self.held_bytes };
        self.held = data.unbounded_shr(8 * (lanes - shift));
        self.held_bytes = (shift + size).saturating_sub(lanes);
        (word, end)
    }
}
