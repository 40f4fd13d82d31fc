//! Follows a stream's grammar: header, code widths, CLEAR, padding and end.

use super::checker::{Code, Reading};
use super::unpacker::{Demand, Unpacker};
use crate::model::kit::valid::{Valid, packed};
use lzwcore_hw::{Config, Fault, Format, Z_NARROWEST_TOP};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Start,
    Magic1,
    Magic2,
    Flags,
    Resize,
    Codes,
    Drain,
}

#[derive(Clone, Copy, Debug, Default)]
struct Fetched {
    value: u32,
    overruns: bool,
    is_clear: bool,
    is_end: bool,
    widens: bool,
    level_flag: bool,
    new_entry: u32,
}

packed!(Fetched {
    value: 17,
    new_entry: 17,
    overruns: 1,
    is_clear: 1,
    is_end: 1,
    widens: 1,
    level_flag: 1
});

pub struct Parser {
    config: Config,
    phase: Phase,
    field: Valid<Fetched>,
    /// The bits of a code, without multilevel's flag.
    width: u32,
    new_entry: u32,
    restarts: bool,
    just_widened: bool,
    group: u32,
    untouched: bool,
    /// The header's block mode for `.Z`, and fixed for the other formats.
    control_codes: u32,
    table_bits: u32,
    old_style: bool,
    /// Below this entry, no code changes the width.
    widening_entry: u32,
    literal_bits: u32,
    /// The data codes that found the dictionary full. The circuit has no such counter.
    pub codes_when_full: u64,
}

impl Parser {
    pub fn new(config: &Config) -> Parser {
        Parser {
            config: *config,
            phase: Phase::Start,
            field: Valid::default(),
            width: 9,
            new_entry: 0,
            restarts: true,
            just_widened: false,
            group: 0,
            untouched: true,
            control_codes: config.format.control_codes() as u32,
            table_bits: config.max_bits as u32,
            old_style: false,
            widening_entry: 0,
            literal_bits: 8,
            codes_when_full: 0,
        }
    }

    #[inline(always)]
    pub fn is_draining(&self) -> bool {
        self.phase == Phase::Drain
    }

    /// A short way to what `step` does, when its codes are taken, for one plain data code after
    /// another. For any other cycle it does nothing.
    #[inline(always)]
    pub fn step_plain_code(&mut self, bits: &Unpacker) -> Option<Reading> {
        let field = self.field.item();
        let word_bits = self.width + u32::from(self.config.format == Format::Multilevel);
        let is_odd =
            field.overruns | field.is_clear | field.is_end | field.widens | field.level_flag;
        let is_steady = (self.phase == Phase::Codes)
            & !self.untouched
            & !self.just_widened
            & (self.new_entry < self.widening_entry);
        if is_odd | !is_steady | !bits.is_far_from_end() {
            return None;
        }
        let value = bits.peek(word_bits, self.msb_first());
        if (value.wrapping_sub(1 << self.literal_bits) < self.control_codes)
            | (value >> self.width != 0)
        {
            return None;
        }
        let code = self.field.is_some().then_some(Code::Data {
            code: field.value,
            new_entry: field.new_entry,
            is_literal: field.value >> self.literal_bits == 0,
        });
        self.codes_when_full += u64::from(field.new_entry >> self.table_bits);
        let takes = bits.available();
        self.field = Valid::new(Fetched { value, new_entry: self.new_entry, ..Fetched::default() })
            .only_if(takes);
        self.group = (self.group + u32::from(takes & (self.config.format == Format::Z))) % 8;
        self.new_entry += u32::from(takes & (self.new_entry >> self.table_bits == 0));
        Some(Reading { demand: Demand::Take(word_bits * u32::from(takes)), code, cleared: false })
    }

    pub fn step(&mut self, bits: &Unpacker, codes_ready: bool, abort: bool) -> Reading {
        let mut reading = Reading::default();
        if self.phase == Phase::Drain {
            reading.demand = Demand::Discard;
            if bits.drained() {
                self.phase = Phase::Start;
            }
            return reading;
        }
        if !codes_ready {
            return reading;
        }
        let field = std::mem::take(&mut self.field).get();
        let phase = self.phase;
        let overlaps = field.is_none_or(|field| self.is_data(&field) && !field.widens);
        let may_be_short_end = self.msb_first() && self.just_widened;
        let wants_field = phase != Phase::Start && (phase != Phase::Resize || self.group != 0);
        if wants_field && overlaps && bits.available() && (bits.settled() || !may_be_short_end) {
            reading.demand = self.fetch(bits, may_be_short_end);
        }
        match (phase, field) {
            (Phase::Start, _) => reading.code = self.start(bits),
            (Phase::Resize, None) if !wants_field => self.resize(),
            (_, Some(field)) => {
                reading.cleared = phase == Phase::Codes
                    && field.is_clear
                    && !field.overruns
                    && !self.untouched
                    && !abort;
                reading.code = self.judge(&field);
            }
            (_, None) => {}
        }
        if abort || matches!(reading.code, Some(Code::End { .. })) {
            self.phase = Phase::Drain;
            self.field = Valid::default();
        }
        reading
    }

