//! The grammar of RRLZW streams: turns their names back into LZW's phrases.
//!
//! Symbols, whole entries and escapes come in no predictable order, so all three take one path.

use super::bit_reader::BitReader;
use super::grammar::{Grammar, Step};
use super::reference::Reference;
use super::strings::{self, Strings};
use super::window::{self, Span, Window};
use crate::encode::relabeler::{Name, bit_length, length_field_bits};
use crate::error::{Corruption, Error};
use std::hint::select_unpredictable;

/// An escape of 16-bit words.
const LONGEST_NAME: u32 = 48;

/// The tree node that is a whole entry.
#[derive(Clone, Copy, Default)]
struct Tip {
    node: u16,
    length: u16,
    /// Worked out ahead, since the next name cannot be found without it.
    field_bits: u32,
}

/// The next name, which may be incomplete or impossible.
struct Reading {
    name: Name,
    /// An escape's bits up to the end of its entry, and all its bits.
    head_bits: u32,
    bits: u32,
    is_length_valid: bool,
}

/// `tips` has one for each code of `width` bits.
#[inline(always)]
fn read(word: u64, width: u32, tips: &[Tip]) -> Reading {
    let mask = tips.len() - 1;
    let is_escape = word as usize & mask == 0;
    let if_escape = |value: u32| select_unpredictable(is_escape, value, 0);
    let rest = word >> if_escape(width);
    let entry = rest as usize & mask;
    let head_bits = width + if_escape(width);
    let entry_length = u32::from(tips[entry].length);
    let field_bits = tips[entry].field_bits;
    let field = (rest >> width) as u32 & ((1 << field_bits) - 1);
    let length = select_unpredictable(is_escape, field + 2, entry_length);
    Reading {
        name: Name { entry: entry as u32, length, entry_length },
        head_bits,
        bits: head_bits + if_escape(field_bits),
        is_length_valid: length + u32::from(is_escape) <= entry_length,
    }
}

#[derive(Clone, Copy)]
struct Counts {
    symbols: u32,
    highest_entry: u32,
    next_node: u32,
}

impl Counts {
    /// Adds the node that extends `name`, and says which entry is to have it as its tip.
    #[inline(always)]
    fn grow(&mut self, name: Name) -> (u32, Tip) {
        let replaces = (name.entry > self.symbols) & !name.is_escape();
        let node = self.next_node as u16;
        let length = name.length + 1;
        self.highest_entry += u32::from(!replaces);
        self.next_node += 1;
        let tip = Tip { node, length: length as u16, field_bits: length_field_bits(length) };
        (select_unpredictable(replaces, name.entry, self.highest_entry), tip)
    }
}

pub struct Resolver {
    /// The escape's has length zero.
    tips: Vec<Tip>,
    counts: Counts,
    table_size: u32,
}

impl Resolver {
    pub fn new(symbols: u32, table_size: u32) -> Resolver {
        let roots = (0..symbols).map(|node| Tip { node: node as u16, length: 1, field_bits: 0 });
        let tips = std::iter::once(Tip::default()).chain(roots).collect();
        let counts = Counts { symbols, highest_entry: symbols, next_node: symbols };
        let mut resolver = Resolver { tips, counts, table_size };
        resolver.fit_tips();
        resolver
    }

    fn width(&self) -> u32 {
        bit_length(self.counts.highest_entry)
    }

    fn fit_tips(&mut self) {
        self.tips.resize(1 << self.width(), Tip::default());
    }

    /// The phrase of a valid name, and the entry that will hold the string that extends it.
    pub fn resolve(&mut self, name: Name) -> (Reference, u32) {
        let code = self.tips[name.entry as usize].node.into();
        let (holder, tip) = self.counts.grow(name);
        self.fit_tips();
        self.tips[holder as usize] = tip;
        (Reference { code, length: Some(name.length), slot: Some(tip.node.into()) }, holder)
    }

