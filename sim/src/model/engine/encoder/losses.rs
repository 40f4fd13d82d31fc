//! Which entries an encoder's dictionary loses, and when. A software encoder that forgets the same
//! ones writes the core's bytes.

use super::matching::{Matching, Parse};
use super::pipelined::PipelinedMatcher;
use super::wide::WideMatcher;
use crate::model::engine::interface::Job;
use lzwcore_hw::Config;

pub struct Losses {
    parse: Box<dyn Parse>,
    job: Job,
    segment: u64,
    /// The bytes that the open segment still takes.
    room: u64,
}

impl Losses {
    pub fn new(encoder: &Config) -> Losses {
        let config = &if encoder.is_array() { encoder.lane() } else { *encoder };
        let parse: Box<dyn Parse> = match config.bytes_per_cycle {
            _ if config.is_pipelined() => Box::new(PipelinedMatcher::new(config).bytewise()),
            1 => Box::new(WideMatcher::<1>::new(config).bytewise()),
            2 => Box::new(WideMatcher::<2>::new(config).bytewise()),
            _ => Box::new(WideMatcher::<4>::new(config).bytewise()),
        };
        let segment = encoder.segment().map_or(u64::MAX, |bytes| bytes as u64);
        Losses { parse, job: Job::default(), segment, room: segment }
    }

    /// A packet begins. If it keeps a link's dictionary, `lost` gets what that loses before the first byte.
    pub fn open(&mut self, job: Job, lost: &mut Vec<u16>) {
        (self.job, self.room) = (job, self.segment);
        self.parse.open(job, lost);
    }

    /// Takes the start of `bytes`, up to the first after which an entry is lost, and says how many that is.
    pub fn scan(&mut self, bytes: &[u8], lost: &mut Vec<u16>) -> usize {
        let loses = |byte: &u8| {
            if self.room == 0 {
                self.open(self.job, lost);
            }
            self.room -= 1;
            self.parse.take(*byte, lost);
            !lost.is_empty()
        };
        bytes.iter().position(loses).map_or(bytes.len(), |index| index + 1)
    }
}
