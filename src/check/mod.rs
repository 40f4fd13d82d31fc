//! Runs files through the cores, and checks the results against the software codec.
//!
//! An `input` is opened once and cut into `packet`s, or by `picture` into strips. `run` sends them
//! through a `harness` and does the host's share. The harness shows its ports to the `judge`.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "the rest serves the command")
)]

mod bus;
mod code_reader;
mod edited;
mod expect;
mod expectation;
mod frame;
#[cfg(feature = "cli")]
mod full_load;
mod harness;
#[cfg(feature = "cli")]
mod input;
pub mod judge;
mod kind;
mod link;
mod link_judge;
mod packet;
mod picture;
mod printable;
mod run;
#[cfg(feature = "cli")]
mod samples;
mod setup;
mod simulation;
pub mod software;
mod strict;
mod tee;
mod vectors;
mod verdict;
#[cfg(feature = "cli")]
mod verify;

pub use edited::stated_options;
pub use harness::{Conditions, Harness, Recording, RunError, Simulator, WRAPPER_HINT};
pub use kind::{Identified, Kind, holds_lzw, read_container};
pub use packet::InputPackets;
pub use picture::Conversion;
pub use printable::printable;
pub use run::{Delivery, run};
pub use setup::Setup;
pub use simulation::{simulate, simulate_picture};
pub use verdict::Verdict;
#[cfg(feature = "cli")]
pub use {
    full_load::{has_several_units, vectors},
    input::{Compression, Input},
    samples::samples,
    verify::{Outcome, verify},
};
