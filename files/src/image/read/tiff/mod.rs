//! Reads a TIFF's pages, with all that hangs from them.

mod describe;
mod pixels;

use crate::container::budget::{Budget, Exhausted};
use crate::container::source::Source;
use crate::container::tiff::directory::{Directory, File, Values};
use crate::container::tiff::stack::TRUNCATED;
use crate::container::tiff::tag;
use crate::container::tiff::walk::{Break, Found, Walk};
use crate::image::offload::Offload;
use crate::image::options::{FileFormat, Options};
use crate::image::picture::{Field, Page, Tags, TiffHeritage};
use crate::image::report::{Error, Journal, Place, Result};
use describe::{IFD_TYPES, Role, damaged, role};
use pixels::TiffPixels;
use std::collections::HashSet;
use std::ops::RangeInclusive;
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

/// These tags hold the offsets of JPEG data that no directory describes.
const JPEG_OFFSETS: [u16; 4] = [513, 519, 520, 521];

/// Olympus SIS, Zeiss LSM and TVIPS keep offsets within these values, which would go stale.
const PRIVATE_OFFSETS: [u16; 3] = [33560, 34412, 37706];
/// With these, readers would take the file for MetaMorph's, whose frames share one directory.
const METAMORPH: RangeInclusive<u16> = 33628..=33631;

const LONG8: u16 = 16;

struct Reader<'a, 'b> {
    walk: Walk<'a, 'b>,
    journal: &'a Journal,
    budget: &'b Budget,
    decoder: Option<&'a Offload>,
    /// What the current page's tags have lost.
    lost: Vec<(Place, String)>,
}

