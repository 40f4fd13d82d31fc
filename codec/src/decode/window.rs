//! The decoder's dictionary for output that stays in memory. An entry is a place in that output, so
//! a string is one copy.

use super::reference::Reference;
use crate::dialect::Dialect;

/// A string of up to this many bytes is copied with one move of this size.
pub const MOVE: usize = 16;
/// The fast loops may write this far beyond the bytes that are wanted.
const OVERRUN: usize = 8 * MOVE;
/// Growing in small steps keeps the zeroing in the cache.
const LARGEST_STEP: usize = 256 * 1024;
const LENGTH_BITS: u32 = 24;

/// A string's start in the window, above its length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Span(u64);

impl Span {
    /// The span of a code that is no string.
    pub const NONE: Span = Span(u64::MAX);

    #[inline(always)]
    pub fn new(start: usize, length: usize) -> Span {
        Span(((start as u64) << LENGTH_BITS) + length as u64)
    }

    #[inline(always)]
    pub fn start(self) -> usize {
        (self.0 >> LENGTH_BITS) as usize
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0 as usize & ((1 << LENGTH_BITS) - 1)
    }
}

/// `bytes` holds the output up to `end`, free room up to `room`, and then the literals. They stand
/// last so that the output needs no move when it is done.
pub struct Window<'a> {
    pub bytes: &'a mut Vec<u8>,
    pub end: usize,
    pub room: usize,
    /// No output is wanted beyond this position.
    stop: usize,
    step: usize,
    pub spans: Vec<Span>,
    literals: usize,
}

impl<'a> Window<'a> {
    /// The most bytes that a window uses beyond the output that is wanted, but for a string that
    /// runs over its end.
    pub const SPARE: usize = OVERRUN + 256 + 2 * MOVE;

    /// Appends to `bytes`. It is `expected` to get about so many, and `wanted` at most.
    pub fn new(bytes: &'a mut Vec<u8>, dialect: &Dialect, expected: usize, wanted: usize) -> Self {
        let end = bytes.len();
        let mut window = Window {
            bytes,
            end,
            room: end,
            stop: end.saturating_add(wanted),
            step: expected,
            spans: vec![Span::NONE; 2 * dialect.clear_code() as usize],
            literals: dialect.clear_code().min(256) as usize,
        };
        window.grow(0);
        window
    }

    pub fn is_full(&self) -> bool {
        self.end >= self.stop
    }

    /// Makes room for the codes below `limit`.
    #[inline(always)]
    pub fn reserve(&mut self, limit: u32) {
        if self.spans.len() < limit as usize {
            self.spans.resize(limit.next_power_of_two() as usize, Span::NONE);
        }
    }

    #[inline(never)]
    fn grow(&mut self, needed: usize) {
        let step = self.step.min(LARGEST_STEP).min(self.stop - self.end);
        self.step = self.step.saturating_mul(2);
        self.room = self.end + step.max(needed) + OVERRUN;
        let first = self.room + MOVE;
        self.bytes.resize(first + 256 + MOVE, 0);
        let places = self.bytes[first..].iter_mut().zip(&mut self.spans[..self.literals]);
        for (literal, (byte, span)) in places.enumerate() {
            *byte = literal as u8;
            *span = Span::new(first + literal, 1);
        }
    }

    /// Appends a string, and makes the entry that extends it.
    #[inline(always)]
    pub fn append(&mut self, Reference { code, length, slot }: Reference) {
        let length = length.map_or(self.spans[code as usize].len(), |length| length as usize);
        if self.end + length + OVERRUN / 2 > self.room {
            self.grow(length);
        }
        copy(self.bytes, self.spans[code as usize].start(), self.end, length);
        if let Some(slot) = slot {
            self.reserve(slot + 1);
            self.spans[slot as usize] = Span::new(self.end, length + 1);
        }
        self.end += length;
    }

    /// Leaves only the output in `bytes`.
    pub fn close(self) {
        self.bytes.truncate(self.end.min(self.stop));
    }
}

/// Whether [`copy_short`] will do. The newest entry ends with the byte that is about to be written.
#[inline(always)]
pub fn is_short(from: usize, to: usize, length: usize) -> bool {
    length <= MOVE && from + length != to + 1
}

#[inline(always)]
pub fn copy_short(bytes: &mut [u8], from: usize, to: usize) {
    bytes.copy_within(from..from + MOVE, to);
}

#[inline(always)]
pub fn copy(bytes: &mut [u8], from: usize, to: usize, length: usize) {
    if length <= MOVE {
        copy_short(bytes, from, to);
    } else {
        bytes.copy_within(from..from + length, to);
    }
    if from + length == to + 1 {
        bytes[to + length - 1] = bytes[to];
    }
}
