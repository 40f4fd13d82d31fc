//! The blocks that every layer uses.

pub mod counter;
pub mod fifo;
pub mod held;
pub mod ram_fifo;
