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

const STATED_WHITE: &str = "tag 281 (MaxSampleValue)";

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

/// Notes the metadata that the output's format has no place for.
fn note_metadata(conversion: &Conversion, page: &Page) {
    let picture = &page.picture;
    let mut names = match (conversion.options.format, &page.tiff) {
        (FileFormat::Raw, _) => return,
        (FileFormat::Tiff, Some(heritage)) => heritage.foreign.clone(),
        _ => page.metadata.clone(),
    };
    let mut add = |is_there: bool, name: &str| names.extend(is_there.then(|| name.into()));
    let format = conversion.options.format;
    if !matches!(format, FileFormat::Tiff | FileFormat::Png | FileFormat::Pdf) {
        add(picture.icc_profile.is_some(), "ICC profile");
        add(picture.resolution.is_some(), "resolution");
        add(picture.orientation != 1, "orientation");
    }
    if matches!(format, FileFormat::Gif | FileFormat::Png | FileFormat::Pdf) {
        add(picture.stated_white.is_some(), STATED_WHITE);
    }
    note_left_behind(conversion, &names.join(", "));
}

fn note_left_behind(conversion: &Conversion, names: &str) {
    if !names.is_empty() {
        conversion.journal.note(format!("the output does not carry this metadata: {names}"));
    }
}

/// The picture's ICC profile, unless it is of another colour space. That gets a note.
fn profile_to_carry<'p>(conversion: &Conversion, picture: &'p Picture) -> Option<&'p [u8]> {
    let suitable = picture.suitable_profile();
    if picture.icc_profile.is_some() && suitable.is_none() {
        note_left_behind(conversion, "an ICC profile that is not of the output's colour space");
    }
    suitable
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
