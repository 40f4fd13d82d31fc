//! Finds the pages of an input.

mod plain;
mod png;
mod pnm;
mod tiff;

use super::offload::Offload;
use super::options::{Options, RawPixel};
use super::picture::{Page, Picture, SampleKind};
use super::report::{Error, Journal, Result};
use crate::container::budget::Budget;
use crate::container::source::Source;
use crate::kind::Kind;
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
    let pages = match (options.picture.size.zip(options.picture.pixel), Kind::of(&start)) {
        (Some((size, pixel)), _) => vec![raw(source, size, pixel)?],
        (_, Kind::Tiff) => return tiff::pages(source, options, journal, budget, decoder),
        (_, Kind::PNG) => vec![png::page(source, journal)?],
        (_, Kind::Pnm) => pnm::pages(source, budget)?,
        (_, Kind::Gif) => return foreign("GIF"),
        (_, Kind::Pdf | Kind::LatePdf) => return foreign("PDF"),
        (_, Kind::JPEG) => return foreign("JPEG"),
        (_, Kind::WEBP) => return foreign("WebP"),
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
    let (samples, sample_bytes) = pixel.samples_and_their_bytes();
    let (samples, bits) = (samples.into(), 8 * sample_bytes);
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
