//! A transfer that says its size as a number.

use crate::engine::interface::{Beat, Job};
use crate::kit::*;

record! {
    /// A beat whose size is a count and not a `keep` mask, which takes fewer bits of block RAM.
    SizedBeat {
        data: Word,
        /// The units that count, from the low end. A unit is a byte or a bit.
        size: Word,
        last: bool,
        fault: Word,
        job: Job,
    }
}

impl SizedBeat {
    /// The mask of a beat with no fault and no job.
    pub fn of(bytes: usize, unit_bits: usize) -> SizedBeat {
        SizedBeat {
            data: ones(8 * bytes),
            size: ones(bit_length(8 * bytes / unit_bits)),
            last: true,
            ..SizedBeat::default()
        }
    }

    /// This mask at another width.
    pub fn resized(self, bytes: usize, unit_bits: usize) -> SizedBeat {
        let SizedBeat { data, size, .. } = SizedBeat::of(bytes, unit_bits);
        SizedBeat { data, size, ..self }
    }

    /// The mask of a [`Beat`] of `bytes`, with this mask's fault and job.
    pub fn beat(self, bytes: usize) -> Beat {
        Beat { fault: self.fault, job: self.job, ..Beat::of(bytes) }
    }

    /// The width in bytes that this mask stands for.
    pub fn bytes(self) -> usize {
        self.data.0.count_ones() as usize / 8
    }
}
