//! The cycle-level model of the lzwcore circuits, the test bench, and the Verilator back end.
//!
//! This crate serves the `lzwcore` command and its tests. What stays stable between releases is
//! that command, not the items here.

#![deny(unsafe_code)]

mod bench;
mod coverage;
mod device;
mod lockstep;
#[doc(hidden)]
pub mod model;
mod pins;
mod report;
#[doc(hidden)]
pub mod verilator;

pub use bench::bus;
pub use bench::{Bench, BenchError, Duty, Packet, Rejection, Shape, Sink, StreamDevice, Traffic};
pub use coverage::Coverage;
pub use device::{Device, Failure, PowerOn};
pub use lockstep::{Comparison, Lockstep};
pub use model::engine::encoder::losses::Losses;
pub use model::engine::interface::{Geometry, Job};
pub use model::link::LinkModel;
pub use model::memory::{BusInputs, BusModel, BusOutputs};
pub use model::{Inputs, Model, Outputs};
pub use pins::{Levels, MOST_PINS, Pins};
pub use report::Report;
pub use verilator::{Compiled, Top, UserVerilog, Verilated, VerilatorError, Waveform, Wiring};
