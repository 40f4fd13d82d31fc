//! Turns a frame's codes into bytes, with a dictionary that lasts from frame to frame.
//!
//! A string is cut into chunks of `MOVE` bytes from its start. Only its last chunk goes to the window,
//! so most strings are one move, and the longest take no more room than those.

use super::loss::Cause;
use super::{CHECK_BYTES, CLEAR, FIRST_ENTRY, LONGEST_RECORD, WIDEST, width_at};
use crate::decode::window::{self, MOVE, Span};

const TABLE_SIZE: usize = 1 << WIDEST;
const LITERALS: usize = CLEAR as usize;
const FIRST_SLOT: usize = FIRST_ENTRY as usize;
/// An entry keeps a chunk and a byte on each side of it. A record comes behind them all.
const WINDOW_BYTES: usize = TABLE_SIZE * (MOVE + 2) + LONGEST_RECORD;
/// One load holds this many codes.
const GROUP: usize = 4;

/// A frame's codes. Most frames are too short for a reader that needs a word to spare.
struct Codes<'a> {
    /// At least eight bytes.
    bytes: &'a [u8],
    bits: usize,
    at: usize,
}

impl Codes<'_> {
    /// The next 57 bits, or as many as are left, at the top.
    #[inline(always)]
    fn peek(&self) -> u64 {
        let byte = (self.at / 8).min(self.bytes.len() - 8);
        let word = self.bytes[byte..].first_chunk().map_or(0, |it| u64::from_be_bytes(*it));
        word << (self.at - 8 * byte)
    }
}

fn last_chunk(span: Span) -> usize {
    (span.len() - 1) % MOVE + 1
}

struct Dictionary {
    /// The literals, the chunks that entries name, and from `start` to `end` the record's newest bytes.
    window: Vec<u8>,
    start: usize,
    end: usize,
    /// Where each string's last chunk starts, and the length of the whole string.
    spans: Box<[Span; TABLE_SIZE]>,
    /// For a string of several chunks, the entry that ends where its last one begins.
    links: Box<[u16; TABLE_SIZE]>,
    /// The entry that the next code starts. Within a frame it counts on past a full table.
    slot: usize,
}

pub struct Expander {
    current: Dictionary,
    /// A frame that empties the dictionary goes on in the other one, so that it can still be undone.
    other: Dictionary,
    has_changed_over: bool,
    /// `end` and `slot` from before the last frame.
    before: (usize, usize),
}

impl Expander {
    pub fn new() -> Expander {
        let before = (LITERALS, FIRST_SLOT);
        Expander {
            current: Dictionary::new(),
            other: Dictionary::new(),
            has_changed_over: false,
            before,
        }
    }

    fn empty(&mut self) {
        if !std::mem::replace(&mut self.has_changed_over, true) {
            std::mem::swap(&mut self.current, &mut self.other);
        }
        self.current.rewind((LITERALS, FIRST_SLOT));
    }

    /// Takes back the last frame, which was not sound.
    pub fn undo(&mut self) {
        if std::mem::take(&mut self.has_changed_over) {
            std::mem::swap(&mut self.current, &mut self.other);
        }
        self.current.rewind(self.before);
    }

    /// `tail` is a frame's codes and its check. Makes `record` their bytes. An error must be undone.
    pub fn expand(
        &mut self,
        tail: &[u8],
        restarts: bool,
        record: &mut Vec<u8>,
    ) -> Result<(), Cause> {
        let padded: [u8; 8];
        let mut codes = Codes { bytes: tail, bits: 8 * (tail.len() - CHECK_BYTES), at: 0 };
        if tail.len() < 8 {
            padded = std::array::from_fn(|at| tail.get(at).copied().unwrap_or_default());
            codes.bytes = &padded;
        }
        record.clear();
        (self.before, self.has_changed_over) = ((self.current.end, self.current.slot), false);
        if restarts {
            self.empty();
        }
        while self.current.expand_up_to_clear(&mut codes, record)? {
            self.empty();
        }
        self.current.end_record();
        let padding = (codes.bits - codes.at) as u32;
        let is_padded = padding < 8 && codes.peek().leading_zeros() >= padding;
        if is_padded && !record.is_empty() { Ok(()) } else { Err(Cause::Codes) }
    }
}

