//! Turns a frame's codes into bytes, with a dictionary that lasts from frame to frame.

use super::loss::Cause;
use super::{CHECK_BYTES, CLEAR, FIRST_ENTRY, LONGEST_RECORD, WIDEST, width_at};
use crate::codec::decode::strings::{self, Strings};

const TABLE_SIZE: u32 = 1 << WIDEST;
/// An output has this room: a record, and a whole chunk of a string that ends with it.
pub const ROOM: usize = LONGEST_RECORD + 8;

pub struct Expander {
    strings: Strings,
    next_entry: u32,
}

impl Expander {
    pub fn new() -> Expander {
        let mut strings = Strings::with_literals(CLEAR);
        // A full table's further entries go to one spare place.
        strings.reserve(TABLE_SIZE + 1);
        Expander { strings, next_entry: FIRST_ENTRY }
    }

    pub fn restart(&mut self) {
        self.next_entry = FIRST_ENTRY;
    }

    /// `tail` is a frame's codes and its check. Gives the bytes written. After an error it must restart.
    pub fn expand(&mut self, tail: &[u8], output: &mut [u8; ROOM]) -> Result<usize, Cause> {
        let entries = &mut self.strings.entries[..];
        let bits = 8 * (tail.len() - CHECK_BYTES);
        // The check lies behind the codes, so four bytes can be read wherever one starts.
        let peek = |at: usize| {
            tail[at / 8..].first_chunk().map_or(0, |it| u32::from_be_bytes(*it) << (at % 8))
        };
        let (mut at, mut length, mut slot) = (0, 0, self.next_entry);
        let spare = strings::begin(entries, TABLE_SIZE, 0, entries[0], 0);
        let mut pending = spare;
        while bits - at >= 8 {
            let width = width_at(slot, at == 0);
            let code = peek(at) >> (32 - width);
            at += width as usize;
            if at > bits || code >= slot || code == CLEAR + 1 {
                return Err(Cause::Codes);
            } else if code == CLEAR {
                (slot, pending) = (FIRST_ENTRY, spare);
                continue;
            }
            let entry = entries[code as usize];
            if length + entry.len() > LONGEST_RECORD {
                return Err(Cause::LongRecord);
            }
            let first = strings::write(entries, entry, &mut output[length..]);
            length += entry.len();
            strings::complete(entries, pending, first);
            pending = strings::begin(entries, slot, code, entry, first);
            // A record's last phrase makes no entry.
            slot += u32::from(slot < TABLE_SIZE && bits - at >= 8);
        }
        self.next_entry = slot;
        let is_padded = peek(at).unbounded_shr(32 - (bits - at) as u32) == 0;
        if is_padded && length > 0 { Ok(length) } else { Err(Cause::Codes) }
    }
}
