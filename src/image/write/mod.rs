//! Writes pages in the format that is asked for.

mod gif;
mod lzw;
mod pdf;
mod png;
mod pnm;
mod tiff;

use super::Conversion;
use super::options::FileFormat;
use super::picture::{Page, Picture, unsuitable};
use super::report::Result;
use super::samples::RowFormat;
use std::io::{BufWriter, Seek, Write};

pub fn pages<'a>(
    conversion: &Conversion<'_, 'a>,
    pages: &[Page<'a>],
    output: impl Write + Seek,
) -> Result<()> {
    let format = conversion.options.format;
    pages.iter().for_each(|page| note_metadata(conversion, page));
    let only = |name: &str| match pages {
        [page] => Ok(page),
        _ => Err(unsuitable(
            name,
            &format!("{} pages", pages.len()),
            "choose one with --page, or write .tif or .pdf",
        )),
    };
    let mut output = BufWriter::with_capacity(64 * 1024, output);
    match format {
        FileFormat::Tiff => tiff::write(conversion, pages, &mut output)?,
        FileFormat::Gif => gif::write(conversion, only("GIF")?, &mut output)?,
        FileFormat::Pdf => pdf::write(conversion, pages, &mut output)?,
        FileFormat::Png => png::write(conversion, only("PNG")?, &mut output)?,
        FileFormat::Pbm | FileFormat::Pgm | FileFormat::Pnm | FileFormat::Pam => {
            pnm::write(conversion, pages, &mut output)?
        }
        FileFormat::Raw => {
            for band in pages.iter().flat_map(|page| conversion.bands(page)) {
                output.write_all(&band?)?;
            }
        }
    }
    Ok(output.flush()?)
}

fn note_metadata(conversion: &Conversion, page: &Page) {
    let format = conversion.options.format;
    if format == FileFormat::Raw || (format == FileFormat::Tiff && page.tiff.is_some()) {
        return;
    }
    let mut names = page.metadata.clone();
    if !matches!(format, FileFormat::Tiff | FileFormat::Png | FileFormat::Pdf) {
        names.extend(page.picture.icc_profile.is_some().then(|| "ICC profile".into()));
        names.extend(page.picture.resolution.is_some().then(|| "resolution".into()));
    }
    if !names.is_empty() {
        conversion
            .journal
            .note(format!("the output does not carry this metadata: {}", names.join(", ")));
    }
}

/// The rows of PNG, PNM and PDF.
fn big_endian_rows(picture: &Picture, bits: u8) -> RowFormat {
    let samples = picture.width as usize * usize::from(picture.samples);
    RowFormat { samples, bits, is_big_endian: true, is_signed: false }
}

/// Refuses a depth whose white would have to be scaled.
fn require_depth(picture: &Picture, format: &str, depths: &[u8]) -> Result<()> {
    let way_out = "write .tif or .pnm";
    match picture.white {
        Some(white) => {
            Err(unsuitable(format, &format!("samples whose maximum is {white}"), way_out))
        }
        None if depths.contains(&picture.bits) => Ok(()),
        None => {
            Err(unsuitable(format, &format!("these samples of {} bits", picture.bits), way_out))
        }
    }
}
