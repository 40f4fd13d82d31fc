//! The grammar of RRLZW streams: turns their names back into LZW's phrases.
//!
//! Symbols, whole entries and escapes come in no predictable order, so all three take one path.

use super::bit_reader::BitReader;
use super::grammar::{Grammar, Step};
use super::strings::{Phrase, Strings};
use crate::codec::encode::relabeler::{Name, bit_length, length_field_bits};
use crate::codec::error::{Corruption, Error};
use std::hint::select_unpredictable;

pub struct Resolver {
    symbols: u32,
    /// For each code: the tree node that is the whole entry, and its length. The escape has none.
    tips: Vec<(u32, u32)>,
    highest_entry: u32,
    next_node: u32,
    table_size: u32,
}

impl Resolver {
    pub fn new(symbols: u32, table_size: u32) -> Resolver {
        let tips = std::iter::once((0, 0)).chain((0..symbols).map(|node| (node, 1))).collect();
        Resolver { symbols, tips, highest_entry: symbols, next_node: symbols, table_size }
    }

    /// The phrase of a valid name, and the entry that will hold the string that extends it.
    #[inline(always)]
    pub fn resolve(&mut self, name: Name, strings: &Strings) -> (Phrase, u32) {
        let phrase =
            strings.prefix(self.tips[name.entry as usize].0, name.length, Some(self.next_node));
        let replaces = (name.entry > self.symbols) & !name.is_escape();
        self.highest_entry += u32::from(!replaces);
        if self.tips.len() <= self.highest_entry as usize {
            self.tips.resize(2 * self.tips.len(), (0, 0));
        }
        let holder = select_unpredictable(replaces, name.entry, self.highest_entry);
        self.tips[holder as usize] = (self.next_node, name.length + 1);
        self.next_node += 1;
        (phrase, holder)
    }
}

impl Grammar<false> for Resolver {
    /// Reads a name whole, or not at all.
    #[inline(always)]
    fn step(&mut self, bits: &mut BitReader<false>, strings: &mut Strings) -> Result<Step, Error> {
        if self.next_node == self.table_size {
            (self.highest_entry, self.next_node, strings.pending) =
                (self.symbols, self.symbols, None);
        }
        let width = bit_length(self.highest_entry);
        if !bits.has(width) {
            return Ok(Step::NeedsInput);
        }
        let cut = |bits: &BitReader<false>| match bits.is_last {
            true => Err(Corruption::Truncated.at(bits.bit_offset())),
            false => Ok(Step::NeedsInput),
        };
        // All ones for an escape.
        let escape = u32::from(bits.peek(width) == 0).wrapping_neg();
        let head = width + (width & escape);
        if !bits.still_has(head) {
            return cut(bits);
        }
        let entry = (bits.peek(head) >> (width & escape)) as u32;
        if entry > self.highest_entry {
            return Err(Corruption::Code(entry).at(bits.bit_offset()));
        }
        let entry_length = self.tips[entry as usize].1;
        let total = head + (length_field_bits(entry_length) & escape);
        if !bits.still_has(total) {
            return cut(bits);
        }
        let field = (bits.peek(total) >> head) as u32;
        if field + (3 & escape) > entry_length {
            return Err(Corruption::Code(entry).at(bits.bit_offset()));
        }
        bits.skip(total);
        let length = select_unpredictable(escape != 0, field + 2, entry_length);
        Ok(Step::Phrase(self.resolve(Name { entry, length, entry_length }, strings).0))
    }
}
