//! The cycle-level model, in the layers of `lzwcore-hw`. Each block has its twin there.
//!
//! A block's fields are its registers. Its getters give what the circuit's outputs show during a
//! cycle, and `step` is the rising edge, so a parent reads all it needs before it steps a child.
//! `Option` or `Valid` stands for an item with its `valid`.

mod any_engine;
pub mod array;
pub mod engine;
pub mod kit;
pub mod link;
pub mod memory;
mod predictor;
pub mod resize;
pub mod stages;
pub mod stream;

pub use stream::{Inputs, Model, Outputs};
