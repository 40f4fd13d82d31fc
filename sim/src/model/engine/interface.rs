//! What crosses an engine's boundary.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Beat {
    pub data: u128,
    pub keep: u16,
    pub last: bool,
    pub fault: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Job {
    pub literal_bits: u8,
}

/// An input beat of up to four bytes, with the job beside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct JobBeat {
    pub data: u32,
    pub keep: u8,
    pub last: bool,
    pub literal_bits: u8,
}

impl JobBeat {
    #[inline(always)]
    pub fn new(beat: Beat, job: Job) -> JobBeat {
        JobBeat {
            data: beat.data as u32,
            keep: beat.keep as u8,
            last: beat.last,
            literal_bits: job.literal_bits,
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
