//! The bytes ahead of the matcher.

use crate::model::engine::encoder::input_stage::Symbols;
use crate::model::engine::interface::Job;
use crate::model::kit::valid::Valid;

#[derive(Default)]
pub struct Window<const K: usize> {
    near: Valid<Symbols>,
    middle: Valid<Symbols>,
    far: Valid<Symbols>,
    offset: u32,
}

impl<const K: usize> Window<K> {
    const BYTES: u32 = K as u32;

    #[inline(always)]
    fn offset(&self) -> u32 {
        self.offset % Self::BYTES
    }

    /// The K bytes being looked up, in the low byte lanes. The model hashes a key in the cycle that
    /// looks it up, so it needs no later bytes.
    #[inline(always)]
    pub fn bytes(&self) -> u32 {
        let both = u64::from(self.near.item().data) | u64::from(self.middle.item().data) << (8 * K);
        if K == 1 { self.near.item().data } else { (both >> (8 * self.offset())) as u32 }
    }

    /// How many of the next K byte lanes belong to the current packet.
    #[inline(always)]
    pub fn reach(&self) -> u32 {
        let both = u32::from(self.near.item().present) | u32::from(self.middle.item().present) << K;
        if K == 1 { both & 1 } else { (!(both >> self.offset()) | 1 << K).trailing_zeros() }
    }

    #[inline(always)]
    pub fn empty_packet(&self) -> bool {
        self.near.item().empty_packet
    }

    #[inline(always)]
    pub fn job(&self) -> Job {
        self.near.item().job
    }

    #[inline(always)]
    pub fn fault(&self) -> u8 {
        if self.near.item().present >> (K - 1) == 1 {
            self.middle.item().fault
        } else {
            self.near.item().fault
        }
    }

    /// Moves `stride` byte lanes, or with `None` to the next beat. Says whether `symbols` were taken.
    #[inline(always)]
    pub fn step(&mut self, symbols: Valid<Symbols>, stride: Option<u32>) -> bool {
        let target = stride.map_or(Self::BYTES, |stride| self.offset() + stride);
        let takes = K == 1 || target >= Self::BYTES;
        self.offset = target;
        self.near = self.middle.when(takes, self.near);
        self.middle = if K == 1 { symbols } else { self.far.when(takes, self.middle) };
        self.far = symbols.when(takes, self.far);
        takes
    }
}
