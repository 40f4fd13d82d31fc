//! The grammar of `.Z`, GIF, TIFF, PDF and multilevel streams.

use super::bit_reader::BitReader;
use super::grammar::{Grammar, Step};
use super::strings::{self, Strings};
use crate::codec::dialect::Dialect;
use crate::codec::error::{Corruption, Error};
use crate::codec::options::Format;

pub struct Standard {
    dialect: Dialect,
    width: u32,
    /// The entry that the next data code starts; all below it exist. It stops at the table's size.
    slot: u32,
    /// `.Z`: the codes in this group of eight, and the padding that is still to be skipped.
    group: u32,
    padding_bits: u32,
    is_first_word: bool,
    just_widened: bool,
}

impl Standard {
    pub fn new(dialect: Dialect) -> Standard {
        let width = dialect.literal_bits + 1;
        let slot = dialect.first_entry();
        Standard {
            dialect,
            width,
            slot,
            group: 0,
            padding_bits: 0,
            is_first_word: true,
            just_widened: false,
        }
    }

    fn set_width(&mut self, width: u32) {
        if self.dialect.format == Format::Z {
            self.padding_bits = self.group.wrapping_neg() % 8 * self.width;
        }
        self.width = width;
        self.group = 0;
    }

    /// Decodes up to `count` data codes of one width. Anything else stops it, unread.
    #[inline(never)]
    fn plain_codes<const MSB_FIRST: bool, const GROWS: bool>(
        &mut self,
        reader: &mut BitReader<MSB_FIRST>,
        strings: &mut Strings,
        output: &mut [u8],
        count: u32,
    ) -> usize {
        let width = self.width + self.dialect.flag_bits();
        let entries = &mut strings.entries[..];
        let first_control = self.dialect.clear_code().min(256);
        let controls = self.dialect.first_entry() - first_control;
        let mut bits = *reader;
        let mut pending = strings.pending.unwrap_or_default();
        let mut slot = self.slot;
        let room = output.len();
        let end = slot + count;
        let mut output = output;
        while (!GROWS || slot < end) && bits.refill() {
            let code = bits.peek(width) as u32;
            if code >= slot || code.wrapping_sub(first_control) < controls {
                break;
            }
            let entry = entries[code as usize];
            if entry.span() > output.len() {
                break;
            }
            bits.skip(width);
            let first = strings::write(entries, entry, output);
            output = &mut output[entry.len()..];
            if GROWS {
                strings::complete(entries, pending, first);
                pending = strings::begin(entries, slot, code, entry, first);
                slot += 1;
            }
        }
        let decoded = (bits.bit_offset() - reader.bit_offset()) / u64::from(width);
        self.group = (self.group + decoded as u32 % 8) % 8;
        *reader = bits;
        self.slot = slot;
        strings.pending = GROWS.then_some(pending);
        room - output.len()
    }
}

impl<const MSB_FIRST: bool> Grammar<MSB_FIRST> for Standard {
    fn burst(
        &mut self,
        bits: &mut BitReader<MSB_FIRST>,
        strings: &mut Strings,
        output: &mut [u8],
    ) -> usize {
        // The last code of each width is left to `step`, and so is the first.
        let widening = self.dialect.widening_entry(self.width);
        let table_size = self.dialect.table_size();
        let limit = widening.unwrap_or(table_size).min(table_size);
        if self.padding_bits > 0 || self.just_widened {
            0
        } else if strings.pending.is_some() && self.slot < limit {
            strings.reserve(limit);
            self.plain_codes::<MSB_FIRST, true>(bits, strings, output, limit - self.slot)
        } else if strings.pending.is_none() && self.slot == table_size && widening.is_none() {
            self.plain_codes::<MSB_FIRST, false>(bits, strings, output, 0)
        } else {
            0
        }
    }

    fn step(
        &mut self,
        bits: &mut BitReader<MSB_FIRST>,
        strings: &mut Strings,
    ) -> Result<Step, Error> {
        while self.padding_bits > 0 {
            if !bits.has(1) {
                return Ok(Step::NeedsInput);
            }
            bits.skip(1);
            self.padding_bits -= 1;
        }
        let dialect = self.dialect;
        let word_bits = self.width + self.dialect.flag_bits();
        if !bits.has(word_bits) {
            return Ok(Step::NeedsInput);
        }
        let word = bits.peek(word_bits) as u32;
        // Some encoders widen too late for the end code, which then reads as twice itself.
        if MSB_FIRST && self.just_widened && word == 2 * 257 && !bits.has(word_bits + 8) {
            return Ok(Step::NeedsInput);
        }
        let code = word & ((1 << self.width) - 1);
        let widens = dialect.widening_entry(self.width) == Some(self.slot);
        let is_control = (dialect.clear_code()..dialect.first_entry()).contains(&code);
        if word >> self.width != u32::from(widens) * dialect.flag_bits() {
            return Err(Corruption::LevelFlag.at(bits.bit_offset()));
        } else if code >= self.slot
            || (is_control && self.is_first_word && dialect.format == Format::Z)
        {
            return Err(Corruption::Code(code).at(bits.bit_offset()));
        } else if (256..dialect.clear_code()).contains(&code) {
            return Err(Corruption::WideLiteral(code).at(bits.bit_offset()));
        }

        bits.skip(word_bits);
        self.group = (self.group + 1) % 8;
        self.is_first_word = false;
        self.just_widened = widens && !is_control;
        if is_control {
            self.set_width(dialect.literal_bits + 1);
            self.slot = dialect.first_entry();
            strings.pending = None;
            return Ok(if code == dialect.clear_code() { Step::Again } else { Step::End });
        }
        if widens {
            self.set_width(self.width + 1);
        }
        let slot = (self.slot < dialect.table_size()).then_some(self.slot);
        self.slot += u32::from(slot.is_some());
        Ok(Step::Phrase(strings.phrase(code, slot)))
    }
}
