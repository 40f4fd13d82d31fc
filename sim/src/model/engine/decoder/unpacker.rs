//! Serves fields of any width from a packet's 32-bit beats.

use crate::model::engine::interface::{Job, NarrowBeat};
use crate::model::kit::valid::{Bits, Valid, packed};

/// What a parser asks of the unpacker in one cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Demand {
    #[default]
    Nothing,
    Take(u32),
    Discard,
}

#[derive(Clone, Copy, Debug, Default)]
struct BufferedBeat {
    data: u32,
    /// The bytes that lie beyond the packet's end.
    missing: u32,
    last: bool,
    job: Job,
}

packed!(BufferedBeat { data: u32; missing: 3, last: 1, job: Job::WIDTH });

#[derive(Default)]
pub struct Unpacker {
    low: Valid<BufferedBeat>,
    high: Valid<BufferedBeat>,
    is_initialized: bool,
    position: u32,
}

impl Unpacker {
    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.is_initialized & !self.high.is_some()
    }

    #[inline(always)]
    pub fn drained(&self) -> bool {
        self.low.item().last
    }

    #[inline(always)]
    pub fn settled(&self) -> bool {
        self.drained() | (self.low.is_some() & self.high.is_some())
    }

    #[inline(always)]
    pub fn available(&self) -> bool {
        self.settled() | (self.low.is_some() & (self.position & 16 == 0))
    }

    /// Neither beat is a packet's last, so no field can overrun.
    #[inline(always)]
    pub fn is_far_from_end(&self) -> bool {
        !self.low.item().last & !self.high.item().last
    }

    pub fn job(&self) -> Job {
        self.low.item().job
    }

    /// Whether the packet has fewer than `width` bits left.
    #[inline(always)]
    pub fn overruns(&self, width: u32) -> bool {
        let bytes =
            if self.drained() { 4 - self.low.item().missing } else { 8 - self.high.item().missing };
        (self.position + width) % 64 > 8 * bytes
    }

    /// The next `width` bits as a number.
    #[inline(always)]
    pub fn peek(&self, width: u32, msb_first: bool) -> u32 {
        let window = u64::from(self.low.item().data) | u64::from(self.high.item().data) << 32;
        let position = self.position % 32;
        let shifted = if msb_first {
            window.swap_bytes() >> (64 - position - width)
        } else {
            window >> position
        };
        shifted as u32 & ((1 << width) - 1)
    }

    #[inline(always)]
    pub fn step(&mut self, offered: Valid<NarrowBeat>, demand: Demand) {
        let ready = self.ready();
        let mut shifts = !self.low.is_some();
        match demand {
            Demand::Nothing => {}
            Demand::Discard => (shifts, self.position) = (true, 0),
            Demand::Take(width) if self.drained() => self.position = (self.position + width) % 64,
            Demand::Take(width) => {
                shifts |= self.position + width >= 32;
                self.position = (self.position + width) % 32;
            }
        }
        self.low = self.high.when(shifts, self.low);
        self.high = self.high.only_if(!shifts);
        if ready {
            let NarrowBeat { data, keep, last, job, .. } = offered.item();
            let missing = if last { 4 - keep.trailing_ones().min(4) } else { 0 };
            self.high =
                Valid::new(BufferedBeat { data, missing, last, job }).only_if(offered.is_some());
        }
        self.is_initialized = true;
    }
}
