//! The cycle-level model. Each block has a twin of the same name in `lzwcore-hw`.
//!
//! A block's fields are its registers. Its getters give what the circuit's outputs show during a
//! cycle, and `step` is the rising edge, so a parent reads all it needs before it steps a child.
//! `Option` stands for an item with its `valid`.

pub mod compactor;
pub mod counter;
pub mod decoder;
pub mod encoder;
pub mod fifo;
mod shell;

pub use shell::{Beat, Events, Inputs, Model, Outputs};
