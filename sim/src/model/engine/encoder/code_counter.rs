//! The code of the next entry.

use crate::model::engine::interface::Job;
use lzwcore_hw::engine::encoder::pipelined::restart_rule::MOST_RECORDS;
use lzwcore_hw::{Config, Format, WhenFull};

pub struct CodeCounter {
    pub next_code: u32,
    first_code: u32,
    /// The entry that clears the dictionary, or else one that is never reached.
    last_entry: u32,
    table_size: u32,
    control_codes: u32,
    is_gif: bool,
    /// In a link: the records that have resumed since the last restart.
    records: Option<usize>,
    /// The codes that found the dictionary frozen, for the soak. The circuit has no such counter.
    pub frozen_codes: u64,
}

impl CodeCounter {
    pub fn new(config: &Config) -> CodeCounter {
        let resets = config.when_full == WhenFull::Reset;
        CodeCounter {
            next_code: 0,
            first_code: 0,
            last_entry: if resets { config.last_entry() as u32 } else { u32::MAX },
            table_size: 1 << config.max_bits,
            control_codes: config.format.control_codes() as u32,
            is_gif: config.format == Format::Gif,
            records: config.is_link.then_some(0),
            frozen_codes: 0,
        }
    }

    pub fn is_link(&self) -> bool {
        self.records.is_some()
    }

    /// A packet opens. In a link, the job that is returned says whether it keeps the dictionary.
    pub fn open(&mut self, mut job: Job) -> Job {
        if let Some(records) = &mut self.records {
            job.resumes &= self.next_code < self.table_size / 8 * 7 && *records < MOST_RECORDS - 1;
            *records = if job.resumes { *records + 1 } else { 0 };
            if job.resumes {
                return job;
            }
        }
        self.first_code =
            (1 << if self.is_gif { job.literal_bits } else { 8 }) + self.control_codes;
        self.next_code = self.first_code;
        job
    }

    /// The next phrase is followed by a CLEAR.
    #[inline(always)]
    pub fn is_last(&self) -> bool {
        self.next_code == self.last_entry
    }

    /// A phrase ends. Gives the code of its entry, unless the dictionary is cleared or frozen.
    #[inline(always)]
    pub fn spend(&mut self) -> Option<u16> {
        if self.is_last() {
            self.next_code = self.first_code;
        } else if self.next_code < self.table_size {
            self.next_code += 1;
            return Some((self.next_code - 1) as u16);
        } else {
            self.frozen_codes += 1;
        }
        None
    }
}
