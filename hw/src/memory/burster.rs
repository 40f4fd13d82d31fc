//! The AXI4 write master.

use super::accelerator::Accelerator;
use super::records::{Answer, Burst, Span};
use crate::engine::interface::Beat;
use crate::kit::*;

/// How many bursts may wait for their response.
pub const MOST_UNANSWERED: usize = 15;

block! {
    /// Writes each span as one burst, whose strobes are exactly the span's bytes. The data never waits
    /// for the address to be taken. The spans between two idle times must follow each other in memory.
    pub struct Burster {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub spans: Consumer<Span>,
        pub words: Consumer<Word>,
        /// The offset in its block of the word that is wanted.
        pub word_offset: Bus<Out>,
        pub aw: Producer<Burst>,
        pub w: Producer<Beat>,
        pub b: Bus<In, Answer>,
        /// Every burst has had its response.
        pub is_idle: Signal<Out, Bit>,
        /// These tell of the first that has failed since `forgets`.
        pub failed: Signal<Out, Bit>,
        pub failed_address: Bus<Out>,
        pub forgets: Signal<In, Bit>,
        burst: Reg<Burst>,
        is_offering: DFF<Bit>,
        is_sending: DFF<Bit>,
        /// The offsets of the first byte of the next beat, and of the burst's last byte.
        next_byte: Reg,
        last_byte: Reg,
        beat: Reg<Beat>,
        beat_valid: DFF<Bit>,
        unanswered: Reg,
        answer: Reg<Answer>,
        answered: Reg,
        has_failed: DFF<Bit>,
        starts: Signal<Local, Bit>,
        is_last: Signal<Local, Bit>,
        span_end: Bus<Local>,
        strobes: Bus<Local>,
        lane_bits: Param,
        block_bits: Param,
        within_word: Param,
        all_lanes: Param,
        most_unanswered: Param,
    }
}

impl Burster {
    pub fn new(accelerator: &Accelerator) -> Self {
        let burst = Burst::mask(accelerator);
        let lanes = accelerator.bus_bytes;
        let block_bits = accelerator.block_bits();
        Self {
            spans: Consumer::new(Span::bare(accelerator)),
            words: Consumer::new(ones(8 * lanes)),
            word_offset: bus(block_bits),
            aw: Producer::new(burst),
            w: Producer::new(Beat::of(lanes)),
            b: bundle(Answer::of_write()),
            failed_address: bundle(burst.address),
            burst: bundle_reg(burst),
            next_byte: reg(block_bits),
            last_byte: reg(block_bits),
            beat: bundle_reg(Beat::of(lanes)),
            unanswered: reg(bit_length(MOST_UNANSWERED)),
            answer: bundle_reg(Answer::of_write()),
            answered: bundle_reg(burst.address),
            span_end: bus(block_bits),
            strobes: bus(lanes),
            lane_bits: param(accelerator.lane_bits()),
            block_bits: param(block_bits),
            within_word: param(lanes - 1),
            all_lanes: constant(ones(lanes)),
            most_unanswered: param(MOST_UNANSWERED),
            ..Default::default()
        }
    }
}

impl Logic for Burster {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            burst,
            is_offering,
            is_sending,
            next_byte,
            last_byte,
            beat,
            beat_valid
        );
        dff_setup!(self, clock, unanswered, answer, answered, has_failed);
        self.aw.valid.next = self.is_offering.q.val();
        self.aw.item.next = self.burst.q.val();
        self.w.valid.next = self.beat_valid.q.val();
        self.w.item.next = self.beat.q.val();
        self.word_offset.next = self.next_byte.q.val() & !self.within_word.val();
        self.is_idle.next = !self.unanswered.q.val().any();
        self.failed.next = self.has_failed.q.val();
        self.failed_address.next = self.answered.q.val();

        // The strobes come from the span alone, whatever the data is.
        self.is_last.next = (self.next_byte.q.val() >> self.lane_bits.val())
            == (self.last_byte.q.val() >> self.lane_bits.val());
        self.strobes.next =
            self.all_lanes.val() << (self.next_byte.q.val() & self.within_word.val());
        if self.is_last.val() {
            self.strobes.next = self.strobes.val()
                & !((self.all_lanes.val() << 1)
                    << (self.last_byte.q.val() & self.within_word.val()));
        }
        self.words.ready.next =
            self.is_sending.q.val() & (!self.beat_valid.q.val() | self.w.ready.val());
        self.beat_valid.d.next = self.beat_valid.q.val() & !self.w.ready.val();
        if self.words.ready.val() & self.words.valid.val() {
            self.beat_valid.d.next = true;
            self.beat.d.next.data = self.words.item.val();
            self.beat.d.next.keep = self.strobes.val();
            self.beat.d.next.last = self.is_last.val();
            self.is_sending.d.next = !self.is_last.val();
            self.next_byte.d.next =
                ((self.next_byte.q.val() >> self.lane_bits.val()) + 1) << self.lane_bits.val();
        }

        self.answer.d.next = self.b.val();
        if self.answer.q.val().valid & self.answer.q.val().failed {
            self.has_failed.d.next = true;
        } else if self.answer.q.val().valid & !self.has_failed.q.val() {
            self.answered.d.next =
                ((self.answered.q.val() >> self.block_bits.val()) + 1) << self.block_bits.val();
        }

        self.spans.ready.next = !self.is_offering.q.val()
            & !self.is_sending.q.val()
            & (self.unanswered.q.val() != self.most_unanswered.val());
        self.starts.next = self.spans.ready.val() & self.spans.valid.val();
        self.span_end.next = self.spans.item.val().stop - 1;
        self.is_offering.d.next =
            self.starts.val() | (self.is_offering.q.val() & !self.aw.ready.val());
        if self.starts.val() {
            self.is_sending.d.next = true;
            self.next_byte.d.next = self.spans.item.val().first;
            self.last_byte.d.next = self.span_end.val();
            self.burst.d.next.address = self.spans.item.val().first & !self.within_word.val();
            self.burst.d.next.length = (self.span_end.val() >> self.lane_bits.val())
                - (self.spans.item.val().first >> self.lane_bits.val());
        }
        if self.starts.val() & self.is_idle.val() & !self.has_failed.q.val() {
            self.answered.d.next = self.spans.item.val().first & !self.within_word.val();
        }
        if self.starts.val() & !self.answer.q.val().valid {
            self.unanswered.d.next = self.unanswered.q.val() + 1;
        } else if self.answer.q.val().valid & !self.starts.val() {
            self.unanswered.d.next = self.unanswered.q.val() - 1;
        }

        if self.rst.val() | self.forgets.val() {
            self.has_failed.d.next = false;
        }
        if self.rst.val() {
            self.is_offering.d.next = false;
            self.is_sending.d.next = false;
            self.beat_valid.d.next = false;
            self.unanswered.d.next = 0.into();
            self.answer.d.next.valid = false;
        }
    }
}
