//! Finds the streams of a TIFF or a BigTIFF: page by page, each followed by its sub-directories.

pub mod chunks;
pub mod directory;
mod image;
pub mod layout;
pub mod stack;
pub mod tag;
pub mod walk;

use super::budget::{Budget, Exhausted};
use super::findings::Findings;
use super::source::Source;
use directory::File;
use image::Image;
pub use tag::{LZW, UNCOMPRESSED};
use walk::{Break, Found, Walk};

pub fn compression_name(number: u64) -> String {
    let name = match number {
        UNCOMPRESSED => "none",
        2..=4 => "CCITT fax",
        6 | 7 => "JPEG",
        8 | 32946 => "Deflate",
        32773 => "PackBits",
        50000 => "Zstandard",
        _ => "unknown",
    };
    format!("{number} ({name})")
}

struct Search<'a, 'b, 'v> {
    walk: Walk<'a, 'b>,
    findings: &'b mut Findings<'a, 'v>,
    budget: &'b Budget,
    images: Vec<Image<'a>>,
    other_compression: u64,
}

impl<'a> Search<'a, '_, '_> {
    /// A chain, with what there is of a directory that is cut short.
    fn salvage(
        &mut self,
        (mut chain, ending): (Vec<Found<'a>>, Option<Break<'a>>),
    ) -> Result<Vec<Found<'a>>, Exhausted> {
        match ending {
            Some(Break::Exhausted) => return Err(Exhausted),
            Some(Break::Damage(cause, rest)) => {
                self.findings.lose(cause);
                chain.extend(rest.map(|found| *found));
            }
            None => {}
        }
        Ok(chain)
    }

    fn read_image(&mut self, found: &Found<'a>) -> Result<(), Exhausted> {
        let Found { directory: image, name, .. } = found;
        let has_any = |tags: &[u16]| tags.iter().any(|tag| image.tag(*tag).is_some());
        match image.tag(tag::COMPRESSION).map(|values| values.get(0)) {
            Some(Some(LZW)) => self.images.extend(Image::open(found, self.findings, self.budget)?),
            Some(Some(other)) => self.other_compression = other,
            Some(None) => self.findings.lose(format!("{name} has no valid Compression")),
            None if image.is_cut
                || has_any(&[tag::WIDTH, tag::STRIP_OFFSETS, tag::SUB_DIRECTORIES]) => {}
            None => self.findings.lose(format!("{name} is not an image's directory")),
        }
        Ok(())
    }

    /// Reads a page, and then depth first all that hangs from it.
    fn read_page(&mut self, page: Found<'a>) -> Result<(), Exhausted> {
        let (noun, mut count) = (format!("{} sub-directory", page.name), 0);
        let mut waiting = vec![page];
        while let Some(found) = waiting.pop() {
            self.read_image(&found)?;
            let Some(list) = found.directory.tag(tag::SUB_DIRECTORIES) else { continue };
            self.budget.spend((list.present() as usize).saturating_mul(64))?;
            let offsets: Vec<u64> = (0..list.present()).filter_map(|at| list.get(at)).collect();
            if (offsets.len() as u64) < list.count {
                self.findings
                    .lose(format!("{} has sub-directories that cannot be found", found.name));
            }
            let mut below = Vec::new();
            for offset in offsets {
                let chain = self.walk.chain(offset, &noun, count + below.len());
                below.extend(self.salvage(chain)?);
            }
            count += below.len();
            waiting.extend(below.into_iter().rev());
        }
        Ok(())
    }
}

pub fn read<'a>(
    source: Source<'a>,
    findings: &mut Findings<'a, '_>,
    budget: &Budget,
) -> Result<String, Exhausted> {
    let mut walk = Walk::new(File::new(source), budget);
    let pages = walk.pages();
    let mut search =
        Search { walk, findings, budget, images: Vec::new(), other_compression: UNCOMPRESSED };
    let mut pages = search.salvage(pages)?;
    if pages.first().is_some_and(|first| first.directory.value(tag::COMPRESSION) == Some(LZW)) {
        let stack = search.walk.add_frames(&mut pages)?.filter(|it| !it.is_excerpt());
        stack.and_then(|it| it.shortfall()).inspect(|sentence| search.findings.lose(sentence));
    }
    pages.into_iter().try_for_each(|page| search.read_page(page))?;
    let Search { images, other_compression, .. } = search;

    let mut declared: u64 = 0;
    for image in &images {
        declared = declared.saturating_add(image.declared_size(budget)?);
    }
    // A small limit of the caller's is soon reached, and the output up to it is wanted.
    match budget.admits(declared) {
        Err(refusal) if !budget.is_output_bounded() => findings.lose(refusal),
        _ => images.iter().try_for_each(|image| image.read(findings, budget))?,
    }
    Ok(format!(
        "a TIFF that is not LZW: its compression is {}",
        compression_name(other_compression)
    ))
}
