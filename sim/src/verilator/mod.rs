//! Runs Verilog under Verilator: compiled to a shared library, cached, and loaded.

mod build;
mod cache;
mod compiled;
mod declared;
mod error;
mod loader;
mod modules;
mod port_list;
mod port_names;
mod tools;
mod user;
mod wiring;

pub use compiled::Compiled;
pub use error::VerilatorError;
pub use loader::{Shim, Verilated, Waveform};
pub use user::UserVerilog;
pub use wiring::{Top, Wiring};
