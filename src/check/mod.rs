//! Runs files through the cores, and checks the results against the software codec.
//!
//! It is a line. An `input` is opened once and cut into `job`s, one for each packet. `run` sends
//! them through a `rig` and does the host's share. `compare` judges what comes out, and the command
//! reports it.

mod bus;
mod compare;
mod edited;
mod expect;
mod frame;
mod input;
mod job;
mod kind;
mod rig;
mod run;
mod samples;
mod setup;
mod tee;

pub use compare::{Outcome, Verdict, verify};
pub use input::{Input, printable};
pub use job::{Job, Jobs};
pub use kind::{Identified, Kind, read_container};
pub use rig::{Conditions, Recording, Rig, RunError, Simulator};
pub use run::{Ending, Receiver, run};
pub use samples::samples;
pub use setup::{Bus, Setup};
