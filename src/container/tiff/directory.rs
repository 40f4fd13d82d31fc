//! The directories of a TIFF or a BigTIFF, read as leniently as libtiff reads them.

use crate::container::budget::{Budget, Exhausted};

#[derive(Clone, Copy)]
pub struct File<'a> {
    pub bytes: &'a [u8],
    is_little_endian: bool,
    /// The size of an offset: 4, or 8 in a BigTIFF.
    word: usize,
}

impl<'a> File<'a> {
    pub fn new(bytes: &'a [u8]) -> File<'a> {
        let word = if bytes[2..4].contains(&43) { 8 } else { 4 };
        File { bytes, is_little_endian: bytes[0] == b'I', word }
    }

    fn unsigned(&self, stored: &[u8]) -> u64 {
        let push = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        if self.is_little_endian {
            stored.iter().rev().fold(0, push)
        } else {
            stored.iter().fold(0, push)
        }
    }

    /// What the file has from `offset` on.
    pub fn tail(&self, offset: u64) -> &'a [u8] {
        usize::try_from(offset).ok().and_then(|at| self.bytes.get(at..)).unwrap_or_default()
    }

    pub fn first_directory(&self) -> Option<u64> {
        Some(self.unsigned(self.bytes.get(self.word..2 * self.word)?))
    }

    /// `None` if the offset lies outside the file.
    pub fn directory(&self, offset: u64) -> Option<Directory<'a>> {
        let (count, rest) =
            self.tail(offset).split_at_checked(if self.word == 8 { 8 } else { 2 })?;
        let size = self.unsigned(count).saturating_mul(self.entry_size() as u64);
        let (entries, rest) = rest.split_at(size.min(rest.len() as u64) as usize);
        let next = rest.get(..self.word).map_or(0, |next| self.unsigned(next));
        Some(Directory { file: *self, entries, next, is_cut: (entries.len() as u64) < size })
    }

    fn entry_size(&self) -> usize {
        4 + 2 * self.word
    }
}

#[derive(Clone, Copy)]
pub struct Directory<'a> {
    pub file: File<'a>,
    entries: &'a [u8],
    /// Zero for none, also if the file ends before the pointer.
    pub next: u64,
    pub is_cut: bool,
}

impl<'a> Directory<'a> {
    /// Pays for the searches through its entries.
    pub fn pay(&self, budget: &Budget) -> Result<(), Exhausted> {
        budget.spend(2 * self.entries.len() + 64)
    }

    /// Of two entries with one tag, the first counts.
    pub fn tag(&self, tag: u16) -> Option<Values<'a>> {
        let file = self.file;
        let word = self.file.word;
        let mut entries = self.entries.chunks_exact(file.entry_size());
        let entry = entries.find(|entry| file.unsigned(&entry[..2]) == u64::from(tag))?;
        let (kind, size) = match file.unsigned(&entry[2..4]) {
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
        };
        let count = file.unsigned(&entry[4..4 + word]);
        let field = &entry[4 + word..];
        let is_inline = count.saturating_mul(size as u64) <= word as u64;
        let stored = if is_inline { field } else { file.tail(file.unsigned(field)) };
        Some(Values { file, kind, size, count, stored })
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

/// A tag's values, which are read from the file one at a time.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    file: File<'a>,
    kind: Kind,
    size: usize,
    pub count: u64,
    stored: &'a [u8],
}

impl Values<'_> {
    pub fn is_integer(&self) -> bool {
        matches!(self.kind, Kind::Unsigned | Kind::Signed)
    }

    /// How many of the values the file really has.
    pub fn present(&self) -> u64 {
        self.count.min((self.stored.len() / self.size) as u64)
    }

    /// `None` unless the value is there, whole and not negative.
    pub fn get(&self, index: u64) -> Option<u64> {
        let start = (index < self.present()).then(|| index as usize * self.size)?;
        let stored = &self.stored[start..start + self.size];
        let bits = self.file.unsigned(stored);
        let real = match self.kind {
            Kind::Unsigned => return Some(bits),
            Kind::Signed => return (bits >> (8 * self.size - 1) == 0).then_some(bits),
            Kind::Rational => {
                self.file.unsigned(&stored[..4]) as f64 / self.file.unsigned(&stored[4..]) as f64
            }
            Kind::Float if self.size == 4 => f32::from_bits(bits as u32).into(),
            Kind::Float => f64::from_bits(bits),
            Kind::Other => return None,
        };
        (real >= 0.0 && real.fract() == 0.0).then_some(real as u64)
    }
}
