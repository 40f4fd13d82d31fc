//! Converts pictures without loss: from TIFF, PNG, PNM or raw pixels, to those and to GIF and PDF.
//! TIFF, GIF and PDF are written with LZW.
//!
//! ```
//! # use lzwcore_files as lzwcore;
//! use lzwcore::image::{self, FileFormat, Options};
//! use std::io::Cursor;
//!
//! let gray = b"P5 2 1 255 ab";
//! let mut tiff = Cursor::new(Vec::new());
//! image::convert(Cursor::new(gray), &mut tiff, &Options::new(FileFormat::Tiff))?;
//!
//! let mut pixels = Cursor::new(Vec::new());
//! let report = image::convert(tiff, &mut pixels, &Options::new(FileFormat::Raw))?;
//! assert!(report.losses.is_empty() && pixels.get_ref() == b"ab");
//! # Ok::<(), image::Error>(())
//! ```

mod bands;
#[doc(hidden)]
pub mod offload;
mod options;
mod picture;
mod read;
mod report;
mod samples;
mod view;
mod write;

pub use options::{FileFormat, Options, PictureOptions, Predictor, RawPixel};
pub use report::{Error, Report};

use crate::container::budget::Budget;
use crate::container::source::SeekableFile;
use lzwcore_codec::workers::Workers;
use offload::{Offload, Side};
use picture::Page;
use report::{Journal, Result};
use std::cell::Cell;
use std::io::{Read, Seek, Write};

/// What the steps of one conversion share.
struct Conversion<'c, 'a> {
    options: &'c Options,
    workers: Workers<'c, 'a>,
    journal: &'c Journal,
    /// The core that writes the output's streams, if software does not.
    encoder: Option<&'c Offload>,
    /// Takes the number of bytes of pixels that have just been read.
    advance: &'c dyn Fn(u64),
}

/// Writes the picture in `input`, which is known by its content, to `output`.
///
/// A TIFF, PNM or raw input is read by position, so it may have any size. Only a TIFF output is
/// seeked in. After an error, the output is incomplete.
pub fn convert(
    input: impl Read + Seek + Send,
    output: impl Write + Seek,
    options: &Options,
) -> Result<Report> {
    convert_with_progress(input, output, options, |_, _| {})
}

/// Does what [`convert`] does, and tells `progress` the bytes of pixels so far and in all.
pub fn convert_with_progress(
    input: impl Read + Seek + Send,
    output: impl Write + Seek,
    options: &Options,
    progress: impl Fn(u64, u64),
) -> Result<Report> {
    convert_through(None, input, output, options, progress)
}

#[doc(hidden)]
pub fn convert_through(
    offload: Option<&Offload>,
    input: impl Read + Seek + Send,
    mut output: impl Write + Seek,
    options: &Options,
    progress: impl Fn(u64, u64),
) -> Result<Report> {
    let decoder = offload.filter(|it| it.side == Side::Input);
    let encoder = offload.filter(|it| it.side != Side::Input);
    options.check()?;
    let file = SeekableFile::new(input)?;
    let journal = Journal::default();
    let budget = Budget::new(file.source().len(), None);
    let ending =
        read::pages(file.source(), options, &journal, &budget, decoder).and_then(|pages| {
            let total = admitted_size(&pages, file.source().len(), options)?;
            let done = Cell::new(0);
            let advance = |count: u64| {
                done.set(total.min(done.get() + count));
                progress(done.get(), total);
            };
            Workers::run(options.threads, |workers| {
                let conversion =
                    Conversion { options, workers, journal: &journal, encoder, advance: &advance };
                write::pages(&conversion, &pages, &mut output)
            })
        });
    file.check()?;
    ending?;
    output.flush()?;
    Ok(journal.into_report())
}

/// The bytes of the pages' pixels, if those and the overhang of their tiles are within the limit.
fn admitted_size(pages: &[Page], file_size: u64, options: &Options) -> Result<u64> {
    /// A small picture may have large tiles.
    const FREE_OVERHANG: u64 = 16 << 20;
    let sum = |measure: fn(&Page) -> u64| {
        let is_tiff = options.format == FileFormat::Tiff;
        let each =
            pages.iter().map(|page| if is_tiff { page.total(measure) } else { measure(page) });
        each.fold(0, u64::saturating_add)
    };
    let size = sum(|page| page.picture.size());
    let overhang = sum(|page| page.pixels.overhang()).saturating_sub(FREE_OVERHANG);
    let budget = Budget::new(file_size, options.max_output);
    budget.admits(size.max(overhang)).map_err(Error::TooLarge)?;
    Ok(size)
}
