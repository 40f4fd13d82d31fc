//! The lzwcore circuits, written in rust-hdl, with their configuration and their Verilog.
//!
//! Each folder is a layer, and uses only those before it: `kit`, `engine`, `stream`, `design`.
//! `verilog` writes any block of the kit's kind.
//!
//! This crate serves the `lzwcore` command and its tests. What stays stable between releases is
//! that command and the ports of the Verilog that it writes, not the items here.

mod config;
mod design;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod kit;
#[doc(hidden)]
pub mod stream;
#[doc(hidden)]
pub mod verilog;

pub use config::{Config, ConfigError, Core, Format, Keep, Settings, WhenFull, Z_NARROWEST_TOP};
pub use design::{Design, Port};
pub use engine::fault::Fault;
pub use stream::Stall;
pub use verilog::{CircuitError, ModuleName, NameError};
