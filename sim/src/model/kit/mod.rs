//! The blocks that every layer uses.

pub mod arbiter;
pub mod counter;
pub mod fifo;
pub mod ram_fifo;
pub mod valid;
