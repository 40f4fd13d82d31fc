//! Cuts packets into segments, and hands them to the lanes.

use crate::model::engine::interface::Job;
use crate::model::resize::sized_beat::SizedBeat;
use lzwcore_hw::Config;
use lzwcore_hw::engine::fault::SEGMENT_END;

pub struct Distributor {
    grant: usize,
    /// The bits that this segment still has room for.
    room: usize,
    resumes: bool,
    lanes: usize,
    segment_bits: usize,
}

impl Distributor {
    pub fn new(config: &Config) -> Distributor {
        let segment_bits = 8 * config.segment_bytes;
        Distributor {
            grant: 0,
            room: segment_bits,
            resumes: false,
            lanes: config.lanes,
            segment_bits,
        }
    }

    #[inline(always)]
    pub fn grant(&self) -> usize {
        self.grant
    }

    /// Returns what the lane whose turn it is takes, and whether `offered` is taken.
    #[inline(always)]
    pub fn step(
        &mut self,
        offered: Option<SizedBeat>,
        has_room: bool,
    ) -> (Option<SizedBeat>, bool) {
        let Some(sized_beat) = offered.filter(|_| has_room) else { return (None, false) };
        let closes = usize::from(sized_beat.bits) > self.room;
        let mut distributed =
            SizedBeat { job: Job { resumes: self.resumes, ..sized_beat.job }, ..sized_beat };
        if closes {
            distributed.bits = 0;
            distributed.last = true;
            distributed.fault = SEGMENT_END as u8;
        }
        self.room -= usize::from(distributed.bits);
        if distributed.last {
            self.grant = (self.grant + 1) % self.lanes;
            self.room = self.segment_bits;
            self.resumes = closes;
        }
        (Some(distributed), !closes)
    }
}
