//! The cycle-level model of the lzwcore circuits, the test bench, and the Verilator back end.
//!
//! This crate serves the `lzwcore` command and its tests. What stays stable between releases is
//! that command, not the items here.

#![deny(unsafe_code)]

mod bench;
mod device;
mod lockstep;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod verilator;

pub use bench::{Bench, BenchError, Packet, Report, Sink, Traffic};
pub use device::{Device, Inputs, Outputs};
pub use lockstep::{Lockstep, Mismatch};
pub use model::Model;
pub use verilator::{Compiled, Verilated, VerilatorError};
