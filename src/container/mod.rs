//! Finds the LZW streams in GIF, TIFF and PDF files.
//!
//! ```no_run
//! let file = std::fs::read("scan.tif")?;
//! for stream in lzwcore::container::streams(&file)? {
//!     let size = std::io::copy(&mut stream.reader()?, &mut std::io::sink())?;
//!     println!("{}: {size} bytes", stream.label);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod gif;
mod pdf;
mod tiff;

use crate::{Decoder, Format, Options, Reader};
use std::borrow::Cow;
use std::io::{Cursor, Read};

/// The most streams that one file may have.
const MOST_STREAMS: usize = 1 << 22;

/// Why a file yields no streams.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The magic number is none of the three.
    #[error("not a GIF, TIFF or PDF file")]
    Unknown,
    /// The file is sound, but has no LZW in it. The text says what it has.
    #[error("{0}")]
    NotLzw(String),
    /// The file's structure is damaged, or beyond a limit.
    #[error("unreadable {kind} file: {cause}")]
    Malformed {
        /// `GIF`, `TIFF` or `PDF`.
        kind: &'static str,
        /// What is wrong.
        cause: String,
    },
}

fn malformed(kind: &'static str, cause: impl ToString) -> Error {
    Error::Malformed { kind, cause: cause.to_string() }
}

/// One frame, strip, tile or PDF stream.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stream<'a> {
    /// Where it is in the file, such as `page 1 strip 3`.
    pub label: String,
    /// Its dialect.
    pub format: Format,
    /// GIF's minimum code size, and 8 elsewhere.
    pub literal_bits: u8,
    /// PDF's `EarlyChange`, and `None` elsewhere.
    pub early_change: Option<bool>,
    /// The size that the container declares for its output, if it declares one.
    pub size: Option<u64>,
    stored: Cow<'a, [u8]>,
    /// TIFF's `FillOrder` 2.
    is_mirrored: bool,
}

impl<'a> Stream<'a> {
    fn new(label: String, format: Format, stored: impl Into<Cow<'a, [u8]>>) -> Stream<'a> {
        let stored = stored.into();
        Stream {
            label,
            format,
            literal_bits: 8,
            early_change: None,
            size: None,
            stored,
            is_mirrored: false,
        }
    }

    /// The bare code stream.
    pub fn codes(&self) -> Cow<'_, [u8]> {
        if self.is_mirrored {
            self.stored.iter().map(|byte| byte.reverse_bits()).collect()
        } else {
            Cow::Borrowed(&self.stored)
        }
    }

    /// Its LZW output, before any predictor or de-interlacing, cut to the declared size.
    pub fn reader(&self) -> Result<impl Read + '_, crate::Error> {
        let literal_bits = (self.format == Format::Gif).then_some(self.literal_bits);
        let options =
            Options { literal_bits, early_change: self.early_change, ..Options::new(self.format) };
        Ok(Reader::new(Cursor::new(self.codes()), Decoder::new(&options)?)
            .take(self.size.unwrap_or(u64::MAX)))
    }
}

type Parser = fn(&[u8]) -> Result<Vec<Stream<'_>>, Error>;

fn parser_for(start: &[u8]) -> Option<Parser> {
    match start {
        [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => Some(gif::streams),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Some(tiff::streams),
        [b'%', b'P', b'D', b'F', b'-', ..] => Some(pdf::streams),
        _ => None,
    }
}

/// Whether a file that starts with these bytes is a GIF, TIFF or PDF. Six are enough.
pub fn is_container(start: &[u8]) -> bool {
    parser_for(start).is_some()
}

/// The file's streams: in frame order, strip or tile order, or by PDF object number.
pub fn streams(file: &[u8]) -> Result<Vec<Stream<'_>>, Error> {
    parser_for(file).ok_or(Error::Unknown)?(file)
}
