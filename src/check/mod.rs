//! Runs files through the cores, and checks the results against the software codec.
//!
//! An `input` is opened once and cut into `packet`s. `run` sends them through a `harness` and does
//! the host's share. `compare` judges what comes out, and the command reports it. For an image core,
//! `picture` does the cutting and the host's share, and `compare_picture` judges.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "the rest serves the command")
)]

mod bus;
#[cfg(feature = "cli")]
mod compare;
#[cfg(feature = "cli")]
mod compare_picture;
mod edited;
#[cfg(feature = "cli")]
mod expect;
mod frame;
#[cfg(feature = "cli")]
mod full_load;
#[cfg(feature = "cli")]
mod input;
#[cfg(feature = "cli")]
pub mod judge;
mod kind;
mod packet;
mod picture;
mod printable;

mod harness;
mod run;
#[cfg(feature = "cli")]
mod samples;
mod setup;
mod simulation;
#[cfg(feature = "cli")]
mod tee;
#[cfg(feature = "cli")]
mod verdict;

#[cfg(feature = "cli")]
pub use compare::{Outcome, verify};
pub use edited::stated_options;
#[cfg(feature = "cli")]
pub use full_load::has_several_units;
#[cfg(feature = "cli")]
pub use input::{Compression, Input};
pub use kind::{Identified, Kind, holds_lzw, read_container};
pub use packet::{InputPacket, InputPackets};
pub use picture::Conversion;
pub use printable::printable;

pub use harness::{Conditions, Harness, Recording, RunError, Simulator};
pub use run::{Ending, Receiver, run};
#[cfg(feature = "cli")]
pub use samples::samples;
pub use setup::Setup;
pub use simulation::{simulate, simulate_picture};
#[cfg(feature = "cli")]
pub use verdict::Verdict;
