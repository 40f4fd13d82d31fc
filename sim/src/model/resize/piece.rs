//! A transfer that says its size as a number.

use crate::model::engine::interface::Job;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Piece {
    pub data: u128,
    /// Always in bits, whatever unit the circuit counts in.
    pub bits: u8,
    pub last: bool,
    pub fault: u8,
    pub job: Job,
}

pub fn low_bits(count: u32) -> u128 {
    !u128::MAX.unbounded_shl(count)
}
