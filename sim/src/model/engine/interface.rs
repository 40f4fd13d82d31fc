//! What crosses an engine's boundary.

use crate::model::kit::held::packed;
use lzwcore_hw::Stall;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Beat {
    pub data: u128,
    pub keep: u16,
    pub last: bool,
    pub fault: u8,
    pub spare_bits: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Job {
    pub literal_bits: u8,
    pub resumes: bool,
}

/// An input beat of up to four bytes, with the job beside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct JobBeat {
    pub data: u32,
    pub keep: u8,
    pub last: bool,
    pub fault: u8,
    pub job: Job,
}

packed!(Beat { data: u128; keep: 16, fault: 8, spare_bits: 8, last: 1 });
packed!(Job { literal_bits: 8, resumes: 1 });
packed!(JobBeat { data: 32, keep: 8, fault: 8, job: 9, last: 1 });

impl JobBeat {
    #[inline(always)]
    pub fn new(beat: Beat, job: Job) -> JobBeat {
        JobBeat {
            data: beat.data as u32,
            keep: beat.keep as u8,
            last: beat.last,
            fault: beat.fault,
            job,
        }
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
