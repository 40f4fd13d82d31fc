//! The C interface. Unsafe code turns the caller's pointers into references, and nothing else.
#![allow(
    clippy::missing_safety_doc,
    reason = "the header states the one rule that all pointers keep"
)]

mod boundary;
mod codec;
/// cbindgen:ignore
mod dpi;
mod model;
