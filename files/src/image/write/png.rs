//! Writes a PNG.

use super::{big_endian_rows, profile_to_carry, require_depth};
use crate::image::Conversion;
use crate::image::picture::{Alpha, Color, METRES_PER_INCH, Page, unsuitable};
use crate::image::report::{Error, Result};
use crate::image::view::narrow_palette;
use png::{BitDepth, ColorType, Encoder, EncodingError, Info, PixelDimensions, Unit};
use std::io::Write;

const LONGEST_SIDE: u32 = i32::MAX as u32;

fn failure(error: EncodingError) -> Error {
    match error {
        EncodingError::IoError(error) => Error::Io(error),
        other => Error::Unsuitable(format!("PNG cannot hold this picture: {other}")),
    }
}

/// A big-endian TIFF header, and a directory whose one entry is the orientation.
fn exif(orientation: u8) -> Vec<u8> {
    let entry = [0x01, 0x12, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0];
    [&b"MM\0*\0\0\0\x08\0\x01"[..], &entry, &[0; 4]].concat()
}

pub fn write<'a>(
    conversion: &Conversion<'_, 'a>,
    page: &Page<'a>,
    output: &mut dyn Write,
) -> Result<()> {
    page.picture.require_plain("PNG")?;
    let is_small = page.picture.bits <= 8 && page.picture.samples == 1;
    let page = match &page.picture.color {
        Color::Cmyk => return Err(unsuitable("PNG", "CMYK", "write .tif or .pdf")),
        // A palette keeps both the samples and their meaning.
        Color::InvertedGray if is_small => page.gray_as_palette(),
        Color::InvertedGray => {
            return Err(unsuitable("PNG", "gray in which zero is white", "write .tif or .pdf"));
        }
        Color::Palette(palette) if !is_small || narrow_palette(palette).is_none() => {
            page.without_palette()
        }
        _ => page.clone(),
    };
    let picture = &page.picture;
    if picture.width.max(picture.height) > LONGEST_SIDE {
        return Err(unsuitable("PNG", "a side of 2^31 pixels", "write .tif"));
    }
    let mut info = Info::with_size(picture.width, picture.height);
    let mut bits = picture.bits;
    if let Color::Palette(palette) = &picture.color {
        bits = bits.next_power_of_two();
        info.color_type = ColorType::Indexed;
        info.palette = narrow_palette(palette).map(|colors| colors.concat().into());
    } else {
        require_depth(
            picture,
            "PNG",
            if picture.samples == 1 { &[1, 2, 4, 8, 16] } else { &[8, 16] },
        )?;
        let types =
            [ColorType::Grayscale, ColorType::GrayscaleAlpha, ColorType::Rgb, ColorType::Rgba];
        info.color_type = types[usize::from(picture.samples) - 1];
    }
    info.bit_depth = BitDepth::from_u8(bits).unwrap_or(BitDepth::Eight);
    info.trns = match &picture.alpha {
        Alpha::Table(table) => Some(table.into()),
        Alpha::Key(key) => Some(key.iter().flat_map(|level| level.to_be_bytes()).collect()),
        _ => None,
    };
    info.icc_profile = profile_to_carry(conversion, picture).map(Into::into);
    info.exif_metadata = (picture.orientation != 1).then(|| exif(picture.orientation).into());
    let per_metre = |pixels: f64| (pixels / METRES_PER_INCH).round() as u32;
    info.pixel_dims = picture.resolution.map(|(across, down)| PixelDimensions {
        xppu: per_metre(across),
        yppu: per_metre(down),
        unit: Unit::Meter,
    });

    let format = big_endian_rows(picture, bits);
    let mut writer =
        Encoder::with_info(output, info).and_then(Encoder::write_header).map_err(failure)?;
    let mut rows = writer.stream_writer_with_size(1 << 16).map_err(failure)?;
    for band in conversion.bands(&page) {
        rows.write_all(&format.pack(band?))?;
    }
    rows.finish().and_then(|()| writer.finish()).map_err(failure)
}