impl<'a> Reader<'a, '_> {
    fn paid<T>(&self, payment: std::result::Result<T, Exhausted>) -> Result<T> {
        payment.map_err(|Exhausted| self.error(Break::Exhausted))
    }

    fn error(&self, ending: Break) -> Error {
        damaged(if let Break::Damage(cause, _) = ending { cause } else { self.budget.refusal() })
    }

    /// The chain at `offset` below `owner`, and the error that ends it early, if any.
    fn below(&mut self, owner: &Found, offset: u64) -> (Vec<Found<'a>>, Option<Error>) {
        let (chain, ending) = self.walk.chain(offset, &format!("{} sub-directory", owner.name), 0);
        (chain, ending.map(|ending| self.error(ending)))
    }

    fn page(&mut self, found: &Found<'a>, depth: usize) -> Result<Page<'a>> {
        let Found { directory, name, frame, .. } = found;
        self.paid(self.budget.spend(1024))?;
        let picture = describe::picture(directory, name, self.journal, self.budget)?;
        let pixels =
            TiffPixels::new(found, &picture, self.journal, self.budget)?.decoded_by(self.decoder);
        let earlier = std::mem::take(&mut self.lost);
        let foreign: Vec<u16> = METAMORPH.filter(|it| directory.tag(*it).is_some()).collect();
        // ImageJ's description and its two tags of metadata are of the whole stack.
        let of_stack = [tag::DESCRIPTION, tag::SUB_DIRECTORIES, 50838, 50839];
        let skipped: [&[u16]; 3] =
            [&STORAGE, &foreign, if frame.is_some() { &of_stack } else { &[] }];
        let mut tags = self.tags(found, &skipped.concat(), depth);
        if let Some(Field::Stored { bytes, .. }) = tags.get_mut(&tag::DESCRIPTION)
            && let Some(at) = memchr::memmem::find(bytes, TRUNCATED.as_bytes())
        {
            // Each frame gets a directory of its own.
            bytes[at..][..TRUNCATED.len()].copy_from_slice(b"\"truncated\":false");
        }
        let heritage = TiffHeritage {
            tags,
            lost: std::mem::replace(&mut self.lost, earlier),
            foreign: foreign.into_iter().map(describe::tag_name).collect(),
            is_big_endian: self.walk.file.is_big_endian,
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
        let place = (found.directory.offset(), u64::MAX - u64::from(!number));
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
        } else if PRIVATE_OFFSETS.contains(&number) {
            return refusal("it holds offsets into its own file");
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
                let found = self.walk.open(offset, name.clone()).map_err(|it| self.error(it))?;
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
        let (chain, ending) = self.below(owner, offset);
        let mut pages = Vec::new();
        for found in &chain {
            match self.page(found, depth + 1) {
                Ok(page) => pages.push(page),
                Err(cause) => self.lost.push(((found.directory.offset(), 0), cause.to_string())),
            }
        }
        ending.inspect(|cause| self.lose(owner, tag::SUB_DIRECTORIES, cause));
        pages
    }

    /// The full pictures in the sub-directories of a thumbnail, as in a DNG.
    fn behind_thumbnail(&mut self, thumbnail: &Found<'a>) -> Result<Vec<Found<'a>>> {
        let is_thumbnail = role(&thumbnail.directory) == Role::Reduced;
        let list = thumbnail.directory.tag(tag::SUB_DIRECTORIES).filter(|_| is_thumbnail);
        let mut full = Vec::new();
        for offset in list.iter().flat_map(|it| (0..it.present()).filter_map(|at| it.get(at))) {
            self.paid(self.budget.spend(64))?;
            let (chain, ending) = self.below(thumbnail, offset);
            ending.inspect(|cause| self.journal.lose((offset, 0), cause.to_string()));
            full.extend(chain.into_iter().filter(|found| role(&found.directory) == Role::Full));
        }
        Ok(full)
    }

    /// `found` alone, or else the full pictures behind it, each with `found` as its thumbnail.
    fn pictures(&mut self, found: Found<'a>) -> Result<Vec<(Found<'a>, Option<Found<'a>>)>> {
        let full = self.behind_thumbnail(&found)?;
        if full.is_empty() {
            return Ok(vec![(found, None)]);
        }
        Ok(full.into_iter().map(|picture| (picture, Some(found.clone()))).collect())
    }

    /// A thumbnail's tags speak for the picture behind it.
    fn page_behind(&mut self, found: &Found<'a>, thumbnail: &Directory) -> Result<Page<'a>> {
        let mut page = self.page(found, 1)?;
        let orientation = [&found.directory, thumbnail].into_iter().find_map(describe::orientation);
        page.picture.orientation = orientation.unwrap_or(1);
        let skipped = [&STORAGE[..], &[tag::SUB_DIRECTORIES]].concat();
        let mut further = describe::metadata(thumbnail, &page.picture, &skipped);
        further.retain(|name| !page.metadata.contains(name));
        page.metadata.extend(further);
        page.metadata.push("the thumbnail".into());
        Ok(page)
    }
}

pub fn pages<'a>(
    source: Source<'a>,
    options: &Options,
    journal: &'a Journal,
    budget: &Budget,
    decoder: Option<&'a Offload>,
) -> Result<Vec<Page<'a>>> {
    let (page, walk) = (options.picture.page, Walk::new(File::new(source), budget));
    let mut reader = Reader { walk, journal, budget, decoder, lost: Vec::new() };
    let (mut chain, ending) = reader.walk.pages();
    if let Some(stack) = reader.paid(reader.walk.add_frames(&mut chain))? {
        match stack.shortfall().filter(|_| page.is_none()) {
            Some(sentence) if stack.is_excerpt() => journal.note(sentence),
            Some(sentence) => journal.lose((u64::MAX, 1), sentence),
            None => {}
        }
    }
    match ending.map(|ending| reader.error(ending)) {
        Some(error) if (chain.len() as u64) < page.unwrap_or(1) => return Err(error),
        Some(error) if page.is_none() => journal.lose((u64::MAX, 0), error.to_string()),
        _ => {}
    }
    let chain = super::chosen(chain, page)?;
    if options.format == FileFormat::Tiff {
        return chain.iter().map(|found| reader.page(found, 0)).collect();
    }
    let mut pictures = Vec::new();
    for found in chain {
        pictures.extend(reader.pictures(found)?);
    }
    let full = pictures.iter().filter(|(it, _)| role(&it.directory) == Role::Full).count();
    if options.format != FileFormat::Raw && (1..pictures.len()).contains(&full) {
        let others = pictures.len() - full;
        journal.note(format!("the output does not carry its overviews and masks: {others} in all"));
        pictures.retain(|(found, _)| role(&found.directory) == Role::Full);
    }
    let page = |(found, thumbnail): (Found<'a>, Option<Found>)| match thumbnail {
        Some(thumbnail) => reader.page_behind(&found, &thumbnail.directory),
        None => reader.page(&found, 0),
    };
    pictures.into_iter().map(page).collect()
}
