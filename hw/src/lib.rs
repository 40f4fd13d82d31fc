//! The lzwcore circuits, written in rust-hdl, with their configuration and their Verilog.
//!
//! This crate serves the `lzwcore` command and its tests. What stays stable between releases is
//! that command and the ports of the Verilog that it writes, not the items here.

#[doc(hidden)]
pub mod compactor;
mod config;
#[doc(hidden)]
pub mod decoder;
#[doc(hidden)]
pub mod encoder;
mod file;
#[doc(hidden)]
pub mod kit;
mod ports;
#[doc(hidden)]
pub mod shell;
mod verilog;

pub use config::{Config, ConfigError, Core, Format, Keep, Settings, WhenFull};
pub use file::{instantiation, verilog};
pub use ports::{Fault, Port, Stall, ports};
pub use verilog::{CircuitError, ModuleName, NameError};
