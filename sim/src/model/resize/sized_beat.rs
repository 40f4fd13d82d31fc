//! A transfer that says its size as a number.

use crate::model::engine::interface::{Beat, Job};
use crate::model::kit::valid::{Bits, packed};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SizedBeat {
    pub data: u128,
    /// The size, always in bits, whatever unit the circuit counts in.
    pub bits: u8,
    pub last: bool,
    pub fault: u8,
    pub job: Job,
}

packed!(SizedBeat { data: u128; bits: 8, fault: 3, last: 1, job: Job::WIDTH });

impl SizedBeat {
    #[inline(always)]
    pub fn of(beat: Beat) -> SizedBeat {
        let bits = 8 * beat.keep.trailing_ones() as u8;
        SizedBeat { data: beat.data, bits, last: beat.last, fault: beat.fault, job: beat.job }
    }
}

pub fn low_bits(count: u32) -> u128 {
    !u128::MAX.unbounded_shl(count)
}
