//! Reads a TIFF's pages, with all that hangs from them.

mod describe;
mod pixels;

use crate::container::budget::{Budget, Exhausted};
use crate::container::source::Source;
use crate::container::tiff::directory::{Directory, File, Values};
use crate::container::tiff::tag;
use crate::image::offload::Offload;
use crate::image::picture::{Field, Page, Tags, TiffHeritage};
use crate::image::report::{Error, Journal, Place, Result};
use describe::{IFD_TYPES, damaged};
use pixels::TiffPixels;
use std::collections::HashSet;
use std::sync::Arc;

const DEEPEST_NESTING: usize = 8;
/// The tags that say how the pixels are stored, which a writer makes anew. The last two list unused space.
const STORAGE: [u16; 12] = [
    tag::COMPRESSION,
    tag::FILL_ORDER,
    tag::STRIP_OFFSETS,
    tag::ROWS_PER_STRIP,
    tag::STRIP_BYTE_COUNTS,
    tag::PREDICTOR,
    tag::TILE_WIDTH,
    tag::TILE_LENGTH,
    tag::TILE_OFFSETS,
    tag::TILE_BYTE_COUNTS,
    288,
    289,
];

/// These hold the offsets of JPEG data that no directory describes.
const JPEG_OFFSETS: [u16; 4] = [513, 519, 520, 521];

const LONG8: u16 = 16;

/// A directory that has been found, with its offset and its name.
struct Found<'a> {
    directory: Directory<'a>,
    offset: u64,
    name: String,
}

struct Walk<'a, 'b> {
    file: File<'a>,
    /// A pointer back to one of these images ends its chain, and loses nothing.
    seen: HashSet<u64>,
    journal: &'a Journal,
    budget: &'b Budget,
    decoder: Option<&'a Offload>,
    /// What the current page's tags have lost.
    lost: Vec<(Place, String)>,
}

