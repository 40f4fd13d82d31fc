//! The blocks that every layer uses.

pub mod counter;
pub mod fifo;
pub mod ram_fifo;
pub mod valid;
