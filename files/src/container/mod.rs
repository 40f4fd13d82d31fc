//! Finds the LZW streams in GIF, TIFF and PDF files.
//!
//! ```no_run
//! # use lzwcore_files as lzwcore;
//! let file = std::fs::read("scan.tif")?;
//! for stream in lzwcore::container::streams(&file)? {
//!     let size = std::io::copy(&mut stream.reader()?, &mut std::io::sink())?;
//!     println!("{}: {size} bytes", stream.label);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`streams`] refuses a file of which any part is lost. [`salvage`] gives what is left of it.

// The structure of all three formats is read here. The `tiff` and `lopdf` crates stop at the first fault or
// drop an object without a word, and neither can be held to a budget.

#[doc(hidden)]
pub mod budget;
mod findings;
mod gif;
mod pdf;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod stream;
#[doc(hidden)]
pub mod tiff;

pub use crate::kind::SIGNATURE_SIZE;
pub use stream::Stream;

use crate::kind::Kind;
use budget::{Budget, Exhausted};
use findings::{Findings, Visitor};
use source::Source;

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

fn malformed(kind: Kind, losses: &[String]) -> Error {
    let kind = match kind {
        Kind::Gif => "GIF",
        Kind::Tiff => "TIFF",
        _ => "PDF",
    };
    Error::Malformed { kind, cause: losses.join("; ") }
}

/// Whether a file that starts with these bytes is a GIF, TIFF or PDF. Six are enough, except for a
/// PDF that has other bytes before its header.
pub fn is_container(start: &[u8]) -> bool {
    Kind::of(start).is_container()
}

/// All of the file's streams: in frame order; by page, sub-directory and strip or tile; or by PDF
/// object number, and then the inline images. It fails if any may be missing.
pub fn streams(file: &[u8]) -> Result<Vec<Stream<'_>>, Error> {
    match salvage(file, None)? {
        Salvage { streams, losses } if losses.is_empty() => Ok(streams),
        Salvage { losses, .. } => Err(malformed(Kind::of(file), &losses)),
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
#[doc(hidden)]
pub fn visit<'a>(
    source: Source<'a>,
    max_output: Option<u64>,
    visitor: Visitor<'a, '_>,
) -> Result<Vec<String>, Error> {
    let kind = Kind::of(&source.part(0, SIGNATURE_SIZE as u64).load());
    let budget = Budget::new(source.len(), max_output);
    let mut findings = Findings::new(visitor);
    // Each parser says what the file is, in case it turns out to have no LZW.
    let ending = match (kind, source) {
        (Kind::Tiff, _) => tiff::read(source, &mut findings, &budget),
        (Kind::Gif, Source::Memory(file)) => gif::read(file, &mut findings, &budget),
        (Kind::Pdf | Kind::LatePdf, Source::Memory(file)) => {
            pdf::read(file, &mut findings, &budget)
        }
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
    if is_empty { Err(malformed(kind, &losses)) } else { Ok(losses) }
}

/// What is said of the LZW output of a file that has this predictor.
#[doc(hidden)]
pub fn predictor_warning(predictor: u64) -> String {
    format!(
        "the file has predictor {predictor}, so this output is differences, not pixels; `lzwcore image` gives a TIFF's pixels"
    )
}
