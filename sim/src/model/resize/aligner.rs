//! Moves a packet's bytes to other byte lanes.

use super::sized_beat::low_bits;

/// The aligner holds the bytes that have passed the top byte lane.
#[derive(Default)]
pub struct Aligner {
    held: u128,
    held_bytes: u32,
}

impl Aligner {
    /// Moves the low `size` bytes of `data` up by `shift`. Returns a word of `lanes`, and the byte
    /// lane after its last byte, which is 0 if it has none.
    #[inline(always)]
    pub fn step(&mut self, data: u128, size: u32, shift: u32, byte_lanes: u32) -> (u128, u32) {
        let data = data & low_bits(8 * size);
        let word = self.held | data << (8 * shift) & low_bits(8 * byte_lanes);
        let end = if size > 0 { byte_lanes.min(shift + size) } else { self.held_bytes };
        self.held = data.unbounded_shr(8 * (byte_lanes - shift));
        self.held_bytes = (shift + size).saturating_sub(byte_lanes);
        (word, end)
    }
}
