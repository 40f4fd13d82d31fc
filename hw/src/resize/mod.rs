//! Blocks that change how a packet is cut into transfers, and keep its bits as they are.

pub mod aligner;
pub mod converters;
pub mod gatherer;
pub mod piece;
pub mod slicer;
pub mod stacker;
