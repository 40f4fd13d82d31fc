//! Reads fields of up to 56 bits from input that arrives in pieces.

/// What a reader keeps between pieces.
#[derive(Clone, Copy, Default)]
pub struct Carry {
    /// `count` bits: at the bottom, or at the top if the most significant bit goes first.
    held: u64,
    count: u32,
    /// The bytes loaded from earlier pieces.
    loaded: u64,
}

impl Carry {
    pub fn after_bytes(loaded: usize) -> Carry {
        Carry { loaded: loaded as u64, ..Carry::default() }
    }

    pub fn bit_offset(&self) -> u64 {
        8 * self.loaded - u64::from(self.count)
    }

    /// Whether only the zeros that fill a last byte are left.
    pub fn is_padding(&self) -> bool {
        self.count < 8 && self.held == 0
    }
}

#[derive(Clone, Copy)]
pub struct BitReader<'a, const MSB_FIRST: bool> {
    rest: &'a [u8],
    length: usize,
    /// Bits past `count` may already show the start of `rest`.
    held: u64,
    count: u32,
    loaded: u64,
    /// No piece follows this one.
    pub is_last: bool,
}

impl<'a, const MSB_FIRST: bool> BitReader<'a, MSB_FIRST> {
    pub fn new(input: &'a [u8], carry: Carry, is_last: bool) -> Self {
        let Carry { held, count, loaded } = carry;
        BitReader { rest: input, length: input.len(), held, count, loaded, is_last }
    }

    /// Loads at least 56 bits, unless the piece is within eight bytes of its end.
    #[inline(always)]
    pub fn refill(&mut self) -> bool {
        let Some(word) = self.rest.first_chunk::<8>() else { return false };
        self.held |= if MSB_FIRST {
            u64::from_be_bytes(*word) >> self.count
        } else {
            u64::from_le_bytes(*word) << self.count
        };
        self.rest = &self.rest[(63 - self.count as usize) / 8 % 8..];
        self.count |= 56;
        true
    }

    /// Whether `width` bits can be read. If not, the whole piece has been taken in.
    #[inline(always)]
    pub fn has(&mut self, width: u32) -> bool {
        if self.refill() {
            return true;
        }
        while self.count < width {
            let Some((&byte, rest)) = self.rest.split_first() else { return false };
            self.held |= u64::from(byte) << if MSB_FIRST { 56 - self.count } else { self.count };
            self.rest = rest;
            self.count += 8;
        }
        true
    }

    /// How many bits can be read, up to `width`.
    pub fn up_to(&mut self, width: u32) -> u32 {
        if self.has(width) { width } else { self.count }
    }

    /// The next `width` bits, at least one if the most significant goes first.
    #[inline(always)]
    pub fn peek(&self, width: u32) -> u64 {
        if MSB_FIRST { self.held >> (64 - width) } else { self.held & ((1 << width) - 1) }
    }

    #[inline(always)]
    pub fn skip(&mut self, width: u32) {
        self.held = if MSB_FIRST { self.held << width } else { self.held >> width };
        self.count -= width;
    }

    pub fn bit_offset(&self) -> u64 {
        8 * (self.loaded + (self.length - self.rest.len()) as u64) - u64::from(self.count)
    }

    /// Ends this piece, and says how much of it was consumed. Unless `keep_all`, whole bytes that
    /// were loaded ahead go back to the caller.
    pub fn close(self, keep_all: bool) -> (Carry, usize) {
        let taken = self.length - self.rest.len();
        let returned = if keep_all { 0 } else { taken.min(self.count as usize / 8) };
        let count = self.count - 8 * returned as u32;
        let stale = if MSB_FIRST { u64::MAX >> count } else { u64::MAX << count };
        let consumed = taken - returned;
        (Carry { held: self.held & !stale, count, loaded: self.loaded + consumed as u64 }, consumed)
    }
}
