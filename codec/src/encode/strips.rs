//! Encodes several TIFF strips in one loop.
//!
//! In a picture, whether a lookup hits cannot be predicted, so a branch on it is dear. Without the
//! branch each lookup must wait for the last one. The lookups of other strips fill that wait.

use super::bit_writer::BitWriter;
use super::framer::Framer;
use crate::dialect::Dialect;
use crate::options::Format;
use std::hint::select_unpredictable;

/// How many strips [`Interleaver::encode`] takes.
pub const STRIPS: usize = 4;
const CODES: usize = 1 << 12;
const TAG_BITS: u32 = 4;
const TAG: u32 = (1 << TAG_BITS) - 1;
const OVERFLOW_BITS: u32 = 12;

/// A key's slot is its prefix, shifted up by the tag, XOR this value of its byte. The byte's high
/// half is the tag, so slot and tag together are the whole key.
const SCATTER: [u16; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = ((byte / 16 * 0x9e37) ^ (byte % 16)) as u16;
        byte += 1;
    }
    table
};

struct Table {
    /// A code above its tag, or zero.
    slots: [u16; CODES << TAG_BITS],
    /// The keys whose slot another key has taken, each above its code, with linear probing.
    overflow: [u32; 1 << OVERFLOW_BITS],
    /// The code that was sent when each entry was made, shifted up by the tag.
    sent: [u32; CODES],
}

impl Table {
    /// Gives the code of a key that does not own its slot, or else stores it as `next` and gives zero.
    #[cold]
    #[inline(never)]
    fn find_in_overflow(&mut self, key: u32, next: u32) -> u32 {
        let mut place = (key.wrapping_mul(0x9e37_79b1) >> (32 - OVERFLOW_BITS)) as usize;
        while self.overflow[place] != 0 {
            if self.overflow[place] / CODES as u32 == key {
                return self.overflow[place] % CODES as u32;
            }
            place = (place + 1) % self.overflow.len();
        }
        self.overflow[place] = key * CODES as u32 + next;
        0
    }
}

#[derive(Clone, Copy)]
struct Parse {
    /// The code of the string so far, shifted up by the tag.
    prefix: u32,
    next: u32,
}

impl Parse {
    #[inline(always)]
    fn step(&mut self, table: &mut Table, byte: u8) {
        let slot = usize::from(self.prefix as u16) ^ usize::from(SCATTER[usize::from(byte)]);
        let byte = u32::from(byte);
        let tag = byte >> TAG_BITS;
        let mut found = u32::from(table.slots[slot]);
        let owner = select_unpredictable(found == 0, self.next << TAG_BITS | tag, found);
        table.slots[slot] = owner as u16;
        if (owner ^ tag) & TAG != 0 {
            found =
                table.find_in_overflow(self.prefix << (8 - TAG_BITS) | byte, self.next) << TAG_BITS;
        }
        table.sent[self.next as usize % CODES] = self.prefix;
        self.prefix = select_unpredictable(found == 0, byte << TAG_BITS, found & !TAG);
        self.next += u32::from(found == 0);
    }
}

/// The dictionaries of [`STRIPS`] strips. They are large, so it pays to use them again.
pub struct Interleaver(Box<[Table; STRIPS]>);

impl Default for Interleaver {
    fn default() -> Interleaver {
        let table = |_| Table { slots: [0; _], overflow: [0; _], sent: [0; _] };
        // Made one at a time, since all of them together would not fit on a small stack.
        let tables: Box<[Table]> = (0..STRIPS).map(table).collect();
        Interleaver(tables.try_into().unwrap_or_else(|_| unreachable!("there are STRIPS tables")))
    }
}

impl Interleaver {
    /// Whether these strips can be encoded together, and are long enough to pay for emptying the
    /// dictionaries.
    pub fn suits(strips: &[&[u8]; STRIPS]) -> bool {
        strips.iter().all(|strip| strip.len() == strips[0].len() && strip.len() >= 2048)
    }

    /// Gives what the default TIFF encoder makes of each of the strips, which it `suits`.
    pub fn encode(&mut self, strips: [&[u8]; STRIPS]) -> [Vec<u8>; STRIPS] {
        let dialect = Dialect::new(Format::Tiff, 12);
        let first = dialect.first_entry() as usize;
        let limit = dialect.last_entry() as usize + 1;
        let mut outputs = strips.map(|strip| {
            let mut bits = BitWriter::with_buffer(true, Vec::with_capacity(strip.len()));
            let mut framer = Framer::new(dialect);
            framer.clear(&mut bits);
            (framer, bits)
        });
        let mut parses = strips
            .map(|strip| Parse { prefix: u32::from(strip[0]) << TAG_BITS, next: first as u32 });
        let mut done = 1;
        while done < strips[0].len() {
            // In so many steps no dictionary can overflow.
            let room = parses.iter().map(|parse| limit - parse.next as usize);
            let steps = room.fold(strips[0].len() - done, usize::min);
            self.scan(&mut parses, strips.map(|strip| &strip[done..done + steps]));
            done += steps;
            for ((parse, table), (framer, bits)) in
                parses.iter_mut().zip(&mut *self.0).zip(&mut outputs)
            {
                let next = parse.next as usize;
                if next == limit || done == strips[0].len() {
                    let codes = &mut table.sent[first..next];
                    codes.iter_mut().for_each(|code| *code >>= TAG_BITS);
                    framer.put(codes, bits);
                    table.slots.fill(0);
                    table.overflow.fill(0);
                    parse.next = first as u32;
                }
                if next == limit {
                    framer.clear(bits);
                }
            }
        }
        std::array::from_fn(|strip| {
            let (framer, bits) = &mut outputs[strip];
            framer.put(&[parses[strip].prefix >> TAG_BITS], bits);
            framer.end(bits);
            std::mem::take(bits).into_bytes()
        })
    }

    #[inline(never)]
    fn scan(&mut self, parses: &mut [Parse; STRIPS], [a, b, c, d]: [&[u8]; STRIPS]) {
        let mut own = *parses;
        for (((a, b), c), d) in a.iter().zip(b).zip(c).zip(d) {
            own[0].step(&mut self.0[0], *a);
            own[1].step(&mut self.0[1], *b);
            own[2].step(&mut self.0[2], *c);
            own[3].step(&mut self.0[3], *d);
        }
        *parses = own;
    }
}
