//! Wide pieces as narrow beats.

use super::piece::Piece;
use crate::model::engine::interface::{Beat, NarrowBeat};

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
            job: piece.job,
        };
        let is_used_up = last || (!piece.last && self.sent + self.beat_bits == self.piece_bits);
        self.sent = if is_used_up { 0 } else { self.sent + self.beat_bits };
        (beat, is_used_up)
    }

    /// The same for a piece that is not a packet's last, and beats of K bytes, up to four.
    #[inline(always)]
    pub fn step_within_packet<const K: usize>(&mut self, piece: &Piece) -> (NarrowBeat, bool) {
        let at = self.sent as usize / 8 % 16 / K * K;
        let mut bytes = [0; 4];
        bytes[..K].copy_from_slice(&piece.data.to_le_bytes()[at..at + K]);
        self.sent += 8 * K as u32;
        let is_used_up = self.sent == self.piece_bits;
        self.sent *= u32::from(!is_used_up);
        (
            NarrowBeat {
                data: u32::from_le_bytes(bytes),
                keep: (1 << K) - 1,
                job: piece.job,
                ..NarrowBeat::default()
            },
            is_used_up,
        )
    }
}
