//! Collects a file's streams and losses, within its budget.

use super::budget::{Budget, Exhausted};
use super::stream::{Extent, Stream};
use lzwcore_codec::Format;

/// The memory of a stream's record and label, and the time to start its decoder.
const STREAM_COST: usize = 256;
const MOST_LISTED_LOSSES: usize = 100;

/// Takes each stream as it is found, and says whether it wants more.
pub type Visitor<'a, 'v> = &'v mut dyn FnMut(Stream<'a>) -> bool;

pub struct Findings<'a, 'v> {
    visit: Visitor<'a, 'v>,
    pub count: u64,
    /// The visitor wants no more.
    pub is_stopped: bool,
    losses: Vec<String>,
    unlisted_losses: u64,
}

/// Decodes `stream` to see how far it goes, and pays for that unless it is `trusted`.
pub fn measure(stream: &Stream, budget: &Budget, trusted: bool) -> Result<Extent, Exhausted> {
    let extent = stream.extent(if trusted { u64::MAX } else { budget.passing_room() + 1 });
    budget.spend(extent.consumed)?;
    budget.spend_passing(if trusted { 0 } else { extent.produced })?;
    Ok(extent)
}

impl<'a, 'v> Findings<'a, 'v> {
    pub fn new(visit: Visitor<'a, 'v>) -> Self {
        Findings { visit, count: 0, is_stopped: false, losses: Vec::new(), unlisted_losses: 0 }
    }

    pub fn add(&mut self, stream: Stream<'a>, budget: &Budget) -> Result<(), Exhausted> {
        // A TIFF's declared sizes have been checked, all together.
        let declared = stream.size.filter(|_| stream.format == Format::Tiff);
        if !budget.trusts(stream.stored_size()) {
            let due = declared.unwrap_or(0).saturating_mul(2);
            budget.spend_passing(stream.stored_size().saturating_sub(due))?;
            if !budget.is_output_bounded() && declared.is_none() {
                measure(&stream, budget, false)?;
            }
        }
        budget.spend(STREAM_COST)?;
        self.count += 1;
        self.is_stopped = !(self.visit)(stream);
        if self.is_stopped { Err(Exhausted) } else { Ok(()) }
    }

    pub fn lose(&mut self, what: impl ToString) {
        if self.losses.len() < MOST_LISTED_LOSSES {
            self.losses.push(what.to_string());
        } else {
            self.unlisted_losses += 1;
        }
    }

    pub fn into_losses(mut self) -> Vec<String> {
        if self.unlisted_losses > 0 {
            self.losses.push(format!("{} more parts are lost", self.unlisted_losses));
        }
        self.losses
    }
}
