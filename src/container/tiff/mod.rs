//! Walks the pages of a TIFF or a BigTIFF, each followed by its sub-directories.

pub mod chunks;
pub mod directory;
mod image;
pub mod layout;
pub mod stack;
pub mod tag;

use super::budget::{Budget, Exhausted};
use super::findings::Findings;
use super::source::Source;
use directory::{Directory, File};
use image::Image;
use stack::Stack;
use std::collections::HashSet;
pub use tag::{LZW, UNCOMPRESSED};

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

struct Walk<'a, 'b, 'v> {
    file: File<'a>,
    /// A pointer back to one of these ends its chain, and loses nothing.
    seen: HashSet<u64>,
    findings: &'b mut Findings<'a, 'v>,
    budget: &'b Budget,
    images: Vec<Image<'a>>,
    other_compression: u64,
}

impl<'a> Walk<'a, '_, '_> {
    fn open(&mut self, offset: u64, name: &str) -> Result<Option<Directory<'a>>, Exhausted> {
        if offset == 0 || !self.seen.insert(offset) {
            return Ok(None);
        }
        let directory = self.file.directory(offset);
        match &directory {
            None => self.findings.lose(format!("{name} lies past the end of the file")),
            Some(cut) if cut.is_cut => self.findings.lose(format!("{name} is cut short")),
            Some(_) => {}
        }
        directory.as_ref().map_or(self.budget.spend(64), |directory| directory.pay(self.budget))?;
        Ok(directory)
    }

    fn read_image(&mut self, image: &Directory<'a>, name: &str) -> Result<(), Exhausted> {
        let has_any = |tags: &[u16]| tags.iter().any(|tag| image.tag(*tag).is_some());
        match image.tag(tag::COMPRESSION).map(|values| values.get(0)) {
            Some(Some(LZW)) => {
                self.images.extend(Image::open(image, name, self.findings, self.budget)?)
            }
            Some(Some(other)) => self.other_compression = other,
            Some(None) => self.findings.lose(format!("{name} has no valid Compression")),
            None if image.is_cut
                || has_any(&[tag::WIDTH, tag::STRIP_OFFSETS, tag::SUB_DIRECTORIES]) => {}
            None => self.findings.lose(format!("{name} is not an image's directory")),
        }
        Ok(())
    }

    /// Reads a page, and then depth first all that hangs from it.
    fn read_page(&mut self, page: Directory<'a>, name: &str) -> Result<(), Exhausted> {
        let mut waiting = Vec::new();
        let mut count = 0;
        let mut current = Some((page, name.to_string()));
        loop {
            if let Some((image, name)) = &current {
                self.read_image(image, name)?;
                waiting.extend((count > 0).then_some(image.next));
                if let Some(children) = image.tag(tag::SUB_DIRECTORIES) {
                    self.budget.spend((children.present() as usize).saturating_mul(64))?;
                    let before = waiting.len();
                    waiting.extend((0..children.present()).rev().filter_map(|it| children.get(it)));
                    if ((waiting.len() - before) as u64) < children.count {
                        self.findings
                            .lose(format!("{name} has sub-directories that cannot be found"));
                    }
                }
            }
            let Some(offset) = waiting.pop() else { return Ok(()) };
            let child_name = format!("{name} sub-directory {}", count + 1);
            current = self.open(offset, &child_name)?.map(|child| (child, child_name));
            count += usize::from(current.is_some());
        }
    }
}

pub fn read<'a>(
    source: Source<'a>,
    findings: &mut Findings<'a, '_>,
    budget: &Budget,
) -> Result<String, Exhausted> {
    let file = File::new(source);
    let mut next = file.first_directory().unwrap_or(0);
    if next == 0 {
        findings.lose("it has no directory");
    }
    let mut walk = Walk {
        file,
        seen: HashSet::new(),
        findings,
        budget,
        images: Vec::new(),
        other_compression: UNCOMPRESSED,
    };
    // The pages come first, since some writers link a sub-directory on to the next page.
    let mut pages = Vec::new();
    while let Some(page) = walk.open(next, &format!("page {}", pages.len() + 1))? {
        next = page.next;
        pages.push(page);
    }
    let stack = match &pages[..] {
        [only] if only.value(tag::COMPRESSION) == Some(LZW) => Stack::of(only),
        _ => None,
    };
    for (page, number) in pages.into_iter().zip(1_u64..) {
        walk.read_page(page, &format!("page {number}"))?;
    }
    let Walk { mut images, other_compression, .. } = walk;
    if let Some((stack, first)) = stack.zip(images.first().cloned()) {
        budget.spend((stack.present as usize).saturating_mul(size_of::<Image>()))?;
        images.splice(1..1, (1..stack.present).map(|frame| first.frame(frame, stack.shift)));
    }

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
