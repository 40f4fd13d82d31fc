//! What the software says of the packets at a design's ports.

mod comparer;
mod expectation;
mod forgetful;
mod link;
mod locator;
mod stream;
mod strict;

pub use link::LinkJudge;
pub use stream::{StreamJudge, judge};

use lzwcore_hw::Fault;
use lzwcore_sim::{Job, Rejection, Sink};
use std::io::{self, BufRead};

/// Sees packets on their way in, and the output on its way out. An error says what is wrong with the design.
pub trait Judge<'a> {
    /// Expects the output of `input`, and gives `input` back for the design to read.
    fn watch(&self, input: Box<dyn BufRead + 'a>, job: Job) -> io::Result<Box<dyn BufRead + 'a>>;
    fn bytes(&self, bytes: &[u8]) -> Result<(), String>;
    fn end(&self, fault: Option<Fault>) -> Result<(), String>;
    /// The output is over. Gives the size of the software encoder's, if that may differ.
    fn verdict(&self) -> Result<u64, String>;

    /// The design has been reset in mid-packet.
    fn reset(&self) {}

    /// Whether the open packet is known to be wrong, though not yet how.
    fn has_doubts(&self) -> bool {
        false
    }
}

fn rejection(cause: String) -> io::Error {
    io::Error::other(Rejection(cause))
}

impl<'a> Sink for &dyn Judge<'a> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        Judge::bytes(*self, bytes).map_err(rejection)
    }

    fn end(&mut self, fault: Option<Fault>) -> io::Result<()> {
        Judge::end(*self, fault).map_err(rejection)
    }

    fn reset(&mut self) {
        Judge::reset(*self);
    }

    fn has_doubts(&self) -> bool {
        Judge::has_doubts(*self)
    }
}
