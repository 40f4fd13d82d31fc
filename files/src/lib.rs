//! Finds the LZW streams in GIF, TIFF and PDF files, and converts pictures.
//!
//! Use it through the `lzwcore` crate, which has the items that stay stable between releases.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod container;
#[doc(hidden)]
pub mod identified;
#[cfg(feature = "image")]
pub mod image;
#[doc(hidden)]
pub mod kind;
#[cfg(feature = "image")]
#[doc(hidden)]
pub mod spool;
