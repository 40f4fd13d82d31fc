//! Reads a PNG. It is decoded whole, since it can only be read from its start.

use super::plain::Plain;
use crate::container::budget::LARGEST_RATIO;
use crate::container::source::Source;
use crate::image::picture::{Alpha, Color, METRES_PER_INCH, Page, Picture};
use crate::image::report::{Error, Result, zeroed};
use png::{ColorType, Decoder, Info, Unit};
use std::io::Cursor;

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Unreadable(format!("unreadable PNG file: {cause}"))
}

pub fn page<'a>(source: Source) -> Result<Page<'a>> {
    let file = source.load();
    let mut reader = Decoder::new(Cursor::new(&file[..])).read_info().map_err(damaged)?;
    let Info { width, height, animation_control, .. } = *reader.info();
    if animation_control.is_some_and(|animation| animation.num_frames > 1) {
        return Err(Error::Unreadable(
            "it is an animated PNG, which is not read; save each frame as a PNG".into(),
        ));
    }
    // Deflate expands less than a third as much as LZW can.
    let most = source.len().saturating_mul(LARGEST_RATIO / 3);
    let size = reader.output_buffer_size().map(|size| size as u64).filter(|size| *size <= most);
    let size = size.ok_or_else(|| {
        damaged(format!(
            "{width}x{height} pixels are more than its {} bytes can hold",
            source.len()
        ))
    })?;
    let mut bytes = zeroed(size)?;
    reader.next_frame(&mut bytes).map_err(damaged)?;
    reader.finish().map_err(damaged)?;

    let picture = describe(reader.info())?;
    let pixels = Plain::decoded(bytes, &picture, picture.bits);
    Ok(Page { metadata: metadata(reader.info()), ..Page::new(picture, pixels) })
}

fn describe(info: &Info) -> Result<Picture> {
    let mut picture =
        Picture::new(info.size(), info.color_type.samples() as u16, info.bit_depth as u8);
    picture.icc_profile = info.icc_profile.as_deref().map(Into::into);
    let per_inch = |pixels: u32| f64::from(pixels) * METRES_PER_INCH;
    picture.resolution = info
        .pixel_dims
        .filter(|it| it.unit == Unit::Meter && it.xppu.min(it.yppu) > 0)
        .map(|it| (per_inch(it.xppu), per_inch(it.yppu)));
    if info.color_type == ColorType::Indexed {
        let palette = info.palette.as_deref().ok_or_else(|| damaged("it has no palette"))?;
        let colors = palette.as_chunks::<3>().0.iter().take(1 << picture.bits);
        picture.color =
            Color::Palette(colors.map(|color| color.map(|level| 257 * u16::from(level))).collect());
    }
    match (info.trns.as_deref(), info.color_type) {
        (Some(table), ColorType::Indexed) if table.iter().any(|alpha| *alpha < 255) => {
            picture.alpha = Alpha::Table(table.into())
        }
        (Some(key), ColorType::Grayscale | ColorType::Rgb) => {
            // The crate keeps one byte of each level, unless they have 16 bits.
            let levels = key.chunks(picture.sample_bytes()).take(picture.samples.into());
            picture.alpha = Alpha::Key(
                levels
                    .map(|level| level.iter().fold(0, |high, low| high << 8 | u16::from(*low)))
                    .collect(),
            );
        }
        _ => {}
    }
    Ok(picture)
}

fn metadata(info: &Info) -> Vec<String> {
    let texts = info.uncompressed_latin1_text.len()
        + info.compressed_latin1_text.len()
        + info.utf8_text.len();
    let chunks = [
        (info.gama_chunk.is_some(), "gamma"),
        (info.chrm_chunk.is_some(), "chromaticities"),
        (info.srgb.is_some(), "sRGB intent"),
        (info.coding_independent_code_points.is_some(), "colour code points"),
        (info.sbit.is_some(), "significant bits"),
        (info.bkgd.is_some(), "background colour"),
        (
            info.pixel_dims.is_some_and(|it| it.unit != Unit::Meter && it.xppu != it.yppu),
            "aspect ratio",
        ),
        (info.exif_metadata.is_some(), "EXIF"),
        (texts > 0, "text"),
    ];
    chunks.into_iter().filter(|(is_there, _)| *is_there).map(|(_, name)| name.into()).collect()
}
