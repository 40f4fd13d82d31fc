//! rust-hdl asks for `svg` 0.10, which a future Rust will reject. The few items that rust-hdl uses
//! are the same up to 0.15, so the workspace patches this crate in.

pub use later::*;
