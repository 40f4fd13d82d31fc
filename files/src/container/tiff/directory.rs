//! The directories of a TIFF or a BigTIFF, read as leniently as libtiff reads them.

use crate::container::budget::{Budget, Exhausted};
use crate::container::source::Source;
use std::borrow::Cow;

/// There are no more tag numbers than this.
const MOST_ENTRIES: u64 = 1 << 16;

#[derive(Clone, Copy)]
pub struct File<'a> {
    pub source: Source<'a>,
    pub is_big_endian: bool,
    /// The size of an offset: 4, or 8 in a BigTIFF.
    word: usize,
}

impl<'a> File<'a> {
    pub fn new(source: Source<'a>) -> File<'a> {
        let start = source.part(0, 4).load();
        let word = if start.contains(&43) { 8 } else { 4 };
        File { source, is_big_endian: start.starts_with(b"M"), word }
    }

    fn unsigned(&self, stored: &[u8]) -> u64 {
        let push = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        if self.is_big_endian {
            stored.iter().fold(0, push)
        } else {
            stored.iter().rev().fold(0, push)
        }
    }

    fn number_at(&self, offset: u64, size: usize) -> Option<u64> {
        let stored = self.source.part(offset, size as u64).load();
        (stored.len() == size).then(|| self.unsigned(&stored))
    }

    pub fn first_directory(&self) -> Option<u64> {
        self.number_at(self.word as u64, self.word)
    }

    /// `None` if the offset lies outside the file.
    pub fn directory(&self, offset: u64) -> Option<Directory<'a>> {
        let count_size = if self.word == 8 { 8 } else { 2 };
        let count = self.number_at(offset, count_size)?;
        let start = offset + count_size as u64;
        let entry_size = self.entry_size() as u64;
        let entries = self.source.part(start, count.min(MOST_ENTRIES) * entry_size).load();
        let size = count.saturating_mul(entry_size);
        let next = self.number_at(start.saturating_add(size), self.word).unwrap_or(0);
        Some(Directory { file: *self, start, is_cut: (entries.len() as u64) < size, entries, next })
    }

    fn entry_size(&self) -> usize {
        4 + 2 * self.word
    }
}

#[derive(Clone)]
pub struct Directory<'a> {
    pub file: File<'a>,
    start: u64,
    entries: Cow<'a, [u8]>,
    /// The next directory's offset. It is zero for none, also if the file ends before the pointer.
    pub next: u64,
    pub is_cut: bool,
}

impl<'a> Directory<'a> {
    pub fn offset(&self) -> u64 {
        self.start - if self.file.word == 8 { 8 } else { 2 }
    }

    /// Pays for the searches through its entries.
    pub fn pay(&self, budget: &Budget) -> Result<(), Exhausted> {
        budget.spend(2 * self.entries.len() + 64)
    }

    /// Every entry, with its tag, in the file's order.
    pub fn tags(&self) -> impl Iterator<Item = (u16, Values<'a>)> {
        let file = self.file;
        let word = file.word;
        let starts = (self.start..).step_by(file.entry_size());
        self.entries.chunks_exact(file.entry_size()).zip(starts).map(move |(entry, start)| {
            let field_type = file.unsigned(&entry[2..4]) as u16;
            let count = file.unsigned(&entry[4..4 + word]);
            let size = count.saturating_mul(describe(field_type).1 as u64);
            let offset = if size <= word as u64 {
                start + 4 + word as u64
            } else {
                file.unsigned(&entry[4 + word..])
            };
            let values = Values { file, field_type, count, stored: file.source.part(offset, size) };
            (file.unsigned(&entry[..2]) as u16, values)
        })
    }

    /// Of two entries with one tag, the first counts.
    pub fn tag(&self, tag: u16) -> Option<Values<'a>> {
        self.tags().find(|(own, _)| *own == tag).map(|(_, values)| values)
    }

    /// The first value of a tag, if it is a whole number.
    pub fn value(&self, tag: u16) -> Option<u64> {
        self.tag(tag)?.get(0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Unsigned,
    Signed,
    Rational,
    Float,
    Other,
}

/// The kind and the size of one value of a field type.
fn describe(field_type: u16) -> (Kind, usize) {
    match field_type {
        1 | 7 => (Kind::Unsigned, 1),
        3 => (Kind::Unsigned, 2),
        4 | 13 => (Kind::Unsigned, 4),
        16 | 18 => (Kind::Unsigned, 8),
        6 => (Kind::Signed, 1),
        8 => (Kind::Signed, 2),
        9 => (Kind::Signed, 4),
        17 => (Kind::Signed, 8),
        5 | 10 => (Kind::Rational, 8),
        11 => (Kind::Float, 4),
        12 => (Kind::Float, 8),
        _ => (Kind::Other, 1),
    }
}

/// A tag's values, which are read from the file one at a time.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    file: File<'a>,
    pub field_type: u16,
    pub count: u64,
    /// What the file has of the values.
    pub stored: Source<'a>,
}

impl Values<'_> {
    pub fn is_integer(&self) -> bool {
        matches!(describe(self.field_type).0, Kind::Unsigned | Kind::Signed)
    }

    /// How many of the values the file really has.
    pub fn present(&self) -> u64 {
        self.stored.len() / describe(self.field_type).1 as u64
    }

    /// The values from `index` on.
    pub fn skip(self, index: u64) -> Self {
        let stored = self.stored.tail(index.saturating_mul(describe(self.field_type).1 as u64));
        Values { count: self.count.saturating_sub(index), stored, ..self }
    }

    fn bits(&self, index: u64) -> Option<u64> {
        let size = describe(self.field_type).1;
        File { source: self.stored, ..self.file }.number_at(index.checked_mul(size as u64)?, size)
    }

    /// `None` unless the value is there, whole and not negative.
    pub fn get(&self, index: u64) -> Option<u64> {
        match describe(self.field_type) {
            (Kind::Unsigned, _) => self.bits(index),
            (Kind::Signed, size) => self.bits(index).filter(|bits| bits >> (8 * size - 1) == 0),
            _ => self
                .real(index)
                .filter(|real| *real >= 0.0 && real.fract() == 0.0)
                .map(|real| real as u64),
        }
    }

    pub fn real(&self, index: u64) -> Option<f64> {
        let bits = self.bits(index)?;
        match describe(self.field_type) {
            (Kind::Unsigned | Kind::Signed, _) => self.get(index).map(|whole| whole as f64),
            (Kind::Rational, _) => {
                let high = (bits >> 32) as f64;
                let low = f64::from(bits as u32);
                Some(if self.file.is_big_endian { high / low } else { low / high })
            }
            (Kind::Float, 4) => Some(f32::from_bits(bits as u32).into()),
            (Kind::Float, _) => Some(f64::from_bits(bits)),
            (Kind::Other, _) => None,
        }
    }
}
