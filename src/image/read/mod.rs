//! Finds the pages of an input.

mod plain;
mod png;
mod pnm;
mod tiff;

use super::offload::Offload;
use super::options::{Options, RawPixel};
use super::picture::{Page, Picture, SampleKind};
use super::report::{Error, Journal, Result};
use crate::container::Kind;
use crate::container::budget::Budget;
use crate::container::source::Source;
use plain::Plain;

const WHAT_IS_READ: &str = "only TIFF, PNG, PNM and raw pixels are read";

pub fn pages<'a>(
    source: Source<'a>,
    options: &Options,
    journal: &'a Journal,
    budget: &Budget,
    decoder: Option<&'a Offload>,
) -> Result<Vec<Page<'a>>> {
    let start = source.part(0, 12).load();
    let foreign = |name: &str| {
        Err(Error::Unreadable(format!(
            "it is a {name} file, and {WHAT_IS_READ}; convert it to PNG first"
        )))
    };
    let pages =
        match (options.picture.size.zip(options.picture.pixel), Kind::of(&start), &start[..]) {
            (Some((size, pixel)), ..) => vec![raw(source, size, pixel)?],
            (_, Some(Kind::Tiff), _) => {
                return tiff::pages(source, options, journal, budget, decoder);
            }
            (_, Some(Kind::Gif), _) => return foreign("GIF"),
            (_, Some(Kind::Pdf), _) => return foreign("PDF"),
            (.., [0x89, b'P', b'N', b'G', ..]) => vec![png::page(source, journal)?],
            (.., [b'P', b'1'..=b'7', ..]) => pnm::pages(source, budget)?,
            (.., [0xff, 0xd8, 0xff, ..]) => return foreign("JPEG"),
            (.., [b'R', b'I', b'F', b'F', .., b'W', b'E', b'B', b'P']) => return foreign("WebP"),
            _ => {
                let cause = format!(
                    "it is no known picture: {WHAT_IS_READ}, and raw pixels need --size and --pixel"
                );
                return Err(Error::Unreadable(cause));
            }
        };
    chosen(pages, options.picture.page)
}

/// All pages, or the one that is asked for.
fn chosen<T>(mut pages: Vec<T>, page: Option<u64>) -> Result<Vec<T>> {
    match page {
        None => Ok(pages),
        Some(number) if number <= pages.len() as u64 => {
            Ok(vec![pages.swap_remove(number as usize - 1)])
        }
        Some(number) => Err(Error::Unreadable(format!(
            "there is no page {number}; the last is page {}",
            pages.len()
        ))),
    }
}

fn raw(source: Source, (width, height): (u32, u32), pixel: RawPixel) -> Result<Page> {
    let (samples, bits) = match pixel {
        RawPixel::Gray8 => (1, 8),
        RawPixel::Gray16 => (1, 16),
        RawPixel::Rgb8 => (3, 8),
        RawPixel::Rgb16 => (3, 16),
        RawPixel::Rgba8 => (4, 8),
        RawPixel::Rgba16 => (4, 16),
        RawPixel::Float32 => (1, 32),
    };
    let kind = if pixel == RawPixel::Float32 { SampleKind::Float } else { SampleKind::Unsigned };
    let picture = Picture { kind, ..Picture::new((width, height), samples, bits) };
    let due = u128::from(picture.row_bytes()) * u128::from(height);
    if u128::from(source.len()) != due {
        let cause = format!(
            "it has {} bytes, but {width}x{height} of these pixels are {due} bytes",
            source.len()
        );
        return Err(Error::Unreadable(cause));
    }
    let pixels = Plain::in_file(source, &picture, bits, false);
    Ok(Page::new(picture, pixels))
}
