//! Wide pieces as narrow beats.

use super::piece::Piece;
use crate::model::engine::interface::Beat;

pub struct Slicer {
    /// The bits of the piece on offer that have gone.
    sent: u32,
    beat_bits: u32,
    piece_bits: u32,
}

impl Slicer {
    pub fn new(piece_bytes: usize, beat_bytes: usize) -> Slicer {
        Slicer { sent: 0, beat_bits: 8 * beat_bytes as u32, piece_bits: 8 * piece_bytes as u32 }
    }

    pub fn reset(&mut self) {
        self.sent = 0;
    }

    /// A cycle in which a beat is taken. Returns it, and whether `piece` is used up.
    #[inline(always)]
    pub fn step(&mut self, piece: &Piece) -> (Beat, bool) {
        let left = u32::from(piece.bits) - self.sent;
        let last = piece.last && left < self.beat_bits;
        let beat = Beat {
            data: (piece.data >> (self.sent % 128)) & super::piece::low_bits(self.beat_bits),
            keep: ((1_u32 << (left.min(self.beat_bits) / 8)) - 1) as u16,
            last,
            fault: if last { piece.fault } else { 0 },
            spare_bits: 0,
        };
        let is_used_up = last || (!piece.last && self.sent + self.beat_bits == self.piece_bits);
        self.sent = if is_used_up { 0 } else { self.sent + self.beat_bits };
        (beat, is_used_up)
    }
}
