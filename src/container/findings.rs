//! Collects a file's streams and losses, within its budget.

use super::budget::{Budget, Exhausted};
use super::stream::{Extent, Stream};

/// The memory of a stream's record and label, and the time to start its decoder.
const STREAM_COST: usize = 256;
const MOST_LISTED_LOSSES: usize = 100;

#[derive(Default)]
pub struct Findings<'a> {
    streams: Vec<Stream<'a>>,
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

impl<'a> Findings<'a> {
    pub fn add(&mut self, stream: Stream<'a>, budget: &Budget) -> Result<(), Exhausted> {
        if !budget.trusts(stream.stored_size()) {
            budget.spend_passing(stream.stored_size() as u64)?;
            if !budget.is_output_bounded() {
                measure(&stream, budget, false)?;
            }
        }
        budget.spend(STREAM_COST)?;
        self.streams.push(stream);
        Ok(())
    }

    pub fn lose(&mut self, what: impl ToString) {
        if self.losses.len() < MOST_LISTED_LOSSES {
            self.losses.push(what.to_string());
        } else {
            self.unlisted_losses += 1;
        }
    }

    pub fn into_parts(mut self) -> (Vec<Stream<'a>>, Vec<String>) {
        if self.unlisted_losses > 0 {
            self.losses.push(format!("{} more parts are lost", self.unlisted_losses));
        }
        (self.streams, self.losses)
    }
}
