//! Lays out the header and the directories of a TIFF or a BigTIFF.

use crate::container::tiff::tag::POINTERS;
use crate::image::picture::{Field, Tags};
use std::borrow::Cow;

/// The size of a BigTIFF's header. A classic one is shorter, and the rest is unused.
pub const HEADER_SIZE: usize = 16;
const SHORT: u16 = 3;
const LONG: u16 = 4;
const LONG8: u16 = 16;
const IFD: u16 = 13;
const IFD8: u16 = 18;

pub struct Directory<'a> {
    pub tags: Tags<'a>,
    /// The directories that its [`Field::Pages`] stands for.
    pub children: Vec<Directory<'a>>,
}

struct Layout {
    bytes: Vec<u8>,
    /// The offset of `bytes` in the file.
    start: u64,
    is_big_endian: bool,
    /// The size of an offset: 4, or 8 in a BigTIFF.
    word: usize,
    has_wide_field: bool,
}

/// Gives the header, and the directories that are to stand at `start`.
pub fn lay_out(chain: &[Directory], start: u64, is_big_endian: bool) -> (Vec<u8>, Vec<u8>) {
    let attempt = |word: usize| {
        let mut layout =
            Layout { bytes: Vec::new(), start, is_big_endian, word, has_wide_field: false };
        let first = layout.chain(chain).first().copied().unwrap_or(0);
        let mut header = if is_big_endian { b"MM" } else { b"II" }.to_vec();
        let version: &[u64] = if word == 4 { &[42] } else { &[43, 8, 0] };
        header.extend(layout.numbers(version, 2));
        header.extend(layout.numbers(&[first], word));
        let fits =
            !layout.has_wide_field && start + layout.bytes.len() as u64 <= u64::from(u32::MAX);
        (word == 8 || fits).then_some((header, layout.bytes))
    };
    [4, 8].into_iter().find_map(attempt).unwrap_or_default()
}

impl Layout {
    fn numbers(&self, numbers: &[u64], size: usize) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(numbers.len() * size);
        for number in numbers {
            match self.is_big_endian {
                true => bytes.extend(&number.to_be_bytes()[8 - size..]),
                false => bytes.extend(&number.to_le_bytes()[..size]),
            }
        }
        bytes
    }

    /// Appends bytes at an even offset, and gives that offset.
    fn place(&mut self, bytes: &[u8]) -> u64 {
        if (self.start + self.bytes.len() as u64) % 2 == 1 {
            self.bytes.push(0);
        }
        self.bytes.extend(bytes);
        self.start + (self.bytes.len() - bytes.len()) as u64
    }

    /// Links each directory to the next, and gives their offsets.
    fn chain(&mut self, chain: &[Directory]) -> Vec<u64> {
        let mut offsets = Vec::new();
        let mut last_end = None;
        for directory in chain {
            let offset = self.directory(&directory.tags, &directory.children);
            if let Some(end) = last_end.replace(self.bytes.len()) {
                let pointer = self.numbers(&[offset], self.word);
                self.bytes[end - self.word..end].copy_from_slice(&pointer);
            }
            offsets.push(offset);
        }
        offsets
    }

    /// Places the values, and then the directory, which ends with its pointer to the next.
    fn directory(&mut self, tags: &Tags, children: &[Directory]) -> u64 {
        let mut entries = Vec::new();
        let mut count = 0;
        for (number, field) in tags {
            let Some((field_type, values, bytes)) = self.field(*number, field, children) else {
                continue;
            };
            self.has_wide_field |= field_type >= LONG8;
            count += 1;
            entries.extend(self.numbers(&[(*number).into(), field_type.into()], 2));
            entries.extend(self.numbers(&[values], self.word));
            if bytes.len() <= self.word {
                entries.extend(bytes.iter().chain(&[0; 8]).take(self.word));
            } else {
                let offset = self.place(&bytes);
                entries.extend(self.numbers(&[offset], self.word));
            }
        }
        let count = self.numbers(&[count], if self.word == 8 { 8 } else { 2 });
        self.place(&[count, entries, vec![0; self.word]].concat())
    }

    /// A field's type, count and bytes. A pointer to no directory is left out.
    fn field<'f>(
        &mut self,
        number: u16,
        field: &'f Field,
        children: &[Directory],
    ) -> Option<(u16, u64, Cow<'f, [u8]>)> {
        let offsets: Vec<u64> = match field {
            Field::Stored { field_type, count, bytes } => {
                return Some((*field_type, *count, bytes.into()));
            }
            Field::Numbers(numbers) | Field::Offsets(numbers) => {
                let (field_type, size) = match numbers.iter().max().copied().unwrap_or(0) {
                    ..=0xffff if matches!(field, Field::Numbers(_)) => (SHORT, 2),
                    ..=0xffff_ffff => (LONG, 4),
                    _ => (LONG8, 8),
                };
                return Some((
                    field_type,
                    numbers.len() as u64,
                    self.numbers(numbers, size).into(),
                ));
            }
            Field::Directories(directories) => {
                directories.iter().map(|tags| self.directory(tags, &[])).collect()
            }
            // Some readers follow the list, and others the links.
            Field::Pages(_) => self.chain(children),
        };
        // EXIF requires LONG for its pointers. A reader knows any other pointer by the type IFD.
        let field_type = if self.word == 8 {
            IFD8
        } else if POINTERS.contains(&number) {
            LONG
        } else {
            IFD
        };
        (!offsets.is_empty())
            .then(|| (field_type, offsets.len() as u64, self.numbers(&offsets, self.word).into()))
    }
}
