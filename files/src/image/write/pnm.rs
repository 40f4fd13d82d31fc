//! Writes Netpbm's binary formats. Several pictures follow each other.

use super::{STATED_WHITE, big_endian_rows, note_left_behind};
use crate::image::Conversion;
use crate::image::options::FileFormat;
use crate::image::picture::{Color, Page, Picture, unsuitable};
use crate::image::report::Result;
use crate::image::samples::value;
use std::io::Write;

/// The page with a TIFF's MaxSampleValue as its white, if its samples keep to that.
fn with_stated_white<'a>(conversion: &Conversion<'_, 'a>, page: &Page<'a>) -> Result<Page<'a>> {
    let mut page = page.clone();
    let Some(white) = page.picture.stated_white else { return Ok(page) };
    let mut holds = !matches!(page.picture.color, Color::Palette(_));
    for band in conversion.bands(&page) {
        holds &= band?.chunks(page.picture.sample_bytes()).all(|it| value(it) <= u64::from(white));
    }
    page.picture.white = holds.then_some(white);
    note_left_behind(conversion, if holds { "" } else { STATED_WHITE });
    Ok(page)
}

/// The page as it is stored, its header, and the bits of a stored sample.
fn prepare<'a>(page: &Page<'a>, format: FileFormat) -> Result<(Page<'a>, String, u8)> {
    page.picture.require_plain("PNM")?;
    let page = page.without_palette().with_alpha_sample();
    let Picture { width, height, samples, bits, white, .. } = page.picture;
    let largest = white.unwrap_or(u16::MAX >> (16 - bits));
    let stored_bits = if largest > 255 { 16 } else { 8 };
    let is_bilevel = samples == 1 && bits == 1;
    let refusal = |name, what, way_out| Err(unsuitable(name, what, way_out));
    let header = match (format, &page.picture.color) {
        (FileFormat::Pbm | FileFormat::Pnm, color) if is_bilevel => {
            // A bitmap stores black as 1.
            let flip = u8::from(*color == Color::Gray);
            let bitmap = page
                .mapped(page.picture.clone(), move |pixel, output| output.push(pixel[0] ^ flip));
            return Ok((bitmap, format!("P4\n{width} {height}\n"), 1));
        }
        (_, Color::InvertedGray) if is_bilevel => {
            return refusal("PGM or PAM", "a picture in which zero is white", "write .pbm");
        }
        (_, Color::InvertedGray) => {
            return refusal("PNM", "gray in which zero is white", "write .tif or .pdf");
        }
        (FileFormat::Pam, color) => {
            let tuple = match color {
                Color::Rgb => "RGB",
                Color::Cmyk => "CMYK",
                _ if largest == 1 => "BLACKANDWHITE",
                _ => "GRAYSCALE",
            };
            let alpha = if page.picture.has_alpha_sample() { "_ALPHA" } else { "" };
            format!(
                "P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {samples}\nMAXVAL {largest}\nTUPLTYPE {tuple}{alpha}\nENDHDR\n"
            )
        }
        _ if page.picture.has_alpha_sample() => {
            return refusal("PBM, PGM or PPM", "alpha", "write .pam, .png or .tif");
        }
        (_, Color::Cmyk) => return refusal("PBM, PGM or PPM", "CMYK", "write .pam or .tif"),
        (FileFormat::Pbm, _) => return refusal("PBM", "more than black and white", "write .pnm"),
        (FileFormat::Pgm, Color::Rgb) => return refusal("PGM", "colour", "write .ppm"),
        _ => format!("P{}\n{width} {height}\n{largest}\n", if samples == 1 { 5 } else { 6 }),
    };
    Ok((page, header, stored_bits))
}

pub fn write<'a>(
    conversion: &Conversion<'_, 'a>,
    pages: &[Page<'a>],
    output: &mut dyn Write,
) -> Result<()> {
    let prepared = pages
        .iter()
        .map(|page| prepare(&with_stated_white(conversion, page)?, conversion.options.format));
    for (page, header, bits) in prepared.collect::<Result<Vec<_>>>()? {
        output.write_all(header.as_bytes())?;
        let format = big_endian_rows(&page.picture, bits);
        for band in conversion.bands(&page) {
            output.write_all(&format.pack(band?))?;
        }
    }
    Ok(())
}
