//! Gives each code its width, and adds the format's CLEAR and end codes, or multilevel's flag.

use super::matching::Phrase;
use super::packer::CodeWord;
use crate::model::kit::valid::Valid;
use lzwcore_hw::{Config, Format};

pub struct CodeFormatter {
    word: Valid<CodeWord>,
    trailing: bool,
    width: u8,
    count: u32,
    /// The entry count at which the width next changes.
    widening_count: u32,
    flag_bits: u8,
    literal_bits: u8,
    widest: u8,
    first_count: u32,
    format: Format,
    joins_clear: bool,
    is_seamless: bool,
    is_link: bool,
}

impl CodeFormatter {
    pub fn new(config: &Config) -> CodeFormatter {
        CodeFormatter {
            word: Valid::default(),
            trailing: false,
            width: 0,
            count: 0,
            widening_count: 0,
            flag_bits: (config.format == Format::Multilevel).into(),
            literal_bits: 8,
            widest: config.widest_code() as u8,
            first_count: config.format.control_codes() as u32 + u32::from(config.early_change),
            format: config.format,
            joins_clear: config.joins_clear(),
            is_seamless: config.is_seamless(),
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
        let has_control = phrase.clears || ends_with_code || phrase.ends_segment();
        let may_be_cut = self.is_seamless && phrase.closes && !phrase.opens;
        let joins = has_control && (may_be_cut || (phrase.clears && self.joins_clear));
        let mut word = CodeWord { fault: phrase.fault, ..CodeWord::default() };
        if !self.trailing {
            (word.value, word.width) = self.own_word(&phrase);
        }
        if self.trailing || joins {
            if phrase.ends_segment() && self.format == Format::Z {
                let codes = self.count - 256 - self.first_count;
                word.padding = (7 - (codes % 8) as u8) * self.width;
            }
            let (clear_code, width) = self.restart();
            let control_code = clear_code + u32::from(ends_with_code);
            word.value = match self.format.is_msb_first() {
                true => word.value << width | control_code,
                false => control_code << word.width | word.value,
            };
            word.width += width;
        }
        if may_be_cut {
            self.open(&phrase);
        }
        self.trailing = has_control && !joins && !self.trailing;
        self.widening_count = 1 << self.width;
        self.word = Valid::new(CodeWord { last: phrase.closes && !self.trailing, ..word });
        !self.trailing
    }

    /// A phrase's word without its control code, and the width of that word.
    fn own_word(&mut self, phrase: &Phrase) -> (u32, u8) {
        if !phrase.opens {
            let word = self.data(phrase.code.into());
            // A record's last code makes no entry.
            self.count -= u32::from(self.is_link && phrase.closes);
            return word;
        }
        if !(self.is_link && phrase.job.resumes) {
            self.open(phrase);
        }
        match phrase.job.resumes {
            resumes if self.is_link => ((!resumes).into(), 8),
            false if self.format.has_end_code() => (1 << self.literal_bits, self.width),
            _ => (0, 0),
        }
    }

    fn open(&mut self, phrase: &Phrase) {
        if self.format == Format::Gif {
            self.literal_bits = phrase.job.literal_bits;
        }
        self.restart();
    }

    /// Goes back to the first width. Returns CLEAR, and the width until now.
    fn restart(&mut self) -> (u32, u8) {
        let clear_code = 1 << self.literal_bits;
        self.count = clear_code + self.first_count;
        (clear_code, std::mem::replace(&mut self.width, self.literal_bits + 1))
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
