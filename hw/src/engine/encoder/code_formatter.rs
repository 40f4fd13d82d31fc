//! Turns phrases into the words of a format.

use super::code_word::CodeWord;
use super::phrase::Phrase;
use crate::config::{Config, Format, LITERAL_BITS, LITERALS, Z_GROUP_BITS};
use crate::engine::fault::SEGMENT_END;
use crate::engine::interface::Job;
use crate::kit::*;

block! {
    /// The width of the next code, which grows as entries are made.
    struct WidthCounter(config: &Config) {
        pub clock: Signal<In, Clock>,
        /// The dictionary is emptied.
        pub restarts: Signal<In, Bit>,
        /// A data code is sent.
        pub counts: Signal<In, Bit>,
        /// The data code ends a link's record. It makes no entry, but widens the next code as any other would.
        pub ends_record: Bus<In> = bus(config.is_link.into()),
        pub literal_bits: Bus<In> = bus(bit_length(LITERAL_BITS)),
        pub width: Bus<Out> = bus(bit_length(widest)),
        /// The next data code is the last of this width.
        pub widens: Signal<Out, Bit>,
        /// The count that decides the width: the entry that the next data code creates, or the one after
        /// it in a format that widens a code early.
        pub next_entry: Bus<Out> = bus(widest),
        bits: Reg = reg(bit_length(widest)),
        count: Reg = reg(widest),
        widest: Param = param(widest),
        first_count: Param =
            param(config.format.control_codes() + usize::from(config.early_change)),
    } where {
        let widest = config.widest_code();
    }
}

impl Logic for WidthCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, bits, count);
        self.width.next = self.bits.q.val();
        self.next_entry.next = self.count.q.val();
        self.widens.next = (self.bits.q.val() != self.widest.val())
            & (self.count.q.val() >> self.bits.q.val()).get_bit(0);
        if self.restarts.val() {
            self.bits.d.next = self.literal_bits.val() + 1;
            self.count.d.next = (1 << self.literal_bits.val()) | self.first_count.val();
        } else if self.counts.val() {
            if !self.ends_record.val().any() {
                self.count.d.next = self.count.q.val() + 1;
            }
            if self.widens.val() {
                self.bits.d.next = self.bits.q.val() + 1;
            }
        }
    }
}

