//! Packs words into beats.

use super::code_word::{CodeWord, preamble};
use super::word_placer::{PlacedWord, WordPlacer};
use crate::config::{CODED_BYTES, Config};
use crate::engine::interface::{Beat, fault_mask};
use crate::kit::*;

const BEAT_BITS: usize = 8 * CODED_BYTES;

block! {
    /// Packs words of any width into 32-bit beats, at a word a cycle.
    ///
    /// A full beat leaves only when more bits follow it, so a packet that has any bits never ends
    /// with an empty beat. The last beat leaves in the cycle after the last word.
    pub struct Packer(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub words: Consumer<CodeWord> = Consumer::new(CodeWord::mask(config)),
        /// `beats` is valid only in cycles where it is ready.
        pub beats: Producer<Beat> = Producer::new(Beat::output(config)),
        /// The bits that have not left.
        held: Reg = reg(BEAT_BITS),
        /// The bits in `held`: 0 to 32.
        count: Reg = reg(count_bits),
        flushing: DFF<Bit>,
        fault: Reg = bundle_reg(fault_mask(config)),
        padding: Reg = bundle_reg(CodeWord::mask(config).padding),
        /// A word is counted and shifted here, two cycles before it is merged.
        word_placer: Vec<WordPlacer> = optional(config.is_pipelined(), || WordPlacer::new(config)),
        word: Bus<Local, PlacedWord> = bundle(PlacedWord::mask(config)),
        total: Bus<Local> = bus(count_bits),
        headroom: Bus<Local> = bus(count_bits),
        /// The bits that the word is joined to.
        earlier: Bus<Local> = bus(BEAT_BITS),
        merged: Bus<Local> = bus(BEAT_BITS + config.widest_word()),
        front: Bus<Local> = bus(BEAT_BITS),
        overflow: Bus<Local> = bus(BEAT_BITS),
        outgoing: Bus<Local> = bus(BEAT_BITS),
        keep: Bus<Local> = bus(CODED_BYTES),
        spills: Signal<Local, Bit>,
        taking: Signal<Local, Bit>,
        beat_bits: Param = param(BEAT_BITS),
        widest: Param = param(config.widest_word()),
        preamble: Param = param(header),
        preamble_bits: Param = param(header_bits),
        /// The most significant bit goes first, so the bits fill `held` from the top.
        msb_first: Param<Bit> = flag(config.format.is_msb_first()),
        /// A packet's first word never fills a beat, so it is merged while the last beat of the one before leaves.
        is_seamless: Param<Bit> = flag(config.is_seamless()),
    } where {
        let (header, header_bits) = preamble(config);
        let count_bits = bit_length(BEAT_BITS);
    }
}

impl Logic for Packer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, count, flushing, fault, padding);
        self.words.ready.next =
            self.beats.ready.val() & (self.is_seamless.val() | !self.flushing.q.val());
        self.total.next = self.count.q.val() + self.words.item.val().width;
        self.headroom.next = self.widest.val() + self.beat_bits.val() - self.total.val();
        self.word.next.valid = self.words.valid.val();
        self.word.next.spills = self.total.val() > self.beat_bits.val();
        self.word.next.last = self.words.item.val().last;
        self.word.next.fault = self.words.item.val().fault;
        self.word.next.padding = self.words.item.val().padding;
        self.word.next.count = self.total.val();
        if self.total.val() > self.beat_bits.val() {
            self.word.next.count = self.total.val() & (self.beat_bits.val() - 1);
        }
        self.word.next.value = self.words.item.val().value << self.count.q.val();
        if self.msb_first.val() {
            self.word.next.value = self.words.item.val().value << self.headroom.val();
        }
        for i in 0..self.word_placer.len() {
            self.word_placer[i].clock.next = self.clock.val();
            self.word_placer[i].rst.next = self.rst.val();
            self.word_placer[i].advance.next = self.words.ready.val();
            self.word_placer[i].word_valid.next = self.words.valid.val();
            self.word_placer[i].word.next = self.words.item.val();
            self.word.next = self.word_placer[i].placed.val();
        }
        self.taking.next = self.words.ready.val() & self.word.val().valid;
        self.spills.next = self.word.val().spills;

        // The word joins what is held, and what passes the beat's end starts the next.
        self.earlier.next = self.held.q.val();
        if self.is_seamless.val() & self.flushing.q.val() {
            self.earlier.next = self.preamble.val();
        }
        if self.msb_first.val() {
            self.merged.next = (self.earlier.val() << self.widest.val()) | self.word.val().value;
            self.front.next = self.merged.val() >> self.widest.val();
            self.overflow.next = (self.merged.val() << self.beat_bits.val()) >> self.widest.val();
        } else {
            self.merged.next = self.earlier.val() | self.word.val().value;
            self.front.next = self.merged.val();
            self.overflow.next = self.merged.val() >> self.beat_bits.val();
        }

        // The last beat has just the bytes that hold bits.
        self.beats.valid.next = self.taking.val() & self.spills.val();
        self.beats.item.next.last = self.flushing.q.val();
        self.beats.item.next.fault = 0.into();
        self.beats.item.next.size = self.count.q.val() + self.padding.q.val();
        self.outgoing.next = self.front.val();
        if self.flushing.q.val() {
            self.beats.valid.next = self.beats.ready.val();
            self.beats.item.next.fault = self.fault.q.val();
            self.outgoing.next = self.held.q.val();
        }
        self.keep.next = 0.into();
        for i in 0..CODED_BYTES {
            self.keep.next = self
                .keep
                .val()
                .replace_bit(i, !self.flushing.q.val() | (self.count.q.val() > 8 * i));
        }
        self.beats.item.next.keep = self.keep.val();
        self.beats.item.next.data = self.outgoing.val();
        if self.msb_first.val() {
            self.beats.item.next.data = self.outgoing.val().get_bits::<8>(24)
                | (self.outgoing.val().get_bits::<8>(16) << 8)
                | (self.outgoing.val().get_bits::<8>(8) << 16)
                | (self.outgoing.val().get_bits::<8>(0) << 24);
        }

        if self.taking.val() {
            self.flushing.d.next = self.word.val().last;
            self.fault.d.next = self.word.val().fault;
            self.padding.d.next = self.word.val().padding;
            self.count.d.next = self.word.val().count;
            self.held.d.next = self.front.val();
            if self.spills.val() {
                self.held.d.next = self.overflow.val();
            }
        }
        if self.rst.val()
            | (self.flushing.q.val()
                & self.beats.ready.val()
                & !(self.is_seamless.val() & self.taking.val()))
        {
            self.flushing.d.next = false;
            self.held.d.next = self.preamble.val();
            self.count.d.next = self.preamble_bits.val();
        }
    }
}
