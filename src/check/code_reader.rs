//! Reads a `.Z`, GIF, TIFF or PDF stream code by code, to say what is wrong with it in LZW's terms.

use crate::codec::dialect::{Z_BLOCK_MODE, Z_MAGIC};
use crate::{Format, Options};
use std::fmt;

/// The rules in which neighbouring dialects differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    pub msb_first: bool,
    /// How many codes sooner the width grows than in GIF.
    pub early: i32,
    /// A group of eight codes is filled up at each CLEAR and each change of width.
    pub pads: bool,
}

impl Rules {
    pub fn of(options: &Options) -> Rules {
        let msb_first = matches!(options.format, Format::Tiff | Format::Pdf);
        let early = options.early_change.unwrap_or(msb_first).into();
        Rules { msb_first, early, pads: options.format == Format::Z }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The code stands for the reader's `string`.
    Data,
    /// The code stands for the reader's `string`, and finds the table full.
    DataWithoutEntry,
    Clear,
    End,
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub struct Code {
    /// Codes count from 1, control codes too.
    pub number: u64,
    pub width: u32,
    value: u32,
    pub meaning: Meaning,
    /// The byte of the stream in which the code starts.
    byte: u64,
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Code { number, width, value, byte, .. } = self;
        write!(
            formatter,
            "code {number} ({width} bits, value {value}, in byte {byte} of the stream)"
        )
    }
}

pub struct CodeReader {
    rules: Rules,
    /// The bytes of a `.Z` header that are still to come.
    pub header_due: usize,
    held: u64,
    /// The bits in `held`.
    pub count: u32,
    bytes: u64,
    padding_bits: u32,
    group: u32,
    pub codes: u64,
    pub width: u32,
    literal_bits: u32,
    control_codes: u32,
    max_bits: u32,
    /// Each entry's parent and last byte. That of the newest is a guess until the next code comes.
    entries: Vec<(u32, u8)>,
    is_newest_open: bool,
    pub string: Vec<u8>,
}

impl CodeReader {
    pub fn new(options: &Options, rules: Rules) -> CodeReader {
        let literal_bits = options.literal_bits.unwrap_or(8).into();
        CodeReader {
            rules,
            header_due: if options.format == Format::Z { 3 } else { 0 },
            held: 0,
            count: 0,
            bytes: 0,
            padding_bits: 0,
            group: 0,
            codes: 0,
            width: literal_bits + 1,
            literal_bits,
            control_codes: 2,
            max_bits: 12,
            entries: Vec::new(),
            is_newest_open: false,
            string: Vec::new(),
        }
    }

    pub fn clear_code(&self) -> u32 {
        1 << self.literal_bits
    }

    fn first_entry(&self) -> u32 {
        self.clear_code() + self.control_codes
    }

    /// Takes a byte, once `next` has given all codes. An error is in a `.Z` header.
    pub fn push(&mut self, byte: u8) -> Result<(), String> {
        self.bytes += 1;
        let Some(due) = self.header_due.checked_sub(1) else {
            let byte = if self.rules.msb_first { byte.reverse_bits() } else { byte };
            (self.held, self.count) = (self.held | u64::from(byte) << self.count, self.count + 8);
            return Ok(());
        };
        self.header_due = due;
        (self.max_bits, self.control_codes) =
            ((byte & !Z_BLOCK_MODE).into(), (byte & Z_BLOCK_MODE != 0).into());
        let expected = match Z_MAGIC.get(2 - due) {
            Some(magic) if *magic != byte => format!("{magic:#04x}"),
            None if !(9..=16).contains(&self.max_bits) => "a width of 9 to 16 bits".into(),
            _ => return Ok(()),
        };
        Err(format!(
            "byte {} of the .Z header is {byte:#04x}, where {expected} was expected",
            2 - due
        ))
    }

    /// The next `width` bits, the first in the lowest place.
    fn take(&mut self, width: u32) -> u32 {
        let bits = self.held & ((1 << width) - 1);
        (self.held, self.count) = (self.held >> width, self.count - width);
        bits as u32
    }

    fn set_width(&mut self, width: u32) {
        self.padding_bits =
            if self.rules.pads { self.group.wrapping_neg() % 8 * self.width } else { 0 };
        (self.width, self.group) = (width, 0);
    }

    pub fn next(&mut self) -> Option<Code> {
        let skipped = self.padding_bits.min(self.count);
        self.take(skipped);
        self.padding_bits -= skipped;
        let width = Some(self.width).filter(|width| *width <= self.count)?;
        let byte = (8 * self.bytes - u64::from(self.count)) / 8;
        let bits = self.take(width);
        let value = if self.rules.msb_first { bits.reverse_bits() >> (32 - width) } else { bits };
        (self.codes, self.group) = (self.codes + 1, (self.group + 1) % 8);
        let slot = self.first_entry() + self.entries.len() as u32;
        let meaning = if value >= slot {
            Meaning::Unknown
        } else if (self.clear_code()..self.first_entry()).contains(&value) {
            if value == self.clear_code() { Meaning::Clear } else { Meaning::End }
        } else {
            self.spell(value);
            if slot < 1 << self.max_bits || self.is_newest_open {
                Meaning::Data
            } else {
                Meaning::DataWithoutEntry
            }
        };
        Some(Code { number: self.codes, width, value, meaning, byte })
    }

    /// Learns from the code that `next` has just given.
    pub fn accept(&mut self, code: Code) {
        if code.meaning == Meaning::Clear {
            self.set_width(self.literal_bits + 1);
            self.entries.clear();
            self.is_newest_open = false;
        } else if code.meaning != Meaning::End {
            self.close_newest(self.string[0]);
            let slot = self.first_entry() + self.entries.len() as u32;
            // Classic `compress -b9` goes on to 10 bits.
            if self.width < self.max_bits.max(10)
                && slot as i32 + self.rules.early == 1 << self.width
            {
                self.set_width(self.width + 1);
            }
            self.is_newest_open = slot < 1 << self.max_bits;
            self.entries.extend(self.is_newest_open.then_some((code.value, self.string[0])));
        }
    }

    fn close_newest(&mut self, byte: u8) {
        if let Some(newest) = self.entries.last_mut().filter(|_| self.is_newest_open) {
            newest.1 = byte;
        }
    }

    fn spell(&mut self, mut code: u32) {
        self.string.clear();
        while let Some(index) = code.checked_sub(self.first_entry()) {
            let (parent, byte) = self.entries[index as usize];
            self.string.push(byte);
            code = parent;
        }
        self.string.push(code as u8);
        self.string.reverse();
    }

    /// The code of the longest known string with which `plain` starts, and that string's length.
    pub fn longest_match(&mut self, plain: &[u8]) -> Option<(u32, usize)> {
        let (first, rest) = plain.split_first()?;
        self.close_newest(*first);
        let (mut code, mut length) = (u32::from(*first), 1);
        for byte in rest {
            let Some(index) = self.entries.iter().position(|entry| *entry == (code, *byte)) else {
                break;
            };
            (code, length) = (self.first_entry() + index as u32, length + 1);
        }
        Some((code, length))
    }
}

/// The start of a string, in quotes.
pub fn quoted(string: &[u8]) -> String {
    let shown = &string[..string.len().min(24)];
    format!("\"{}\"{}", shown.escape_ascii(), if shown.len() < string.len() { "..." } else { "" })
}
