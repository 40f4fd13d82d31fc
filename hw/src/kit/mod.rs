//! What the circuits need on top of rust-hdl.
//!
//! rust-hdl fixes widths at compile time, but a core is configured at run time. [`Bus`] and [`Reg`]
//! are signals whose width is a constructor argument, so one circuit serves every configuration. A
//! signal of width zero reads as zero and leaves no trace in the Verilog.
//!
//! A record's widths are given by a *mask*: a value of the record's own type in which every bit
//! that exists is set. In `Beat { data: ones(32), last: true, ..Beat::default() }`, `data` has 32
//! bits, `last` has one, and the other fields have none. Each record's `mask` function gives the
//! mask for a configuration.

mod about;
mod arbiter;
mod bit_length;
mod bus;
mod counter;
mod field;
mod fifo;
mod handshake;
mod ram;
mod ram_fifo;
mod rotator;
mod word;

pub(crate) use about::block;
pub use about::{ABOUT, About, Described};
pub use arbiter::Arbiter;
pub use bit_length::BitLength;
pub use bus::{
    Bus, Param, Reg, bundle, bundle_reg, bus, constant, flag, optional, param, parameter, reg,
};
pub use counter::Counter;
pub use field::{Field, fields};
pub use fifo::Fifo;
pub use handshake::{Consumer, Producer};
pub use ram::{Ram, SHALLOW_RAM};
pub use ram_fifo::RamFifo;
pub use rotator::Rotator;
pub use rust_hdl::prelude::*;
pub(crate) use word::record;
pub use word::{Value, Word, bit_length, ones};
