//! Narrow pieces as wide ones.

use super::piece::Piece;

pub struct Stacker {
    row: Piece,
    is_complete: bool,
    row_bits: u8,
}

impl Stacker {
    pub fn new(wide_bytes: usize) -> Stacker {
        Stacker { row: Piece::default(), is_complete: false, row_bits: 8 * wide_bytes as u8 }
    }

    pub fn reset(&mut self) {
        self.row = Piece::default();
        self.is_complete = false;
    }

    #[inline(always)]
    pub fn row(&self) -> Option<Piece> {
        self.is_complete.then_some(self.row)
    }

    #[inline(always)]
    pub fn ready(&self, wide_ready: bool) -> bool {
        !self.is_complete || wide_ready
    }

    /// A cycle in which it is ready.
    #[inline(always)]
    pub fn step(&mut self, narrow: Option<Piece>) {
        if self.is_complete {
            self.reset();
        }
        if let Some(piece) = narrow {
            self.row = Piece {
                data: self.row.data | piece.data << self.row.bits,
                bits: self.row.bits + piece.bits,
                ..piece
            };
            self.is_complete = piece.last || self.row.bits == self.row_bits;
        }
    }
}
