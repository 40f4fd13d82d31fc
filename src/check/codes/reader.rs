//! Reads a stream code by code, to say what is wrong with it in LZW's terms.

use super::grammar::{Grammar, Position};
use crate::check::frame::Through;
use lzwcore_codec::dialect::{Z_BLOCK_MODE, Z_MAGIC};
use std::fmt;
use std::io::{self, BufRead, Cursor, Read};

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
    pub grammar: Grammar,
    /// The bytes of a `.Z` header that are still to come.
    pub header_due: usize,
    held: u64,
    /// The bits in `held`.
    pub count: u32,
    bytes: u64,
    padding_bits: u32,
    pub codes: u64,
    pub position: Position,
    /// Each entry's parent and last byte. That of the newest is a guess until the next code comes.
    entries: Vec<Option<(u32, u8)>>,
    is_newest_open: bool,
    pub string: Vec<u8>,
}

impl CodeReader {
    pub fn new(grammar: Grammar) -> CodeReader {
        CodeReader {
            grammar,
            header_due: if grammar.is_z() { 3 } else { 0 },
            held: 0,
            count: 0,
            bytes: 0,
            padding_bits: 0,
            codes: 0,
            position: Position::new(&grammar),
            entries: Vec::new(),
            is_newest_open: false,
            string: Vec::new(),
        }
    }

    /// Takes a byte, once `next` has given all codes. An error is in a `.Z` header.
    pub fn push(&mut self, byte: u8) -> Result<(), String> {
        self.bytes += 1;
        let Some(due) = self.header_due.checked_sub(1) else {
            let byte = if self.grammar.rules.msb_first { byte.reverse_bits() } else { byte };
            (self.held, self.count) = (self.held | u64::from(byte) << self.count, self.count + 8);
            return Ok(());
        };
        self.header_due = due;
        let has_clear = byte & Z_BLOCK_MODE != 0;
        self.grammar.max_bits = (byte & !Z_BLOCK_MODE).into();
        self.grammar.clear_code = has_clear.then_some(256);
        self.grammar.first_entry = 256 + u32::from(has_clear);
        self.position = Position::new(&self.grammar);
        let expected = match Z_MAGIC.get(2 - due) {
            Some(magic) if *magic != byte => format!("{magic:#04x}"),
            None if !(9..=16).contains(&self.grammar.max_bits) => "a width of 9 to 16 bits".into(),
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

    pub fn next(&mut self) -> Option<Code> {
        let skipped = self.padding_bits.min(self.count);
        self.take(skipped);
        self.padding_bits -= skipped;
        let width = Some(self.position.width).filter(|width| *width <= self.count)?;
        let byte = (8 * self.bytes - u64::from(self.count)) / 8;
        let bits = self.take(width);
        let Grammar { rules, literal_bits, max_bits, clear_code, end_code, .. } = self.grammar;
        let value = if rules.msb_first { bits.reverse_bits() >> (32 - width) } else { bits };
        self.codes += 1;
        let meaning = if Some(value) == clear_code {
            Meaning::Clear
        } else if Some(value) == end_code {
            Meaning::End
        } else if value >> literal_bits != 0 && self.entry(value).is_none() {
            Meaning::Unknown
        } else {
            self.spell(value);
            if self.position.next_entry < 1 << max_bits || self.is_newest_open {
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
            self.padding_bits = self.position.clear(&self.grammar);
            self.entries.clear();
            self.is_newest_open = false;
        } else if code.meaning != Meaning::End {
            self.close_newest(self.string[0]);
            let entry;
            (entry, self.padding_bits) = self.position.data(&self.grammar);
            self.is_newest_open = entry.is_some();
            if let Some(entry) = entry {
                self.entries.resize((entry - self.grammar.first_entry) as usize, None);
                self.entries.push(Some((code.value, self.string[0])));
            }
        }
    }

    fn entry(&self, code: u32) -> Option<(u32, u8)> {
        *self.entries.get(code.checked_sub(self.grammar.first_entry)? as usize)?
    }

    fn close_newest(&mut self, byte: u8) {
        if let Some(Some(newest)) = self.entries.last_mut().filter(|_| self.is_newest_open) {
            newest.1 = byte;
        }
    }

    fn spell(&mut self, mut code: u32) {
        self.string.clear();
        while let Some((parent, byte)) = self.entry(code) {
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
            let Some(index) = self.entries.iter().position(|entry| *entry == Some((code, *byte)))
            else {
                break;
            };
            (code, length) = (self.grammar.first_entry + index as u32, length + 1);
        }
        Some((code, length))
    }

    /// The data of a sound `stream`.
    pub fn decode<'a>(mut self, stream: impl BufRead + 'a) -> impl Read + 'a {
        let (mut bytes, mut string) = (stream.bytes(), Cursor::new(Vec::new()));
        Through(move |buffer: &mut [u8]| {
            while string.fill_buf()?.is_empty() {
                match self.next() {
                    Some(code) if code.meaning == Meaning::Unknown => {
                        return Err(io::Error::other(format!("{code} names no entry yet")));
                    }
                    Some(code) if code.meaning == Meaning::End => return Ok(0),
                    Some(code) => {
                        self.accept(code);
                        string = Cursor::new(std::mem::take(&mut self.string));
                    }
                    None => match bytes.next() {
                        Some(byte) => self.push(byte?).map_err(io::Error::other)?,
                        None => return Ok(0),
                    },
                }
            }
            string.read(buffer)
        })
    }
}

/// The start of a string, in quotes.
pub fn quoted(string: &[u8]) -> String {
    let shown = &string[..string.len().min(24)];
    format!("\"{}\"{}", shown.escape_ascii(), if shown.len() < string.len() { "..." } else { "" })
}
