//! The engines: an encoder and a decoder with one interface.

pub mod decoder;
pub mod encoder;
pub mod hand;
pub mod interface;
