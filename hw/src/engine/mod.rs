//! The engines: an encoder and a decoder with one interface.

pub mod clock_hand;
pub mod decoder;
pub mod encoder;
pub mod fault;
pub mod interface;
