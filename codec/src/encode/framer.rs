//! Writes data codes at their widths, with the dialect's CLEAR and end codes, flags and padding.

use super::bit_writer::BitWriter;
use crate::dialect::Dialect;
use crate::options::Format;

pub struct Framer {
    dialect: Dialect,
    width: u32,
    /// Data codes since the start or the last CLEAR.
    count: u64,
    /// The codes that would fill the last group of the width before this one, if more follow.
    owed_padding: usize,
}

impl Framer {
    pub fn new(dialect: Dialect) -> Framer {
        Framer { dialect, width: dialect.literal_bits + 1, count: 0, owed_padding: 0 }
    }

    /// The bits that the next word takes.
    pub fn word_bits(&self) -> u32 {
        self.width + self.dialect.flag_bits()
    }

    pub fn put(&mut self, mut codes: &[u32], bits: &mut BitWriter) {
        self.pad_before(codes, bits);
        while let Some(entry) = self.dialect.widening_entry(self.width) {
            let before_last = (u64::from(entry - self.dialect.first_entry()) - self.count) as usize;
            let Some((plain, [last, rest @ ..])) = codes.split_at_checked(before_last) else {
                break;
            };
            bits.put_all(plain, self.word_bits());
            bits.put(last | self.dialect.flag_bits() << self.width, self.word_bits());
            self.count += plain.len() as u64 + 1;
            // Only without block mode do the first codes, which are then 257, leave a group open.
            if self.dialect.format == Format::Z && self.width == 9 {
                self.owed_padding = self.count.wrapping_neg() as usize % 8;
            }
            self.width += 1;
            codes = rest;
            self.pad_before(codes, bits);
        }
        bits.put_all(codes, self.word_bits());
        self.count += codes.len() as u64;
    }

    fn pad_before(&mut self, codes: &[u32], bits: &mut BitWriter) {
        if self.owed_padding > 0 && !codes.is_empty() {
            bits.put_all(&[0; 8][..std::mem::take(&mut self.owed_padding)], self.width - 1);
        }
    }

    pub fn clear(&mut self, bits: &mut BitWriter) {
        bits.put(self.dialect.clear_code(), self.width);
        if self.dialect.format == Format::Z {
            // Every earlier width took a whole number of groups of eight.
            bits.put_all(&[0; 8][..7 - self.count as usize % 8], self.width);
        }
        *self = Framer::new(self.dialect);
    }

    pub fn end(&self, bits: &mut BitWriter) {
        if self.dialect.control_codes == 2 {
            bits.put(self.dialect.clear_code() + 1, self.width);
        }
    }
}
