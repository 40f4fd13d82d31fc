//! Gives each code its width, and adds the format's CLEAR and end codes, or multilevel's flag.
//!
//! A `.Z` stream pads to a group of eight codes at each CLEAR and each change of width. Here both
//! always fall at the end of a group, so the padding is always empty.

use super::matcher::Phrase;
use super::packer::CodeWord;
use crate::kit::*;
use crate::{Config, Format};

#[derive(LogicBlock, Default)]
pub struct Framer {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub phrases: Consumer<Phrase>,
    pub words: Producer<CodeWord>,
    word: Reg<CodeWord>,
    word_valid: DFF<Bit>,
    /// The phrase's own word has gone, and its CLEAR or end code is next.
    trailing: DFF<Bit>,
    width: Reg,
    /// The entry that the next code creates, plus one with early change.
    count: Reg,
    packet_literal_bits: Reg,
    literal_bits: Bus<Local>,
    clear_code: Bus<Local>,
    has_trailer: Signal<Local, Bit>,
    widens: Signal<Local, Bit>,
    widest: Param,
    first_count: Param,
    one: Param,
    is_gif: Param<Bit>,
    has_end_code: Param<Bit>,
    flags_levels: Param<Bit>,
}

impl Framer {
    pub fn new(config: &Config) -> Self {
        Self {
            phrases: Consumer::new(Phrase::mask(config)),
            words: Producer::new(CodeWord::mask(config)),
            word: bundle_reg(CodeWord::mask(config)),
            width: reg(bit_length(config.widest_code())),
            count: reg(config.widest_code()),
            packet_literal_bits: reg(config.literal_port_bits()),
            literal_bits: bus(4),
            clear_code: bus(9),
            widest: param(config.widest_code()),
            first_count: param(config.format.control_codes() + usize::from(config.early_change)),
            one: param(1),
            is_gif: flag(config.format == Format::Gif),
            has_end_code: flag(config.format.has_end_code()),
            flags_levels: flag(config.format == Format::Multilevel),
            ..Default::default()
        }
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, word, word_valid, trailing, width, count, packet_literal_bits);
        self.words.valid.next = self.word_valid.q.val();
        self.words.item.next = self.word.q.val();
        self.literal_bits.next = 8.into();
        if self.is_gif.val() {
            self.literal_bits.next = self.packet_literal_bits.q.val();
            if self.phrases.item.val().opens {
                self.literal_bits.next = self.phrases.item.val().literal_bits;
            }
        }
        self.clear_code.next = self.one.val() << self.literal_bits.val();
        self.has_trailer.next = !self.trailing.q.val()
            & (self.phrases.item.val().clears
                | (self.has_end_code.val() & self.phrases.item.val().closes));
        self.widens.next = (self.width.q.val() != self.widest.val())
            & (self.count.q.val() >> self.width.q.val()).get_bit(0);
        self.phrases.ready.next = self.words.ready.val() & !self.has_trailer.val();

        if self.words.ready.val() {
            self.word_valid.d.next = self.phrases.valid.val();
        }
        if self.words.ready.val() & self.phrases.valid.val() {
            self.trailing.d.next = self.has_trailer.val();
            self.packet_literal_bits.d.next = self.literal_bits.val();
            self.word.d.next.last = self.phrases.item.val().closes & !self.has_trailer.val();
            self.word.d.next.fault = self.phrases.item.val().fault;
            self.word.d.next.width = self.width.q.val();
            if self.trailing.q.val() | self.phrases.item.val().opens {
                self.width.d.next = self.literal_bits.val() + 1;
                self.count.d.next = self.clear_code.val() | self.first_count.val();
            }
            if self.trailing.q.val() {
                self.word.d.next.value = self
                    .clear_code
                    .val()
                    .replace_bit(0, self.has_end_code.val() & self.phrases.item.val().closes);
            } else if self.phrases.item.val().opens {
                if self.has_end_code.val() {
                    self.word.d.next.value = self.clear_code.val();
                    self.word.d.next.width = self.literal_bits.val() + 1;
                } else {
                    self.word.d.next.value = 0.into();
                    self.word.d.next.width = 0.into();
                }
            } else {
                self.word.d.next.value = self.phrases.item.val().code;
                self.count.d.next = self.count.q.val() + 1;
                if self.widens.val() {
                    self.width.d.next = self.width.q.val() + 1;
                }
                if self.flags_levels.val() {
                    self.word.d.next.width = self.width.q.val() + 1;
                    if self.widens.val() {
                        // The count has just reached the power of two above the code's bits.
                        self.word.d.next.value = self.phrases.item.val().code | self.count.q.val();
                    }
                }
            }
        }
        if self.rst.val() {
            self.word_valid.d.next = false;
            self.trailing.d.next = false;
        }
    }
}
