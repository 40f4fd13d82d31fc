//! The lzwcore circuits, written in rust-hdl, with their configuration and their Verilog.
//!
//! Each folder is a layer, and uses only those before it: `kit`, `engine`, `resize`, `array` or
//! `predictor`, `stream` or `memory`, `design`. `verilog` writes any block of the kit's kind.
//!
//! This crate serves the `lzwcore` command and its tests. What stays stable between releases is
//! that command and the ports of the Verilog that it writes, not the items here.

mod any_engine;
#[doc(hidden)]
pub mod array;
mod config;
mod crc32;
mod design;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod kit;
#[doc(hidden)]
pub mod link;
#[doc(hidden)]
pub mod memory;
pub mod predictor;
#[doc(hidden)]
pub mod resize;
#[doc(hidden)]
pub mod stream;
#[doc(hidden)]
pub mod verilog;

pub use config::{
    Accelerator, Bus, CODED_BYTES, Config, ConfigError, Core, CoreChoice, Format, Guarantee,
    HardwareOptions, Keep, MOST_PIPELINED_WAYS, Reset, Settings, WhenFull, Z_NARROWEST_TOP,
    accelerator, byte_count,
};
pub use design::{Design, Port, register_files, seal};
pub use engine::fault::Fault;
pub use stream::Stall;
pub use verilog::{CircuitError, Memory, ModuleName, NameError};
