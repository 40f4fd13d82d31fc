//! Blocks that change how a packet is cut into transfers, and keep its bits as they are.

pub mod aligner;
pub mod converters;
pub mod downsizer;
pub mod gearbox;
pub mod sized_beat;
pub mod upsizer;
