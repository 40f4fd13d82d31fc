//! Turns phrases into the words of a format.

use super::code_word::CodeWord;
use super::phrase::Phrase;
use super::width_counter::WidthCounter;
use crate::config::{Config, Format, LITERAL_BITS, LITERALS, Z_GROUP_BITS};
use crate::engine::fault::SEGMENT_END;
use crate::engine::interface::Job;
use crate::kit::*;

block! {
    /// Makes one word of a code and the control code behind it. It has no register.
    struct CodeJoiner(config: &Config) {
        pub code: Bus<In> = bundle(Phrase::mask(config).code),
        pub control_code: Bus<In> = bus(bit_length(LITERALS)),
        /// A full table's codes have the widest width, but a segment may end at any.
        pub code_width: Bus<In> = bus(if config.is_seamless() { width_bits } else { 0 }),
        pub widens: Bus<In> = bus(config.is_seamless().into()),
        pub value: Bus<Out> = bundle(word.value),
        pub width: Bus<Out> = bundle(word.width),
        front_width: Bus<Local> = bus(width_bits),
        control_width: Bus<Local> = bus(width_bits),
        /// The control code's bits beyond the fewest.
        extra_bits: Bus<Local> = bus(bit_length(config.widest_code() - bit_length(LITERALS))),
        widest: Param = param(config.widest_code()),
        is_seamless: Param<Bit> = flag(config.is_seamless()),
        narrowest: Param = param(bit_length(LITERALS)),
        msb_first: Param<Bit> = flag(config.format.is_msb_first()),
    } where {
        let (word, width_bits) = (CodeWord::mask(config), bit_length(config.widest_code()));
    }
}

impl Logic for CodeJoiner {
    #[hdl_gen]
    fn update(&mut self) {
        self.front_width.next = self.widest.val();
        self.control_width.next = self.widest.val();
        if self.is_seamless.val() {
            self.front_width.next = self.code_width.val();
            self.control_width.next = self.code_width.val() + self.widens.val();
        }
        self.width.next = self.front_width.val() + self.control_width.val();
        self.extra_bits.next = self.control_width.val() - self.narrowest.val();
        self.value.next = self.code.val() | (self.control_code.val() << self.front_width.val());
        if self.msb_first.val() {
            self.value.next = self.control_code.val()
                | ((self.code.val() << self.narrowest.val()) << self.extra_bits.val());
        }
    }
}

block! {
    /// Counts the zeros that fill the group of a segment's CLEAR, from the code before it. It has no register.
    ///
    /// A `.Z` stream pads to a group of eight codes at each CLEAR and each change of width. Only a
    /// segment's CLEAR can fall within a group. The low bits of the entry count are zero for a group's last code.
    struct GroupPadding(config: &Config) {
        pub width: Bus<In> = bus(bit_length(config.widest_code())),
        pub widens: Signal<In, Bit>,
        pub next_entry: Bus<In> = bus(Z_GROUP_BITS),
        pub bits: Bus<Out> = bundle(padding),
        term: Bus<Local> = bundle(padding),
        other_codes_of_group: Param = constant(ones(Z_GROUP_BITS)),
        _group_bits: usize = Z_GROUP_BITS,
    } where {
        let padding = CodeWord::mask(config).padding;
    }
}

