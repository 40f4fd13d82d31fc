//! A transfer that says its size as a number.

use crate::engine::interface::{Beat, Job};
use crate::kit::*;

record! {
    /// A beat with its job, in few enough bits to be stored in block RAM.
    Piece {
        data: Word,
        /// The units that count, from the low end. A unit is a byte or a bit.
        size: Word,
        last: bool,
        fault: Word,
        job: Job,
    }
}

impl Piece {
    /// With no side band.
    pub fn of(bytes: usize, unit_bits: usize) -> Piece {
        Piece {
            data: ones(8 * bytes),
            size: ones(bit_length(8 * bytes / unit_bits)),
            last: true,
            ..Piece::default()
        }
    }

    /// With the same side band.
    pub fn resized(self, bytes: usize, unit_bits: usize) -> Piece {
        let Piece { data, size, .. } = Piece::of(bytes, unit_bits);
        Piece { data, size, ..self }
    }

    /// The mask of a beat of `bytes` with the same side band.
    pub fn beat(self, bytes: usize) -> Beat {
        Beat { fault: self.fault, job: self.job, ..Beat::of(bytes) }
    }

    /// Of a mask.
    pub fn bytes(self) -> usize {
        self.data.0.count_ones() as usize / 8
    }
}
