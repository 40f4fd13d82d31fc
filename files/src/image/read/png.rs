//! Reads a PNG. It is decoded whole, since it can only be read from its start.

use super::plain::Plain;
use crate::container::budget::LARGEST_RATIO;
use crate::container::source::Source;
use crate::container::tiff::directory::File;
use crate::container::tiff::tag;
use crate::image::picture::{Alpha, Color, METRES_PER_INCH, Page, Picture};
use crate::image::report::{Error, Journal, Result, zeroed};
use png::{ColorType, Decoder, DecodingError, Info, Unit};
use std::io::Cursor;

const SIGNATURE_SIZE: usize = 8;
const END: &[u8] = b"\0\0\0\0IEND\xae\x42\x60\x82";
/// The most kinds of chunk that a note names.
const MOST_NAMED: usize = 64;

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Unreadable(format!("unreadable PNG file: {cause}"))
}

/// The library's error, without the debug text in which it names a chunk.
fn undecodable(error: DecodingError) -> Error {
    if let DecodingError::IoError(_) = error {
        return damaged("it is cut short");
    }
    let text = error.to_string();
    let mut parts = text.split("ChunkType { type: ");
    let opening = parts.next().unwrap_or_default().to_string();
    damaged(parts.fold(opening, |text, part| {
        let (fields, rest) = part.split_once(" }").unwrap_or((part, ""));
        text + fields.split(',').next().unwrap_or_default() + rest
    }))
}

struct Chunk<'f> {
    name: &'f [u8],
    data: &'f [u8],
    /// The offset of what follows it.
    end: usize,
}

/// The chunks up to the first that is cut short, or IEND.
fn chunks(file: &[u8]) -> impl Iterator<Item = Chunk<'_>> {
    let at = |start: usize| {
        let (length, rest) = file.get(start..)?.split_first_chunk()?;
        let length = u32::from_be_bytes(*length) as usize;
        let (name, data) = rest.get(..length.checked_add(8)?)?[..4 + length].split_at(4);
        let is_chunk = name != b"IEND" && name.iter().all(u8::is_ascii_alphabetic);
        is_chunk.then_some(Chunk { name, data, end: start + 12 + length })
    };
    std::iter::successors(at(SIGNATURE_SIZE), move |last| at(last.end))
}

pub fn page<'a>(source: Source, journal: &Journal) -> Result<Page<'a>> {
    let file = source.load();
    // Nothing after the pixels can make them unreadable, so the library does not see it.
    let rows_end = chunks(&file).filter(|chunk| chunk.name == b"IDAT").last().map(|it| it.end);
    let up_to_rows = rows_end.map_or(file.to_vec(), |end| [&file[..end], END].concat());
    let mut reader = Decoder::new(Cursor::new(up_to_rows)).read_info().map_err(undecodable)?;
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
    let rest = &file[chunks(&file).last().map_or(file.len(), |last| last.end)..];
    reader.next_frame(&mut bytes).and_then(|_| reader.finish()).map_err(|error| {
        match rest.starts_with(END) {
            false if rest.get(4..8) == Some(b"IDAT") => damaged("it is cut short"),
            _ => undecodable(error),
        }
    })?;
    match rest.strip_prefix(END) {
        Some([]) => {}
        Some(more) => journal.note(format!("{} bytes follow its IEND chunk", more.len())),
        None => {
            journal.note("its IEND chunk is missing or damaged, but its pixels are whole".into())
        }
    }

    let mut picture = describe(reader.info())?;
    let mut metadata = Vec::new();
    for Chunk { name, data, .. } in chunks(&file) {
        let is_described = match name {
            b"IHDR" | b"IDAT" => true,
            b"PLTE" => matches!(picture.color, Color::Palette(_)),
            b"tRNS" => reader.info().trns.is_some(),
            b"iCCP" => picture.icc_profile.is_some(),
            b"pHYs" => picture.resolution.is_some() || data.get(..4) == data.get(4..8),
            b"eXIf" => read_exif(data, &mut picture),
            _ => false,
        };
        if !is_described && metadata.len() < MOST_NAMED && !metadata.contains(&chunk_name(name)) {
            metadata.push(chunk_name(name));
        }
    }
    let pixels = Plain::decoded(bytes, &picture, picture.bits);
    Ok(Page { metadata, ..Page::new(picture, pixels) })
}

/// Takes the orientation, and says whether that is all there is.
fn read_exif(exif: &[u8], picture: &mut Picture) -> bool {
    let file = File::new(Source::Memory(exif.strip_prefix(b"Exif\0\0").unwrap_or(exif)));
    let Some(tags) = file.first_directory().and_then(|offset| file.directory(offset)) else {
        return false;
    };
    let orientation = tags.value(tag::ORIENTATION).filter(|number| (1..=8).contains(number));
    picture.orientation = orientation.unwrap_or(1) as u8;
    orientation.is_some() && tags.tags().count() == 1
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

fn chunk_name(name: &[u8]) -> String {
    let meaning = match name {
        b"gAMA" => " (gamma)",
        b"cHRM" => " (chromaticities)",
        b"sRGB" => " (sRGB intent)",
        b"cICP" => " (colour code points)",
        b"iCCP" => " (ICC profile)",
        b"sBIT" => " (significant bits)",
        b"bKGD" => " (background colour)",
        b"pHYs" => " (aspect ratio)",
        b"eXIf" => " (EXIF)",
        b"tEXt" | b"zTXt" | b"iTXt" => " (text)",
        _ => "",
    };
    format!("{}{meaning}", name.escape_ascii())
}
