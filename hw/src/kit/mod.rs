//! What the circuits need on top of rust-hdl.
//!
//! rust-hdl fixes widths at compile time, but a core is configured at run time. [`Bus`] and [`Reg`]
//! are signals whose width is a constructor argument, so one circuit serves every configuration.
//! A signal of width zero reads as zero and leaves no trace in the Verilog.

mod bus;
mod counter;
mod fifo;
mod ram;
mod rotator;
mod stream;
mod word;

pub use crate::verilog::modules;
pub use bus::{Bus, Param, Reg, bundle, bundle_reg, bus, constant, flag, param, reg};
pub use counter::Counter;
pub use fifo::Fifo;
pub use ram::Ram;
pub use rotator::Rotator;
pub use rust_hdl::prelude::*;
pub use stream::{Consumer, Producer};
pub(crate) use word::record;
pub use word::{Value, Word, bit_length, ones};

/// A block that only some configurations have. `#[hdl_gen]` reaches it with a loop.
pub fn optional<B: Block>(present: bool, build: impl FnOnce() -> B) -> Vec<B> {
    present.then(build).into_iter().collect()
}