    fn msb_first(&self) -> bool {
        self.config.format.is_msb_first() && !self.old_style
    }

    fn is_data(&self, field: &Fetched) -> bool {
        let flag_agrees =
            self.config.format != Format::Multilevel || field.level_flag == field.widens;
        self.phase == Phase::Codes
            && !field.overruns
            && !field.is_clear
            && !field.is_end
            && flag_agrees
    }

    #[inline(always)]
    fn fetch(&mut self, bits: &Unpacker, may_be_short_end: bool) -> Demand {
        let format = self.config.format;
        let word_bits = self.width + u32::from(format == Format::Multilevel);
        let word = bits.peek(word_bits, self.msb_first());
        let value = word & ((1 << self.width) - 1);
        let clear_code = 1 << self.literal_bits;
        let widest = if format == Format::Z {
            self.table_bits.max(Z_NARROWEST_TOP as u32)
        } else {
            self.table_bits
        };
        let early = u32::from(self.config.early_change && !self.old_style);
        let is_short_end =
            may_be_short_end && value == 2 * (clear_code + 1) && bits.overruns(word_bits + 8);
        self.field = Valid::new(Fetched {
            value,
            overruns: bits.overruns(word_bits),
            is_clear: self.control_codes > 0 && value == clear_code,
            is_end: self.control_codes > 1 && (value == clear_code + 1 || is_short_end),
            widens: self.width != widest && self.new_entry + early == 1 << self.width,
            level_flag: word != value,
            new_entry: self.new_entry,
        });
        self.just_widened = false;
        self.widening_entry =
            if self.width == widest { u32::MAX } else { (1 << self.width) - early };
        if format == Format::Z {
            self.group = (self.group + 1) % 8;
        }
        if self.phase == Phase::Codes && self.new_entry < 1 << self.table_bits {
            self.new_entry += 1;
        }
        Demand::Take(word_bits)
    }

    fn start(&mut self, bits: &Unpacker) -> Option<Code> {
        self.restarts = true;
        self.untouched = true;
        if self.config.format == Format::Z {
            self.width = 8;
            self.phase = Phase::Magic1;
        } else if bits.available() {
            self.phase = Phase::Resize;
            self.old_style = self.config.format == Format::Tiff
                && !bits.overruns(9)
                && bits.peek(9, false) == 256;
            if self.config.format == Format::Gif {
                self.literal_bits = bits.job().literal_bits.into();
            }
            if !(2..=8).contains(&self.literal_bits) {
                return Some(Code::End { fault: Fault::BadSetting as u8 });
            }
        }
        None
    }

    fn resize(&mut self) {
        self.phase = Phase::Codes;
        self.just_widened = !self.restarts;
        self.width += 1;
        self.widening_entry = 0;
        if self.restarts {
            self.width = self.literal_bits + 1;
            self.new_entry = (1 << self.literal_bits) + self.control_codes;
        }
    }

    #[inline(always)]
    fn judge(&mut self, field: &Fetched) -> Option<Code> {
        let fail = |fault: Fault| Some(Code::End { fault: fault as u8 });
        match self.phase {
            Phase::Magic1 | Phase::Magic2 | Phase::Flags => {
                return self.header(field).err().and_then(fail);
            }
            _ if field.overruns => return Some(Code::End { fault: 0 }),
            Phase::Codes => {}
            _ => return None,
        }
        let is_data = self.is_data(field);
        let is_first = std::mem::take(&mut self.untouched);
        self.restarts = field.is_clear;
        if field.is_clear || field.widens {
            self.phase = Phase::Resize;
        }
        match self.config.format {
            _ if is_data => {
                self.codes_when_full += u64::from(field.new_entry >> self.table_bits);
                let is_literal = field.value >> self.literal_bits == 0;
                Some(Code::Data { code: field.value, new_entry: field.new_entry, is_literal })
            }
            Format::Multilevel => fail(Fault::LevelFlag),
            Format::Z if is_first => fail(Fault::BadCode),
            _ => field.is_end.then_some(Code::End { fault: 0 }),
        }
    }

    fn header(&mut self, field: &Fetched) -> Result<(), Fault> {
        self.group = 0;
        self.phase = match (self.phase, field.value, field.value & 31) {
            _ if field.overruns => return Err(Fault::BadHeader),
            (Phase::Magic1, 0x1f, _) => Phase::Magic2,
            (Phase::Magic2, 0x9d, _) => Phase::Flags,
            (Phase::Flags, flags, bits @ 9..=16) => {
                if bits as usize > self.config.max_bits {
                    return Err(Fault::TooWide);
                }
                self.table_bits = bits;
                self.control_codes = flags >> 7;
                Phase::Resize
            }
            _ => return Err(Fault::BadHeader),
        };
        Ok(())
    }
}
