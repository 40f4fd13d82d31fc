//! Gives each code its width, and adds the format's CLEAR and end codes, or multilevel's flag.

use super::matching::Phrase;
use super::packer::CodeWord;
use crate::model::kit::valid::Valid;
use lzwcore_hw::{Config, Format};

pub struct CodeFormatter {
    word: Valid<CodeWord>,
    trailing: bool,
    /// The words of padding that are still to follow a CLEAR.
    padding: u8,
    width: u8,
    count: u32,
    /// The entry count at which the width next changes.
    widening_count: u32,
    flag_bits: u8,
    literal_bits: u8,
    padded_width: u8,
    widest: u8,
    first_count: u32,
    format: Format,
    joins_clear: bool,
    is_link: bool,
}

impl CodeFormatter {
    pub fn new(config: &Config) -> CodeFormatter {
        CodeFormatter {
            word: Valid::default(),
            trailing: false,
            padding: 0,
            width: 0,
            count: 0,
            widening_count: 0,
            flag_bits: (config.format == Format::Multilevel).into(),
            literal_bits: 8,
            padded_width: 0,
            widest: config.widest_code() as u8,
            first_count: config.format.control_codes() as u32 + u32::from(config.early_change),
            format: config.format,
            joins_clear: config.joins_clear(),
            is_link: config.is_link,
        }
    }

    #[inline(always)]
    pub fn word(&self) -> Valid<CodeWord> {
        self.word
    }

    /// Returns whether the phrase on offer is taken.
    #[inline(always)]
    pub fn step(&mut self, offered: Valid<Phrase>, words_ready: bool) -> bool {
        let phrase = offered.item();
        if !words_ready {
            return false;
        } else if phrase.opens | phrase.clears | phrase.closes | (self.count == self.widening_count)
        {
            return self.step_special(offered);
        }
        self.word = Valid::new(CodeWord {
            value: phrase.code.into(),
            width: self.width + self.flag_bits,
            ..CodeWord::default()
        })
        .only_if(offered.is_some());
        self.count = self.count.wrapping_add(offered.is_some().into());
        offered.is_some()
    }

    #[inline(never)]
    fn step_special(&mut self, offered: Valid<Phrase>) -> bool {
        self.word = Valid::default();
        let Some(phrase) = offered.get() else { return false };
        let ends_with_code =
            phrase.closes && self.format.has_end_code() && !self.is_link && !phrase.ends_segment();
        let (value, width) = if self.padding > 0 {
            self.padding -= 1;
            (0, self.padded_width)
        } else if self.is_link && phrase.opens {
            if !phrase.job.resumes {
                self.restart();
            }
            ((!phrase.job.resumes).into(), 8)
        } else if self.is_link && phrase.closes {
            // A record's last code makes no entry.
            let word = self.data(phrase.code.into());
            self.count -= 1;
            word
        } else if self.trailing || phrase.opens {
            self.control(&phrase, ends_with_code)
        } else if phrase.clears && self.joins_clear {
            let (code, (clear, _)) = (u32::from(phrase.code), self.restart());
            let (high, low) =
                if self.format.is_msb_first() { (code, clear) } else { (clear, code) };
            (high << self.widest | low, 2 * self.widest)
        } else {
            self.data(phrase.code.into())
        };
        let has_trailer = self.padding > 0
            || (!self.trailing
                && ((phrase.clears && !self.joins_clear)
                    || ends_with_code
                    || phrase.ends_segment()));
        self.widening_count = 1 << self.width;
        self.word = Valid::new(CodeWord {
            value,
            width,
            last: phrase.closes && !has_trailer,
            fault: phrase.fault,
        });
        self.trailing = has_trailer;
        !has_trailer
    }

    /// Goes back to the first width. Returns CLEAR, and the width until now.
    fn restart(&mut self) -> (u32, u8) {
        let clear_code = 1 << self.literal_bits;
        self.count = clear_code + self.first_count;
        (clear_code, std::mem::replace(&mut self.width, self.literal_bits + 1))
    }

    fn control(&mut self, phrase: &Phrase, ends_with_code: bool) -> (u32, u8) {
        if phrase.opens && self.format == Format::Gif {
            self.literal_bits = phrase.job.literal_bits;
        }
        if self.trailing && self.format == Format::Z {
            let codes = self.count - 256 - self.first_count;
            self.padding = 7 - (codes % 8) as u8;
            self.padded_width = self.width;
        }
        let (clear_code, width) = self.restart();
        match (self.trailing, self.format.has_end_code()) {
            (true, _) => (clear_code + u32::from(ends_with_code), width),
            (false, true) if !phrase.job.resumes => (clear_code, self.width),
            (false, _) => (0, 0),
        }
    }

    #[inline(always)]
    fn data(&mut self, code: u32) -> (u32, u8) {
        let width = self.width;
        let widens = width != self.widest && self.count == 1 << width;
        self.width += u8::from(widens);
        self.count = self.count.wrapping_add(1);
        (code | u32::from(self.flag_bits & u8::from(widens)) << width, width + self.flag_bits)
    }
}