impl Logic for GroupPadding {
    #[hdl_gen]
    fn update(&mut self) {
        // A code that widens the next is its group's last, so the CLEAR's group has wider codes only.
        self.bits.next = 0.into();
        if self.widens.val() {
            self.bits.next = self.other_codes_of_group.val();
        }
        for i in 0..self._group_bits {
            self.term.next = 0.into();
            if !self.next_entry.val().get_bit(i) {
                self.term.next = self.width.val() << i;
            }
            self.bits.next = self.bits.val() + self.term.val();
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
        code_joiner: Vec<CodeJoiner> =
            optional(config.joins_clear() || config.is_seamless(), || CodeJoiner::new(config)),
        group_padding: Vec<GroupPadding> = optional(config.pads(), || GroupPadding::new(config)),
        word: Reg<CodeWord> = bundle_reg(CodeWord::mask(config)),
        word_valid: DFF<Bit>,
        /// The phrase's own word has gone, and its control code is next.
        trailing: DFF<Bit>,
        job: Bus<Local, Job> = bundle(Job::mask(config)),
        literal_bits: Bus<Local> = bus(bit_length(LITERAL_BITS)),
        /// CLEAR is the code after the literals.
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
        padding: Bus<Local> = bundle(CodeWord::mask(config).padding),
        steps: Signal<Local, Bit>,
        byte_bits: Param = param(LITERAL_BITS),
        segment_end: Param = param(SEGMENT_END),
        /// A full table's CLEAR is joined to the code before it.
        joins_clear: Param<Bit> = flag(config.joins_clear()),
        /// The control code that closes a segment is joined to the code before it.
        is_seamless: Param<Bit> = flag(config.is_seamless()),
        /// In this lane of an array, a segment ends with a CLEAR.
        is_lane: Param<Bit> = flag(config.is_lane),
        is_gif: Param<Bit> = flag(config.format == Format::Gif),
        has_end_code: Param<Bit> = flag(config.format.has_end_code() && !config.is_link),
        /// A record opens with a byte whose low bit says that the dictionary restarts.
        is_link: Param<Bit> = flag(config.is_link),
        /// Each multilevel word has a flag above its code.
        flags_levels: Param<Bit> = flag(config.format == Format::Multilevel),
    }
}

impl Logic for CodeFormatter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, word, word_valid, trailing);
        clock!(self, clock, width_counter);
        self.words.valid.next = self.word_valid.q.val();
        self.words.item.next = self.word.q.val();
        self.job.next = self.phrases.item.val().job;
        self.width_counter.opens.next = self.phrases.item.val().opens;
        self.width_counter.job.next = self.job.val();
        self.literal_bits.next = self.byte_bits.val();
        if self.is_gif.val() {
            self.literal_bits.next = self.width_counter.literal_bits.val();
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
        self.has_control.next = (self.phrases.item.val().clears & !self.joins_clear.val())
            | self.ends_with_code.val()
            | self.ends_segment.val();
        self.may_be_cut.next = self.is_seamless.val()
            & self.phrases.item.val().closes
            & !self.phrases.item.val().opens;
        self.joins.next = (self.joins_clear.val() & self.phrases.item.val().clears)
            | (self.may_be_cut.val() & self.has_control.val());
        self.has_trailer.next = self.has_control.val() & !self.joins.val() & !self.trailing.q.val();
        self.phrases.ready.next = self.words.ready.val() & !self.has_trailer.val();
        self.steps.next = self.words.ready.val() & self.phrases.valid.val();
        self.width_counter.steps.next = self.steps.val();
        self.width_counter.clears.next = self.trailing.q.val() | self.joins.val();
        self.width_counter.may_be_cut.next = self.may_be_cut.val().into();
        self.width_counter.ends_record.next = self.phrases.item.val().closes.into();
        for i in 0..self.code_joiner.len() {
            self.code_joiner[i].code.next = self.phrases.item.val().code;
            self.code_joiner[i].control_code.next = self.control_code.val();
            self.code_joiner[i].code_width.next = self.width_counter.width.val();
            self.code_joiner[i].widens.next = self.width_counter.widens.val().into();
        }
        self.padding.next = 0.into();
        for i in 0..self.group_padding.len() {
            self.group_padding[i].width.next = self.width_counter.width.val();
            self.group_padding[i].widens.next = self.width_counter.widens.val();
            self.group_padding[i].next_entry.next = self.width_counter.next_entry.val();
            self.padding.next = self.group_padding[i].bits.val();
        }

        if self.words.ready.val() {
            self.word_valid.d.next = self.phrases.valid.val();
        }
        if self.steps.val() {
            self.trailing.d.next = self.has_trailer.val();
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
                for i in 0..self.code_joiner.len() {
                    self.word.d.next.width = self.code_joiner[i].width.val();
                    self.word.d.next.value = self.code_joiner[i].value.val();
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