block! {
    /// Gives each code its width, at a word a cycle.
    pub struct CodeFormatter(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub phrases: Consumer<Phrase> = Consumer::new(Phrase::mask(config)),
        pub words: Producer<CodeWord> = Producer::new(CodeWord::mask(config)),
        width_counter: WidthCounter = WidthCounter::new(config),
        word: Reg<CodeWord> = bundle_reg(CodeWord::mask(config)),
        word_valid: DFF<Bit>,
        /// The phrase's own word has gone, and its control code is next.
        trailing: DFF<Bit>,
        packet_literal_bits: Reg = reg(config.literal_port_bits()),
        job: Bus<Local, Job> = bundle(Job::mask(config)),
        literal_bits: Bus<Local> = bus(bit_length(LITERAL_BITS)),
        clear_code: Bus<Local> = bus(bit_length(LITERALS)),
        /// The CLEAR or the end code that follows the phrase's own word.
        control_code: Bus<Local> = bus(bit_length(LITERALS)),
        ends_segment: Signal<Local, Bit>,
        ends_with_code: Signal<Local, Bit>,
        has_control: Signal<Local, Bit>,
        /// The control code shares the word of the code before it, and so costs no cycle.
        joins: Signal<Local, Bit>,
        has_trailer: Signal<Local, Bit>,
        /// The next segment may follow with no opening, so this phrase brings its job.
        may_be_cut: Signal<Local, Bit>,
        /// The widths of the two codes in a joined word, and the control code's bits beyond the fewest.
        code_width: Bus<Local> = bus(bit_length(config.widest_code())),
        control_width: Bus<Local> = bus(bit_length(config.widest_code())),
        extra_bits: Bus<Local> = bus(bit_length(config.widest_code() - bit_length(LITERALS))),
        /// The zeros that fill the group of a segment's CLEAR, and one term of that product.
        padding: Bus<Local> = bundle(CodeWord::mask(config).padding),
        term: Bus<Local> = bundle(CodeWord::mask(config).padding),
        steps: Signal<Local, Bit>,
        byte_bits: Param = param(LITERAL_BITS),
        segment_end: Param = param(SEGMENT_END),
        widest: Param = param(config.widest_code()),
        narrowest: Param = param(bit_length(LITERALS)),
        /// A full table's CLEAR is joined to the code before it.
        joins_clear: Param<Bit> = flag(config.joins_clear()),
        /// The control code that closes a segment is joined to the code before it.
        is_seamless: Param<Bit> = flag(config.is_seamless()),
        /// A `.Z` stream pads to a group of eight codes at each CLEAR and each change of width. Only a
        /// segment's CLEAR can fall within a group. The low bits of the entry count are zero for a group's last code.
        pads: Param<Bit> = flag(config.pads()),
        other_codes_of_group: Param = constant(ones(Z_GROUP_BITS)),
        msb_first: Param<Bit> = flag(config.format.is_msb_first()),
        /// In this lane of an array, a segment ends with a CLEAR.
        is_lane: Param<Bit> = flag(config.is_lane),
        is_gif: Param<Bit> = flag(config.format == Format::Gif),
        has_end_code: Param<Bit> = flag(config.format.has_end_code() && !config.is_link),
        /// A record opens with a byte whose low bit says that the dictionary restarts.
        is_link: Param<Bit> = flag(config.is_link),
        /// Each multilevel word has a flag above its code.
        flags_levels: Param<Bit> = flag(config.format == Format::Multilevel),
        _group_bits: usize = Z_GROUP_BITS,
    }
}

