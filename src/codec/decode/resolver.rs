//! The grammar of RRLZW streams: turns their names back into LZW's phrases.
//!
//! Symbols, whole entries and escapes come in no predictable order, so all three take one path.

use super::bit_reader::BitReader;
use super::grammar::{Grammar, Step};
use super::strings::{Phrase, Strings};
use crate::codec::encode::relabeler::{Name, bit_length, length_field_bits};
use crate::codec::error::{Corruption, Error};
use std::hint::select_unpredictable;

/// The tree node that is a whole entry.
#[derive(Clone, Copy, Default)]
struct Tip {
    node: u16,
    length: u16,
    /// Worked out ahead, since the next word cannot be found without it.
    field_bits: u32,
}

pub struct Resolver {
    symbols: u32,
    /// One for each code of `width` bits. The escape's has length zero.
    tips: Vec<Tip>,
    width: u32,
    highest_entry: u32,
    next_node: u32,
    table_size: u32,
}

impl Resolver {
    pub fn new(symbols: u32, table_size: u32) -> Resolver {
        let roots = (0..symbols).map(|node| Tip { node: node as u16, length: 1, field_bits: 0 });
        let tips = std::iter::once(Tip::default()).chain(roots).collect();
        let mut resolver = Resolver {
            symbols,
            tips,
            width: 0,
            highest_entry: symbols,
            next_node: symbols,
            table_size,
        };
        resolver.fit_width();
        resolver
    }

    #[cold]
    fn fit_width(&mut self) {
        self.width = bit_length(self.highest_entry);
        self.tips.resize(1 << self.width, Tip::default());
    }

    /// The phrase of a valid name, and the entry that will hold the string that extends it.
    #[inline(always)]
    pub fn resolve(&mut self, name: Name, strings: &Strings) -> (Phrase, u32) {
        let tip = self.tips[name.entry as usize].node.into();
        let phrase = strings.prefix(tip, name.length, Some(self.next_node));
        let replaces = (name.entry > self.symbols) & !name.is_escape();
        self.highest_entry += u32::from(!replaces);
        if self.highest_entry as usize == self.tips.len() {
            self.fit_width();
        }
        let (holder, length) =
            (select_unpredictable(replaces, name.entry, self.highest_entry), name.length + 1);
        self.tips[holder as usize] = Tip {
            node: self.next_node as u16,
            length: length as u16,
            field_bits: length_field_bits(length),
        };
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
            self.fit_width();
        }
        let width = self.width;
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
        let tip = self.tips[entry as usize];
        let (entry_length, total) = (u32::from(tip.length), head + (tip.field_bits & escape));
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