    /// Up to this node, names can neither widen the codes nor outgrow the table.
    fn end_of_burst(&self) -> u32 {
        let same_width = self.tips.len() as u32 - 1 - self.counts.highest_entry;
        self.table_size.min(self.counts.next_node + same_width)
    }
}

impl Grammar<false> for Resolver {
    #[inline(never)]
    fn burst(
        &mut self,
        reader: &mut BitReader<false>,
        strings: &mut Strings,
        mut output: &mut [u8],
    ) -> usize {
        let Some(mut pending) = strings.pending else { return 0 };
        let end = self.end_of_burst();
        strings.reserve(end);
        let width = self.width();
        let room = output.len();
        let mut bits = *reader;
        let mut counts = self.counts;
        let tips = &mut self.tips[..];
        let entries = &mut strings.entries[..];
        while counts.next_node < end && bits.refill() {
            let Reading { name, bits: size, is_length_valid, .. } =
                read(bits.peek(LONGEST_NAME), width, tips);
            if name.entry > counts.highest_entry
                || !is_length_valid
                || name.length as usize + 8 > output.len()
            {
                break;
            }
            bits.skip(size);
            let (code, entry) =
                strings::prefix(entries, tips[name.entry as usize].node.into(), name.length);
            let (holder, tip) = counts.grow(name);
            tips[holder as usize] = tip;
            let first = strings::write(entries, entry, output);
            output = &mut output[entry.len()..];
            strings::complete(entries, pending, first);
            pending = strings::begin(entries, tip.node.into(), code, entry, first);
        }
        *reader = bits;
        self.counts = counts;
        strings.pending = Some(pending);
        room - output.len()
    }

    #[inline(never)]
    fn burst_in_window(&mut self, reader: &mut BitReader<false>, window: &mut Window) {
        let last_node = self.end_of_burst();
        window.reserve(last_node);
        let width = self.width();
        let mut bits = *reader;
        let mut counts = self.counts;
        let mut end = window.end;
        let room = window.room;
        let tips = &mut self.tips[..];
        let spans = &mut window.spans[..];
        let bytes = &mut window.bytes[..];
        while counts.next_node < last_node && bits.refill() {
            let Reading { name, bits: size, is_length_valid, .. } =
                read(bits.peek(LONGEST_NAME), width, tips);
            let length = name.length as usize;
            if name.entry > counts.highest_entry || !is_length_valid || end + length > room {
                break;
            }
            bits.skip(size);
            window::copy(
                bytes,
                spans[usize::from(tips[name.entry as usize].node)].start(),
                end,
                length,
            );
            let (holder, tip) = counts.grow(name);
            tips[holder as usize] = tip;
            spans[usize::from(tip.node)] = Span::new(end, length + 1);
            end += length;
        }
        *reader = bits;
        self.counts = counts;
        window.end = end;
    }

    /// Reads a name whole, or not at all.
    fn step(&mut self, bits: &mut BitReader<false>) -> Result<Step, Error> {
        if self.counts.next_node == self.table_size {
            let symbols = self.counts.symbols;
            self.counts = Counts { symbols, highest_entry: symbols, next_node: symbols };
            self.fit_tips();
            return Ok(Step::Clear);
        }
        let available = bits.up_to(LONGEST_NAME);
        let Reading { name, head_bits, bits: size, is_length_valid } =
            read(bits.peek(available), self.width(), &self.tips);
        let is_known = name.entry <= self.counts.highest_entry;
        if available < head_bits || (is_known && available < size) {
            let is_cut = bits.is_last && available >= self.width();
            return if is_cut {
                Err(Corruption::Truncated.at(bits.bit_offset()))
            } else {
                Ok(Step::NeedsInput)
            };
        } else if !is_known || !is_length_valid {
            return Err(Corruption::Code(name.entry).at(bits.bit_offset()));
        }
        bits.skip(size);
        Ok(Step::Phrase(self.resolve(name).0))
    }
}