impl Logic for CodeFormatter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, word, word_valid, trailing, packet_literal_bits);
        clock!(self, clock, width_counter);
        self.words.valid.next = self.word_valid.q.val();
        self.words.item.next = self.word.q.val();
        self.job.next = self.phrases.item.val().job;

        // A GIF packet's opening brings its literal width, and CLEAR is the code after the literals.
        self.literal_bits.next = self.byte_bits.val();
        if self.is_gif.val() {
            self.literal_bits.next = self.packet_literal_bits.q.val();
            if self.phrases.item.val().opens {
                self.literal_bits.next = self.job.val().literal_bits;
            }
        }
        self.clear_code.next = 1 << self.literal_bits.val();

        // A phrase whose control code is a word of its own stays on offer until that has gone.
        self.ends_segment.next = self.is_lane.val()
            & self.phrases.item.val().closes
            & (self.phrases.item.val().fault == self.segment_end.val());
        self.ends_with_code.next =
            self.has_end_code.val() & self.phrases.item.val().closes & !self.ends_segment.val();
        self.control_code.next = self.clear_code.val();
        if self.ends_with_code.val() {
            self.control_code.next = self.clear_code.val() | 1;
        }
        self.has_control.next =
            self.phrases.item.val().clears | self.ends_with_code.val() | self.ends_segment.val();
        self.may_be_cut.next = self.is_seamless.val()
            & self.phrases.item.val().closes
            & !self.phrases.item.val().opens;
        self.joins.next = (self.joins_clear.val() & self.phrases.item.val().clears)
            | (self.may_be_cut.val() & self.has_control.val());
        self.has_trailer.next = self.has_control.val() & !self.joins.val() & !self.trailing.q.val();
        self.phrases.ready.next = self.words.ready.val() & !self.has_trailer.val();
        self.steps.next = self.words.ready.val() & self.phrases.valid.val();
        self.width_counter.literal_bits.next = self.literal_bits.val();
        if self.is_gif.val() & self.may_be_cut.val() {
            self.width_counter.literal_bits.next = self.job.val().literal_bits;
        }
        self.width_counter.counts.next = self.steps.val();
        self.width_counter.restarts.next = self.steps.val()
            & (self.trailing.q.val()
                | self.phrases.item.val().opens
                | self.joins.val()
                | self.may_be_cut.val());
        // In a link, the widths go on from record to record.
        self.width_counter.ends_record.next = self.phrases.item.val().closes.into();
        if self.is_link.val() & self.phrases.item.val().opens {
            self.width_counter.counts.next = false;
            self.width_counter.restarts.next = self.steps.val() & !self.job.val().resumes;
        }

        // A full table's codes have the widest width, but a segment may end at any.
        self.code_width.next = self.widest.val();
        self.control_width.next = self.widest.val();
        if self.is_seamless.val() {
            self.code_width.next = self.width_counter.width.val();
            self.control_width.next = self.width_counter.width.val();
            if self.width_counter.widens.val() {
                self.control_width.next = self.width_counter.width.val() + 1;
            }
        }
        self.extra_bits.next = self.control_width.val() - self.narrowest.val();

        // A code that widens the next is its group's last, so the CLEAR's group has wider codes only.
        self.padding.next = 0.into();
        if self.pads.val() {
            if self.width_counter.widens.val() {
                self.padding.next = self.other_codes_of_group.val();
            }
            for i in 0..self._group_bits {
                self.term.next = 0.into();
                if !self.width_counter.next_entry.val().get_bit(i) {
                    self.term.next = self.width_counter.width.val() << i;
                }
                self.padding.next = self.padding.val() + self.term.val();
            }
        }

        if self.words.ready.val() {
            self.word_valid.d.next = self.phrases.valid.val();
        }
        if self.steps.val() {
            self.trailing.d.next = self.has_trailer.val();
            self.packet_literal_bits.d.next = self.width_counter.literal_bits.val();
            if !self.ends_segment.val() {
                self.word.d.next.padding = 0.into();
            } else if !self.trailing.q.val() {
                self.word.d.next.padding = self.padding.val();
            }
            self.word.d.next.last = self.phrases.item.val().closes & !self.has_trailer.val();
            self.word.d.next.fault = self.phrases.item.val().fault;
            self.word.d.next.width = self.width_counter.width.val();
            self.word.d.next.value = self.phrases.item.val().code;
            if self.trailing.q.val() {
                self.word.d.next.value = self.control_code.val();
            } else if self.phrases.item.val().opens
                & self.has_end_code.val()
                & !self.job.val().resumes
            {
                self.word.d.next.value = self.clear_code.val();
                self.word.d.next.width = self.literal_bits.val() + 1;
            } else if self.phrases.item.val().opens & self.is_link.val() {
                self.word.d.next.value = (!self.job.val().resumes).into();
                self.word.d.next.width = self.byte_bits.val();
            } else if self.phrases.item.val().opens {
                // A word of no bits, which can still end an empty packet.
                self.word.d.next.value = 0.into();
                self.word.d.next.width = 0.into();
            } else if self.joins.val() {
                self.word.d.next.width = self.code_width.val() + self.control_width.val();
                self.word.d.next.value = self.phrases.item.val().code
                    | (self.control_code.val() << self.code_width.val());
                if self.msb_first.val() {
                    self.word.d.next.value = self.control_code.val()
                        | ((self.phrases.item.val().code << self.narrowest.val())
                            << self.extra_bits.val());
                }
            } else if self.flags_levels.val() {
                self.word.d.next.width = self.width_counter.width.val() + 1;
                if self.width_counter.widens.val() {
                    self.word.d.next.value =
                        self.phrases.item.val().code | self.width_counter.next_entry.val();
                }
            }
        }
        if self.rst.val() {
            self.word_valid.d.next = false;
            self.trailing.d.next = false;
        }
    }
}
