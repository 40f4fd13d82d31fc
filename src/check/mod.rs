//! Runs files through the cores, and checks the results against the software codec.

mod expect;
mod host;
mod input;
mod job;
mod rig;
mod samples;
mod setup;
mod verify;

pub use host::{decode, encode};
pub use input::{Input, printable};
pub use job::{Job, Kind, declared_size_warning, read_container};
pub use rig::{Engine, Rig};
pub use samples::samples;
pub use setup::Setup;
pub use verify::{Outcome, Verdict, verify};

/// The input cannot be converted, through no fault of the core.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);
