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
//!
//! [`streams`] refuses a file of which any part is lost. [`salvage`] gives what is left of it.

pub(crate) mod budget;
mod findings;
mod gif;
mod pdf;
pub(crate) mod source;
pub(crate) mod stream;
pub(crate) mod tiff;

pub use stream::Stream;

use budget::{Budget, Exhausted};
use findings::{Findings, Visitor};
use source::Source;

/// How many bytes may stand before a PDF's header, as in other readers.
const PDF_HEADER_WINDOW: usize = 1024;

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

/// What can be read of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Salvage<'a> {
    /// At least one, in the order of [`streams`].
    pub streams: Vec<Stream<'a>>,
    /// What is missing from `streams`, a sentence each. Damage to the codes themselves shows only
    /// when a stream is read.
    pub losses: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Gif,
    Tiff,
    Pdf,
}

impl Kind {
    pub(crate) fn of(start: &[u8]) -> Option<Kind> {
        match start {
            [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => Some(Kind::Gif),
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Some(Kind::Tiff),
            _ if start.starts_with(b"%PDF-") => Some(Kind::Pdf),
            _ => pdf::header_offset(start, PDF_HEADER_WINDOW).map(|_| Kind::Pdf),
        }
    }

    fn malformed(self, losses: &[String]) -> Error {
        let kind = match self {
            Kind::Gif => "GIF",
            Kind::Tiff => "TIFF",
            Kind::Pdf => "PDF",
        };
        Error::Malformed { kind, cause: losses.join("; ") }
    }
}

/// The most bytes that [`is_container`] looks at.
pub const SIGNATURE_SIZE: usize = PDF_HEADER_WINDOW + "%PDF-1.0".len();

/// Whether a file that starts with these bytes is a GIF, TIFF or PDF. Six are enough, except for a
/// PDF that has other bytes before its header.
pub fn is_container(start: &[u8]) -> bool {
    Kind::of(start).is_some()
}

/// All of the file's streams: in frame order; by page, sub-directory and strip or tile; or by PDF
/// object number, and then the inline images. It fails if any may be missing.
pub fn streams(file: &[u8]) -> Result<Vec<Stream<'_>>, Error> {
    let kind = Kind::of(file).ok_or(Error::Unknown)?;
    match salvage(file, None)? {
        Salvage { streams, losses } if losses.is_empty() => Ok(streams),
        Salvage { losses, .. } => Err(kind.malformed(&losses)),
    }
}

/// The streams that are left in a file that may be damaged. It fails if there are none.
///
/// A caller that will read at most `max_output` bytes of them gets a smaller budget for the search.
pub fn salvage(file: &[u8], max_output: Option<u64>) -> Result<Salvage<'_>, Error> {
    let mut streams = Vec::new();
    let mut keep = |stream| {
        streams.push(stream);
        true
    };
    let losses = visit(Source::Memory(file), max_output, &mut keep)?;
    Ok(Salvage { streams, losses })
}

/// Does what [`salvage`] does, but hands over each stream as it is found, and gives the losses. Only
/// a TIFF can be read from a source that is not in memory.
pub(crate) fn visit<'a>(
    source: Source<'a>,
    max_output: Option<u64>,
    visitor: Visitor<'a, '_>,
) -> Result<Vec<String>, Error> {
    let kind = Kind::of(&source.part(0, SIGNATURE_SIZE as u64).load()).ok_or(Error::Unknown)?;
    let budget = Budget::new(source.len(), max_output);
    let mut findings = Findings::new(visitor);
    // Each parser says what the file is, in case it turns out to have no LZW.
    let ending = match (kind, source) {
        (Kind::Tiff, _) => tiff::read(source, &mut findings, &budget),
        (Kind::Gif, Source::Memory(file)) => gif::read(file, &mut findings, &budget),
        (Kind::Pdf, Source::Memory(file)) => pdf::read(file, &mut findings, &budget),
        _ => return Err(Error::Unknown),
    };
    let is_empty = findings.count == 0;
    let is_stopped = findings.is_stopped;
    let mut losses = findings.into_losses();
    match ending {
        Err(Exhausted) if !is_stopped => losses.push(budget.refusal()),
        Ok(nature) if is_empty && losses.is_empty() => return Err(Error::NotLzw(nature)),
        _ => {}
    }
    if is_empty { Err(kind.malformed(&losses)) } else { Ok(losses) }
}

/// What is said of the LZW output of a file that has this predictor.
#[cfg(feature = "model")]
pub(crate) fn predictor_warning(predictor: u64) -> String {
    format!(
        "the file has predictor {predictor}, so this output is differences, not pixels; `lzwcore image` gives a TIFF's pixels"
    )
}
