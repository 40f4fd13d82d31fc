//! An LZW codec for `.Z`, GIF, TIFF and PDF, and for the multilevel, RRLZW and leaf-recycling
//! variants. It is the reference that the lzwcore hardware is checked against, and its host side.
//!
//! For data in memory, use [`compress`] and [`decompress`]:
//!
//! ```
//! use lzwcore::{Format, Options};
//!
//! let options = Options::new(Format::Tiff);
//! let packed = lzwcore::compress(b"TOBEORNOTTOBEORTOBEORNOT", &options)?;
//! assert_eq!(lzwcore::decompress(&packed, &options)?, b"TOBEORNOTTOBEORTOBEORNOT");
//! # Ok::<(), lzwcore::Error>(())
//! ```
//!
//! For streams, wrap an [`Encoder`] or a [`Decoder`] in a [`Reader`] or a [`Writer`], or drive it
//! with slices through [`Codec`]. The [`link`] module sends and receives records over a wire.
//!
//! # Features
//!
//! `containers` adds the `container` module, which finds the streams in GIF, TIFF and PDF files.
//! `image` adds that, and the `image` module, which converts pictures.
//! `model` adds both, and the `model` module: the hardware's cycle-level model. `cli`, the default,
//! adds the command as well. With none, this crate is the codec alone.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(feature = "model")]
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "model")]
pub mod model;
#[cfg(feature = "model")]
mod options;
#[cfg(feature = "cli")]
mod soak;
#[cfg(feature = "cli")]
mod synth;

pub use lzwcore_codec::{
    Codec, Corruption, Decoder, Encoder, Error, Format, Options, Progress, Reader, Status,
    WhenFull, Writer, compress, decompress, frame, link,
};
#[cfg(feature = "containers")]
pub use lzwcore_files::container;
#[cfg(feature = "image")]
pub use lzwcore_files::image;
