//! Runs files through the cores, and checks the results against the software codec.
//!
//! An `input` is opened once and cut into `packet`s, or by `picture` into strips. `run` sends them
//! through a `harness` and does the host's share. The harness shows its ports to a `judge`. The
//! built-in `cases` go after what a user's inputs would miss.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "the rest serves the command")
)]

mod bus;
#[cfg(feature = "cli")]
pub mod cases;
mod circuits;
mod claims;
mod codes;
mod conditions;
mod edited;
mod frame;
mod harness;
#[cfg(feature = "cli")]
mod input;
pub mod judge;
mod link;
mod offer;
mod pacing;
mod packet;
mod picture;
mod printable;
mod run;
#[cfg(feature = "cli")]
mod samples;
mod setup;
mod simulation;
pub mod software;
mod tee;
#[cfg(feature = "cli")]
mod textbook;
mod vectors;
mod verdict;
#[cfg(feature = "cli")]
mod verify;

pub use circuits::{Recording, WRAPPER_HINT};
pub use claims::Claims;
pub use codes::Fixed;
pub use conditions::Conditions;
pub use edited::stated_options;
pub use harness::{Harness, Simulator};
pub use packet::InputPackets;
pub use picture::Conversion;
pub use printable::printable;
pub use run::{Delivery, run};
pub use setup::Setup;
pub use simulation::{simulate, simulate_picture};
pub use verdict::{RunError, Verdict};
#[cfg(feature = "cli")]
pub use {
    cases::vectors,
    input::{Compression, Input},
    samples::samples,
    textbook::textbook_options,
    verify::{Outcome, verify},
};
