//! What crosses an engine's boundary.

use crate::model::kit::valid::{Bits, packed};
use lzwcore_hw::Stall;

/// The options of one packet. They travel whole beside its data, and count on its first beat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Job {
    pub literal_bits: u8,
    pub resumes: bool,
    pub decodes: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Beat {
    pub data: u128,
    pub keep: u16,
    pub last: bool,
    pub fault: u8,
    pub spare_bits: u8,
    pub job: Job,
}

/// An engine's input beat. It has at most four bytes, which are cheaper to move than sixteen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NarrowBeat {
    pub data: u32,
    pub keep: u8,
    pub last: bool,
    pub fault: u8,
    pub job: Job,
}

packed!(Job { literal_bits: 4, resumes: 1, decodes: 1 });
packed!(Beat { data: u128; keep: 16, fault: 3, spare_bits: 3, last: 1, job: Job::WIDTH });
packed!(NarrowBeat { data: u32; keep: 8, fault: 3, last: 1, job: Job::WIDTH });

impl From<Beat> for NarrowBeat {
    #[inline(always)]
    fn from(Beat { data, keep, last, fault, job, .. }: Beat) -> NarrowBeat {
        NarrowBeat { data: data as u32, keep: keep as u8, last, fault, job }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Events {
    pub codes: u8,
    pub clears: u8,
    pub drops: u8,
    pub starved: bool,
    pub blocked: bool,
    pub waiting: bool,
}

impl Events {
    #[inline(always)]
    pub fn stall(&self) -> Stall {
        const BY_CAUSES: [Stall; 8] = {
            use Stall::{Dictionary, Input, None, Output};
            [None, Input, Output, Output, Dictionary, Dictionary, Dictionary, Dictionary]
        };
        BY_CAUSES[usize::from(self.waiting) << 2
            | usize::from(self.blocked) << 1
            | usize::from(self.starved)]
    }
}
