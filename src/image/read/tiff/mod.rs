//! Reads a TIFF's pages, with all that hangs from them.

mod describe;
mod found;
mod pixels;

use crate::container::budget::{Budget, Exhausted};
use crate::container::source::Source;
use crate::container::tiff::directory::{Directory, File, Values};
use crate::container::tiff::stack::{Stack, TRUNCATED};
use crate::container::tiff::tag;
use crate::image::offload::Offload;
use crate::image::options::{FileFormat, Options};
use crate::image::picture::{Field, Page, Tags, TiffHeritage};
use crate::image::report::{Error, Journal, Place, Result};
use describe::{IFD_TYPES, Role, damaged, role};
use found::Found;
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

/// These hold the offsets of JPEG data that no directory describes.
const JPEG_OFFSETS: [u16; 4] = [513, 519, 520, 521];

/// Olympus SIS, Zeiss LSM and TVIPS keep offsets within these values, which would go stale.
const PRIVATE_OFFSETS: [u16; 3] = [33560, 34412, 37706];
/// With these, readers would take the file for MetaMorph's, whose frames share one directory.
const METAMORPH: RangeInclusive<u16> = 33628..=33631;

const LONG8: u16 = 16;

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
                Ok(Found { directory, offset, name, frame: None })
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
        let Found { directory, name, frame, .. } = found;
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

    /// Gives each further frame of a stack a place in the chain.
    fn add_frames(&self, chain: &mut Vec<Found<'a>>, is_wanted_whole: bool) -> Result<()> {
        let [first] = &chain[..] else { return Ok(()) };
        let first = first.clone();
        let Some(stack) = Stack::of(&first.directory) else { return Ok(()) };
        match stack.shortfall().filter(|_| is_wanted_whole) {
            // A tool that takes a page out of a stack copies its description too.
            Some(sentence) if stack.present == 1 => self.journal.note(sentence),
            Some(sentence) => self.journal.lose((u64::MAX, 1), sentence),
            None => {}
        }
        for frame in 1..stack.present {
            self.paid(first.directory.pay(self.budget))?;
            let name = format!("page {}", frame + 1);
            chain.push(Found { name, frame: Some((frame, stack.shift)), ..first.clone() });
        }
        Ok(())
    }

    /// The full pictures in the sub-directories of a thumbnail, as in a DNG.
    fn behind_thumbnail(&mut self, thumbnail: &Found<'a>) -> Result<Vec<Found<'a>>> {
        let is_thumbnail = role(&thumbnail.directory) == Role::Reduced;
        let list = thumbnail.directory.tag(tag::SUB_DIRECTORIES).filter(|_| is_thumbnail);
        let mut full = Vec::new();
        for offset in list.iter().flat_map(|it| (0..it.present()).filter_map(|at| it.get(at))) {
            self.paid(self.budget.spend(64))?;
            let (chain, ending) = self.chain(offset, &format!("{} sub-directory", thumbnail.name));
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
        page.metadata.extend(describe::metadata(thumbnail, &page.picture, &skipped));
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
    let (page, file) = (options.picture.page, File::new(source));
    let mut walk = Walk { file, seen: HashSet::new(), journal, budget, decoder, lost: Vec::new() };
    // The pages come first, since some writers link a sub-directory on to the next page.
    let (mut chain, ending) = walk.chain(file.first_directory().unwrap_or(0), "page");
    walk.add_frames(&mut chain, page.is_none())?;
    match ending {
        Some(error) if (chain.len() as u64) < page.unwrap_or(1) => return Err(error),
        Some(error) if page.is_none() => journal.lose((u64::MAX, 0), error.to_string()),
        _ if chain.is_empty() => return Err(damaged("it has no directory")),
        _ => {}
    }
    let chain = super::chosen(chain, page)?;
    if options.format == FileFormat::Tiff {
        return chain.iter().map(|found| walk.page(found, 0)).collect();
    }
    let mut pictures = Vec::new();
    for found in chain {
        pictures.extend(walk.pictures(found)?);
    }
    let full = pictures.iter().filter(|(it, _)| role(&it.directory) == Role::Full).count();
    if options.format != FileFormat::Raw && (1..pictures.len()).contains(&full) {
        let others = pictures.len() - full;
        journal.note(format!("the output does not carry its overviews and masks: {others} in all"));
        pictures.retain(|(found, _)| role(&found.directory) == Role::Full);
    }
    let page = |(found, thumbnail): (Found<'a>, Option<Found>)| match thumbnail {
        Some(thumbnail) => walk.page_behind(&found, &thumbnail.directory),
        None => walk.page(&found, 0),
    };
    pictures.into_iter().map(page).collect()
}
