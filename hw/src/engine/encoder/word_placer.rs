//! The first two stages of a pipelined packer.

use crate::config::{CODED_BYTES, Config};
use crate::engine::encoder::code_word::{CodeWord, preamble};
use crate::kit::*;

const BEAT_BITS: usize = 8 * CODED_BYTES;

record! {
    /// A word with its place in the packer's beat.
    PlacedWord {
        valid: bool,
        value: Word,
        /// The word passes the end of the beat.
        spills: bool,
        /// The bits that the packer holds after this word.
        count: Word,
        last: bool,
        fault: Word,
        padding: Word,
    }
}

impl PlacedWord {
    pub fn mask(config: &Config) -> PlacedWord {
        let (value, count) = (ones(BEAT_BITS + config.widest_word()), ones(bit_length(BEAT_BITS)));
        let CodeWord { fault, padding, .. } = CodeWord::mask(config);
        PlacedWord { valid: true, value, spills: true, count, last: true, fault, padding }
    }
}

block! {
    /// Counts the bits before each word in one stage, and shifts the word to its place in a second.
    pub struct WordPlacer(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub advance: Signal<In, Bit>,
        pub word_valid: Signal<In, Bit>,
        pub word: Bus<In, CodeWord> = bundle(word),
        pub placed: Bus<Out, PlacedWord> = bundle(placed),
        /// The bits of the current beat so far: 0 to 32.
        position: Reg = bundle_reg(placed.count),
        counted: Reg<PlacedWord> = bundle_reg(PlacedWord { value: word.value, ..placed }),
        shift: Reg = bundle_reg(placed.count),
        shifted: Reg<PlacedWord> = bundle_reg(placed),
        total: Bus<Local> = bus(total_bits),
        left: Bus<Local> = bundle(placed.count),
        spills: Signal<Local, Bit>,
        beat_bits: Param = param(BEAT_BITS),
        widest: Param = param(config.widest_word()),
        preamble_bits: Param = param(preamble(config).1),
        msb_first: Param<Bit> = flag(config.format.is_msb_first()),
    } where {
        let (word, placed) = (CodeWord::mask(config), PlacedWord::mask(config));
        let total_bits = bit_length(BEAT_BITS + config.widest_word());
    }
}

impl Logic for WordPlacer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, position, counted, shift, shifted);
        self.placed.next = self.shifted.q.val();
        self.total.next = self.position.q.val() + self.word.val().width;
        // Comparing by bits needs no second carry chain.
        self.spills.next = (self.total.val() >> 6).any()
            | (self.total.val().get_bit(5) & self.total.val().get_bits::<5>(0).any());
        self.left.next = self.total.val().get_bits::<5>(0).replace_bit(
            5,
            (self.total.val() >> 5).any() & !self.total.val().get_bits::<5>(0).any(),
        );
        if self.advance.val() {
            self.counted.d.next.valid = self.word_valid.val();
            self.counted.d.next.value = self.word.val().value;
            self.counted.d.next.spills = self.spills.val();
            self.counted.d.next.count = self.left.val();
            self.counted.d.next.last = self.word.val().last;
            self.counted.d.next.fault = self.word.val().fault;
            self.counted.d.next.padding = self.word.val().padding;
            self.shifted.d.next = self.counted.q.val();
            if self.msb_first.val() {
                self.shift.d.next = self.total.val();
                self.shifted.d.next.value = (self.counted.q.val().value
                    << (self.beat_bits.val() + self.widest.val()))
                    >> self.shift.q.val();
            } else {
                self.shift.d.next = self.position.q.val();
                self.shifted.d.next.value = self.counted.q.val().value << self.shift.q.val();
            }
            if self.word_valid.val() & self.word.val().last {
                self.position.d.next = self.preamble_bits.val();
            } else if self.word_valid.val() {
                self.position.d.next = self.left.val();
            }
        }
        if self.rst.val() {
            self.position.d.next = self.preamble_bits.val();
            self.counted.d.next.valid = false;
            self.shifted.d.next.valid = false;
        }
    }
}
