//! The grammar of `.Z`, GIF, TIFF, PDF and multilevel streams.

use super::bit_reader::BitReader;
use super::grammar::{Grammar, Step};
use super::reference::Reference;
use super::strings::{self, Strings};
use super::window::{self, MOVE, Span, Window};
use crate::dialect::Dialect;
use crate::error::{Corruption, Error};
use crate::options::Format;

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
    pub has_read_end_code: bool,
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
            has_read_end_code: false,
        }
    }

    fn set_width(&mut self, width: u32) {
        if self.dialect.format == Format::Z {
            self.padding_bits = self.group.wrapping_neg() % 8 * self.width;
        }
        self.width = width;
        self.group = 0;
    }

    /// The entry at which the plain codes that may come next end, or `None` if `step` is due. The last
    /// code of each width is left to `step`, and so is the first.
    fn end_of_burst(&self) -> Option<u32> {
        let widening = self.dialect.widening_entry(self.width);
        let table_size = self.dialect.table_size();
        let limit = widening.unwrap_or(table_size).min(table_size);
        let is_plain = self.padding_bits == 0 && !self.just_widened && !self.is_first_word;
        (is_plain && (self.slot < limit || widening.is_none())).then_some(limit)
    }

    fn count_group<const MSB_FIRST: bool>(
        &mut self,
        from: &BitReader<MSB_FIRST>,
        to: &BitReader<MSB_FIRST>,
    ) {
        if self.dialect.format == Format::Z {
            let codes = (to.bit_offset() - from.bit_offset()) / u64::from(self.width);
            self.group = (self.group + codes as u32 % 8) % 8;
        }
    }

    /// Decodes data codes of one width into a window, `GROUP` for each load of input, up to the
    /// entry `limit`. Anything else stops it, unread. `WIDTH` is the width, or 0 for any.
    #[inline(never)]
    fn copy_codes<
        const MSB_FIRST: bool,
        const GROWS: bool,
        const GROUP: usize,
        const WIDTH: u32,
    >(
        &mut self,
        reader: &mut BitReader<MSB_FIRST>,
        window: &mut Window,
        limit: u32,
    ) {
        let width = if WIDTH > 0 { WIDTH } else { self.width + self.dialect.flag_bits() };
        let spans = &mut window.spans[..limit as usize];
        let bytes = &mut window.bytes[..];
        let room = window.room;
        let mut end = window.end;
        let mut slot = self.slot as usize;
        let mut bits = *reader;
        'codes: while (!GROWS || slot + GROUP <= spans.len())
            && end + GROUP * MOVE <= room
            && bits.refill()
        {
            for _ in 0..GROUP {
                let code = bits.peek(width) as usize;
                let Some(&span) = spans[..slot].get(code) else { break 'codes };
                let length = span.len();
                if window::is_short(span.start(), end, length) {
                    window::copy_short(bytes, span.start(), end);
                } else if span != Span::NONE && end + length + GROUP * MOVE <= room {
                    window::copy(bytes, span.start(), end, length);
                } else {
                    break 'codes;
                }
                bits.skip(width);
                if GROWS {
                    spans[slot] = Span::new(end, length + 1);
                    slot += 1;
                }
                end += length;
            }
        }
        self.count_group(reader, &bits);
        *reader = bits;
        self.slot = slot as u32;
        window.end = end;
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
        self.count_group(reader, &bits);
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
        match (self.end_of_burst(), strings.pending) {
            (Some(limit), Some(_)) if self.slot < limit => {
                strings.reserve(limit);
                self.plain_codes::<MSB_FIRST, true>(bits, strings, output, limit - self.slot)
            }
            (Some(limit), None) if self.slot == limit => {
                self.plain_codes::<MSB_FIRST, false>(bits, strings, output, 0)
            }
            _ => 0,
        }
    }

    fn burst_in_window(&mut self, bits: &mut BitReader<MSB_FIRST>, window: &mut Window) {
        let Some(limit) = self.end_of_burst() else { return };
        window.reserve(limit);
        // One load gives 56 bits.
        match (self.slot < limit, self.width + self.dialect.flag_bits()) {
            (true, 9) => self.copy_codes::<MSB_FIRST, true, 4, 9>(bits, window, limit),
            (true, 10) => self.copy_codes::<MSB_FIRST, true, 4, 10>(bits, window, limit),
            (true, 11) => self.copy_codes::<MSB_FIRST, true, 4, 11>(bits, window, limit),
            (true, 12) => self.copy_codes::<MSB_FIRST, true, 4, 12>(bits, window, limit),
            (true, _) => self.copy_codes::<MSB_FIRST, true, 2, 0>(bits, window, limit),
            (false, _) => self.copy_codes::<MSB_FIRST, false, 2, 0>(bits, window, limit),
        }
    }

    fn step(&mut self, bits: &mut BitReader<MSB_FIRST>) -> Result<Step, Error> {
        while self.padding_bits > 0 {
            if !bits.has(1) {
                return Ok(Step::NeedsInput);
            }
            bits.skip(1);
            self.padding_bits -= 1;
        }
        let dialect = self.dialect;
        let word_bits = self.width + self.dialect.flag_bits();
        // Some encoders widen too late for the end code. It then lacks a bit, or reads as twice itself.
        let is_whole = bits.has(word_bits);
        let is_short_end_code = self.just_widened
            && dialect.control_codes == 2
            && bits.has(word_bits - 1)
            && bits.peek(word_bits - 1) == u64::from(dialect.clear_code() + 1)
            && (!is_whole
                || MSB_FIRST && bits.peek(word_bits) == 2 * 257 && !bits.has(word_bits + 8));
        if is_short_end_code || !is_whole {
            self.has_read_end_code = is_short_end_code;
            return Ok(Step::NeedsInput);
        }
        let word = bits.peek(word_bits) as u32;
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
        self.has_read_end_code = is_control && code != dialect.clear_code();
        self.just_widened = widens && !is_control;
        if is_control {
            self.set_width(dialect.literal_bits + 1);
            self.slot = dialect.first_entry();
            return Ok(if code == dialect.clear_code() { Step::Clear } else { Step::End });
        }
        if widens {
            self.set_width(self.width + 1);
        }
        let slot = (self.slot < dialect.table_size()).then_some(self.slot);
        self.slot += u32::from(slot.is_some());
        Ok(Step::Phrase(Reference { code, length: None, slot }))
    }
}