impl<'a> Walk<'a, '_> {
    fn paid(&self, payment: std::result::Result<(), Exhausted>) -> Result<()> {
        payment.map_err(|Exhausted| damaged(self.budget.refusal()))
    }

    fn open(&self, offset: u64, name: String) -> Result<Found<'a>> {
        match self.file.directory(offset) {
            None => Err(damaged(format!("{name} lies past the end of the file"))),
            Some(directory) if directory.is_cut => Err(damaged(format!("{name} is cut short"))),
            Some(directory) => {
                self.paid(directory.pay(self.budget).and(self.budget.spend(1024)))?;
                Ok(Found { directory, offset, name })
            }
        }
    }

    /// The directories of a chain, and the error that ends it early, if any.
    fn chain(&mut self, mut offset: u64, noun: &str) -> (Vec<Found<'a>>, Option<Error>) {
        let mut chain = Vec::new();
        while offset != 0 && self.seen.insert(offset) {
            match self.open(offset, format!("{noun} {}", chain.len() + 1)) {
                Ok(found) => {
                    offset = found.directory.next;
                    chain.push(found);
                }
                Err(error) => return (chain, Some(error)),
            }
        }
        (chain, None)
    }

    fn page(&mut self, found: &Found<'a>, depth: usize) -> Result<Page<'a>> {
        let Found { directory, offset, name } = found;
        let picture = describe::picture(directory, name, self.budget)?;
        let pixels =
            TiffPixels::new(directory, &picture, (*offset, name), self.journal, self.budget)?
                .decoded_by(self.decoder);
        let earlier = std::mem::take(&mut self.lost);
        let tags = self.tags(found, &STORAGE, depth);
        let heritage = TiffHeritage {
            tags,
            lost: std::mem::replace(&mut self.lost, earlier),
            is_big_endian: self.file.is_big_endian,
            is_planar: pixels.is_planar(),
        };
        let metadata = describe::metadata(directory, &picture, &STORAGE);
        Ok(Page { metadata, tiff: Some(Arc::new(heritage)), ..Page::new(picture, pixels) })
    }

    fn tags(&mut self, found: &Found<'a>, skipped: &[u16], depth: usize) -> Tags<'a> {
        let mut tags = Tags::new();
        let mut seen = HashSet::new();
        for (number, values) in
            found.directory.tags().filter(|(number, _)| !skipped.contains(number))
        {
            let field = match tags.get(&number) {
                _ if seen.insert(number) => self.field(found, number, values, depth),
                None => Err(Error::Unreadable("it stands twice, and the first counts".into())),
                Some(Field::Stored { bytes, .. })
                    if values.stored.part(0, bytes.len() as u64 + 1).load()[..] == bytes[..] =>
                {
                    continue;
                }
                Some(_) => Err(Error::Unreadable("it stands twice, and the first is kept".into())),
            };
            match field {
                Ok(field) => drop(tags.insert(number, field)),
                Err(cause) => self.lose(found, number, &cause),
            }
        }
        tags
    }

    fn lose(&mut self, found: &Found, number: u16, cause: &Error) {
        // A tag's place comes after those of all strips.
        let place = (found.offset, u64::MAX - u64::from(!number));
        self.lost.push((
            place,
            format!("{}: {} is not carried: {cause}", found.name, describe::tag_name(number)),
        ));
    }

    fn field(
        &mut self,
        owner: &Found<'a>,
        number: u16,
        values: Values<'a>,
        depth: usize,
    ) -> Result<Field<'a>> {
        let refusal = |cause: &str| Err(Error::Unreadable(cause.into()));
        let points = number == tag::SUB_DIRECTORIES
            || tag::POINTERS.contains(&number)
            || IFD_TYPES.contains(&values.field_type);
        if !matches!(values.field_type, 1..=13 | 16..=18) {
            return refusal("its type is unknown");
        } else if values.present() < values.count {
            return refusal("its value reaches past the end of the file");
        } else if JPEG_OFFSETS.contains(&number) {
            return refusal("it points to JPEG data");
        } else if points && depth == DEEPEST_NESTING {
            return refusal("its directories nest too deeply");
        }
        self.paid(
            self.budget
                .spend(values.stored.len().saturating_mul(2).try_into().unwrap_or(usize::MAX)),
        )?;
        let numbers = (0..values.count).filter_map(|index| values.get(index));
        if number == tag::SUB_DIRECTORIES {
            Ok(Field::Pages(
                numbers.flat_map(|offset| self.sub_directories(owner, offset, depth)).collect(),
            ))
        } else if points {
            let name = format!("{} {}", owner.name, describe::tag_name(number));
            let open = |offset| {
                let found = self.open(offset, name.clone())?;
                if found
                    .directory
                    .tag(tag::STRIP_OFFSETS)
                    .or(found.directory.tag(tag::TILE_OFFSETS))
                    .is_some()
                {
                    return Err(Error::Unreadable("it points to an image of its own".into()));
                }
                Ok(self.tags(&found, &[], depth + 1))
            };
            Ok(Field::Directories(
                numbers.filter(|offset| *offset != 0).map(open).collect::<Result<_>>()?,
            ))
        } else if values.field_type == LONG8 {
            Ok(Field::Offsets(numbers.collect()))
        } else {
            Ok(Field::Stored {
                field_type: values.field_type,
                count: values.count,
                bytes: values.stored.load().into(),
            })
        }
    }

    fn sub_directories(&mut self, owner: &Found<'a>, offset: u64, depth: usize) -> Vec<Page<'a>> {
        let (chain, ending) = self.chain(offset, &format!("{} sub-directory", owner.name));
        let mut pages = Vec::new();
        for found in &chain {
            match self.page(found, depth + 1) {
                Ok(page) => pages.push(page),
                Err(cause) => self.lost.push(((found.offset, 0), cause.to_string())),
            }
        }
        ending.inspect(|cause| self.lose(owner, tag::SUB_DIRECTORIES, cause));
        pages
    }
}

pub fn pages<'a>(
    source: Source<'a>,
    page: Option<u64>,
    journal: &'a Journal,
    budget: &Budget,
    decoder: Option<&'a Offload>,
) -> Result<Vec<Page<'a>>> {
    let file = File::new(source);
    let mut walk = Walk { file, seen: HashSet::new(), journal, budget, decoder, lost: Vec::new() };
    // The pages come first, since some writers link a sub-directory on to the next page.
    let (chain, ending) = walk.chain(file.first_directory().unwrap_or(0), "page");
    match ending {
        Some(error) if (chain.len() as u64) < page.unwrap_or(1) => return Err(error),
        Some(error) if page.is_none() => journal.lose((u64::MAX, 0), error.to_string()),
        _ if chain.is_empty() => return Err(damaged("it has no directory")),
        _ => {}
    }
    super::chosen(chain, page)?.iter().map(|found| walk.page(found, 0)).collect()
}
