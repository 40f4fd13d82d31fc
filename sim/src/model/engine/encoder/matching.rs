//! What the two matchers have in common.

use super::input_stage::Symbols;
use crate::coverage::Coverage;
use crate::model::engine::interface::{Events, Job};
use crate::model::kit::valid::{Bits, Valid, packed};
use crate::model::stages::Stages;
use lzwcore_hw::Config;
use lzwcore_hw::engine::fault::SEGMENT_END;

/// Only an opening and a seamless lane's closing have a job, and only a closing has a fault.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Phrase {
    pub opens: bool,
    pub code: u16,
    pub clears: bool,
    pub closes: bool,
    pub job: Job,
    pub fault: u8,
}

packed!(Phrase { code: 16, opens: 1, clears: 1, closes: 1, fault: 3, job: Job::WIDTH });

impl Phrase {
    #[inline(always)]
    pub fn ends_segment(&self) -> bool {
        self.closes & (self.fault == SEGMENT_END as u8)
    }
}

/// What an encoder needs of either matcher. An encoder has its own code for each.
pub trait Matching {
    /// The bytes a cycle.
    const BYTES: usize;
    const IS_PIPELINED: bool;

    fn new(config: &Config) -> Self;
    /// Keeps the RAMs, which are costly to make.
    fn reset(&mut self, config: &Config);
    fn coverage(&self) -> Coverage;
    fn skip_sweep(&mut self);
    fn stages(&self) -> Stages;
    /// The dictionary holds the pipeline up.
    fn is_waiting(&self) -> bool;
    fn phrase(&self, has_symbols: bool) -> Valid<Phrase>;
    /// Returns `symbols.ready` and this cycle's events.
    fn step(&mut self, symbols: Valid<Symbols>, phrases_ready: bool) -> (bool, Events);
}

/// A matcher's parse without its timing, which no stall changes.
pub(super) trait Parse {
    /// The next byte is a packet's first.
    fn open(&mut self, job: Job, lost: &mut Vec<u16>);
    /// Adds to `lost` the entries that no lookup after this byte's will find.
    fn take(&mut self, byte: u8, lost: &mut Vec<u16>);
}