impl Dictionary {
    fn new() -> Dictionary {
        let mut window: Vec<u8> = (0..=u8::MAX).collect();
        window.resize(WINDOW_BYTES, 0);
        let span = |code| if code < LITERALS { Span::new(code, 1) } else { Span::NONE };
        let (spans, links) = (Box::new(std::array::from_fn(span)), Box::new([0; TABLE_SIZE]));
        Dictionary { window, start: LITERALS, end: LITERALS, spans, links, slot: FIRST_SLOT }
    }

    fn rewind(&mut self, (end, slot): (usize, usize)) {
        (self.start, self.end, self.slot) = (end, end, slot);
    }

    /// Appends the codes' bytes to `record`, and says whether a CLEAR has stopped it.
    #[inline(always)]
    fn expand_up_to_clear(
        &mut self,
        codes: &mut Codes,
        record: &mut Vec<u8>,
    ) -> Result<bool, Cause> {
        let is_cleared = loop {
            let limit = self.start + LONGEST_RECORD - record.len();
            self.copy_short_strings(codes, limit);
            let width = width_at(self.slot as u32, codes.at == 0) as usize;
            if codes.at + width > codes.bits {
                break false;
            }
            let code = (codes.peek() >> (64 - width)) as usize;
            codes.at += width;
            if code == CLEAR as usize {
                break true;
            } else if code >= self.slot || self.spans[code] == Span::NONE {
                return Err(Cause::Codes);
            } else if self.end + self.spans[code].len() > limit {
                return Err(Cause::LongRecord);
            }
            self.copy_string(code, record);
        };
        record.extend_from_slice(&self.window[self.start..self.end]);
        Ok(is_cleared)
    }

    /// A record's last phrase makes no entry, and what no entry names is not kept.
    #[inline(always)]
    fn end_record(&mut self) {
        let slot = (self.slot - 1).clamp(FIRST_SLOT, TABLE_SIZE);
        let newest = self.spans[slot - 1];
        self.rewind((
            if newest == Span::NONE { LITERALS } else { newest.start() + last_chunk(newest) },
            slot,
        ));
    }

    /// Appends a string, and makes the entry that extends it.
    fn copy_string(&mut self, code: usize, record: &mut Vec<u8>) {
        let span = self.spans[code];
        let length = last_chunk(span);
        if span.len() > MOVE {
            record.extend_from_slice(&self.window[self.start..self.end]);
            let (first, mut link) = (record.len(), code);
            record.resize(first + span.len() - length, 0);
            for chunk in record[first..].rchunks_exact_mut(MOVE) {
                link = self.links[link].into();
                chunk.copy_from_slice(&self.window[self.spans[link].start()..][..MOVE]);
            }
            // The entry before this one ends with the string's first byte.
            self.window[self.end] = record[first];
            (self.start, self.end) = (self.end + 1, self.end + 1);
        }
        window::copy(&mut self.window, span.start(), self.end, length);
        if self.slot < TABLE_SIZE {
            let (start, link) = match length {
                MOVE => (self.end + MOVE, code as u16),
                _ => (self.end, self.links[code]),
            };
            (self.spans[self.slot], self.links[self.slot]) =
                (Span::new(start, span.len() + 1), link);
        }
        (self.end, self.slot) = (self.end + length, self.slot + 1);
    }

    /// Does the work of `copy_string` for codes of one width whose entries are one chunk. Anything else stops it, unread.
    #[inline(always)]
    fn copy_short_strings(&mut self, codes: &mut Codes, limit: usize) {
        let (window, spans) = (&mut self.window[..], &mut *self.spans);
        let (mut end, mut slot) = (self.end, self.slot);
        let width = width_at(slot as u32, codes.at == 0) as usize;
        'codes: while slot + GROUP <= 1 << width && end + GROUP * MOVE <= limit {
            let mut word = codes.peek();
            for _ in 0..GROUP {
                let code = (word >> (64 - width)) as usize % TABLE_SIZE;
                let span = spans[code];
                let is_short = span.len() < MOVE && window::is_short(span.start(), end, span.len());
                if codes.at + width > codes.bits || code >= slot || !is_short {
                    break 'codes;
                }
                window::copy_short(window, span.start(), end);
                spans[slot % TABLE_SIZE] = Span::new(end, span.len() + 1);
                (end, slot, word) = (end + span.len(), slot + 1, word << width);
                codes.at += width;
            }
        }
        (self.end, self.slot) = (end, slot);
    }
}
