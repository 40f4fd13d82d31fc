//! A job's output as spans of its destination.

use super::accelerator::Accelerator;
use super::records::{Cut, Order, Span, WORD_BITS, output_piece};
use crate::engine::fault::Fault;
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::resize::piece::Piece;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Open,
    Place,
    /// The rest of the output is thrown away.
    Drain,
    End,
}

block! {
    /// Cuts each job's output to its capacity, and into spans that stay within a block. A span comes
    /// with the beat that completes it, and a job's last with an empty beat. This is the only place
    /// where an address in a destination is made.
    pub struct Placer {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// An order stays on offer until its job has ended.
        pub orders: Consumer<Order>,
        pub pieces: Consumer<Piece>,
        /// This job needs no more of its output.
        pub gives_up: Signal<In, Bit>,
        pub cut: Bus<Out, Cut>,
        /// Whatever is on the outputs below is taken.
        pub advance: Signal<In, Bit>,
        pub has_beat: Signal<Out, Bit>,
        pub beat: Bus<Out, Beat>,
        pub first_lane: Bus<Out>,
        pub has_span: Signal<Out, Bit>,
        pub span: Bus<Out, Span>,
        stage: DFF<Stage>,
        /// The start of the open span, and the offset of its end in that block.
        start: Reg,
        offset: Reg,
        written: Reg,
        /// Less than a word of room is left.
        is_tight: DFF<Bit>,
        overflowed: DFF<Bit>,
        fault: Reg,
        tag: Reg,
        beat_valid: DFF<Bit>,
        kept: Reg<Beat>,
        lane: Reg,
        span_valid: DFF<Bit>,
        finished: Reg<Span>,
        overflows: Signal<Local, Bit>,
        size: Bus<Local>,
        reach: Bus<Local>,
        lane_bits: Param,
        block_bits: Param,
        block_bytes: Param,
        within_word: Param,
        all_lanes: Param,
    }
}

impl Placer {
    pub fn new(accelerator: &Accelerator) -> Self {
        let piece = output_piece(accelerator);
        let span = Span::mask(accelerator);
        let lanes = accelerator.bus_bytes;
        let beat = Beat { last: false, ..Beat::of(lanes) };
        Self {
            orders: Consumer::new(Order::mask(accelerator)),
            pieces: Consumer::new(piece),
            cut: bundle(Cut { all: false, ..Cut::mask(accelerator) }),
            beat: bundle(beat),
            first_lane: bus(accelerator.lane_bits()),
            span: bundle(span),
            start: bundle_reg(span.first),
            offset: reg(accelerator.block_bits()),
            written: reg(WORD_BITS),
            fault: reg(Fault::BITS),
            tag: reg(accelerator.tag_bits()),
            kept: bundle_reg(beat),
            lane: reg(accelerator.lane_bits()),
            finished: bundle_reg(span),
            size: bundle(piece.size),
            reach: bundle(span.stop),
            lane_bits: param(accelerator.lane_bits()),
            block_bits: param(accelerator.block_bits()),
            block_bytes: param(accelerator.block_bytes()),
            within_word: param(lanes - 1),
            all_lanes: constant(ones(lanes)),
            ..Default::default()
        }
    }
}

impl Logic for Placer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, start, offset, written, is_tight, overflowed, fault, tag);
        dff_setup!(self, clock, beat_valid, kept, lane, span_valid, finished);
        self.has_beat.next = self.beat_valid.q.val();
        self.beat.next = self.kept.q.val();
        self.first_lane.next = self.lane.q.val();
        self.has_span.next = self.span_valid.q.val();
        self.span.next = self.finished.q.val();
        self.cut.next.one = self.stage.q.val() == Stage::Drain;
        self.cut.next.tag = self.tag.q.val();
        self.orders.ready.next = self.advance.val() & (self.stage.q.val() == Stage::End);
        self.pieces.ready.next = self.advance.val()
            & ((self.stage.q.val() == Stage::Place) | (self.stage.q.val() == Stage::Drain));

        // All pieces but the last are full, so only the capacity's odd bytes can cut one.
        self.overflows.next = self.is_tight.q.val()
            & (self.pieces.item.val().size
                > (self.orders.item.val().capacity & self.within_word.val()));
        self.size.next = self.pieces.item.val().size;
        if self.overflows.val() {
            self.size.next = self.orders.item.val().capacity & self.within_word.val();
        }
        self.reach.next = self.offset.q.val() + self.size.val();

        if self.advance.val() {
            self.beat_valid.d.next = self.stage.q.val() == Stage::End;
            self.kept.d.next.data = self.pieces.item.val().data;
            self.kept.d.next.keep = 0.into();
            self.lane.d.next = self.orders.item.val().destination;
            self.span_valid.d.next = self.stage.q.val() == Stage::End;
            self.finished.d.next.first = self.start.q.val();
            self.finished.d.next.stop = self.block_bytes.val();
            self.finished.d.next.ends = self.stage.q.val() == Stage::End;
            self.finished.d.next.is_empty = false;
            self.finished.d.next.written = self.written.q.val();
            self.finished.d.next.overflowed = self.overflowed.q.val();
            self.finished.d.next.fault = self.fault.q.val();
            match self.stage.q.val() {
                Stage::Open => {
                    self.start.d.next = self.orders.item.val().destination;
                    self.offset.d.next = self.orders.item.val().destination;
                    self.written.d.next = 0.into();
                    self.is_tight.d.next =
                        !(self.orders.item.val().capacity >> self.lane_bits.val()).any();
                    self.overflowed.d.next = false;
                    if self.orders.valid.val() & self.orders.item.val().skips {
                        self.stage.d.next = Stage::End;
                    } else if self.orders.valid.val() {
                        self.stage.d.next = Stage::Place;
                    }
                }
                Stage::Place => {
                    if self.pieces.valid.val() {
                        self.beat_valid.d.next = true;
                        self.kept.d.next.keep = !(self.all_lanes.val() << self.size.val());
                        self.offset.d.next = self.reach.val();
                        self.written.d.next = self.written.q.val() + self.size.val();
                        self.is_tight.d.next = (self.written.q.val() >> self.lane_bits.val()) + 1
                            == self.orders.item.val().capacity >> self.lane_bits.val();
                        self.overflowed.d.next = self.overflows.val();
                        if (self.reach.val() >> self.block_bits.val()).any() {
                            self.span_valid.d.next = true;
                            self.start.d.next = ((self.start.q.val() >> self.block_bits.val()) + 1)
                                << self.block_bits.val();
                        }
                    }
                    if self.gives_up.val() | (self.pieces.valid.val() & self.overflows.val()) {
                        self.stage.d.next = Stage::Drain;
                    }
                }
                Stage::Drain => {}
                Stage::End => {
                    self.finished.d.next.stop = self.offset.q.val();
                    self.finished.d.next.is_empty = self.orders.item.val().skips
                        | (self.offset.q.val()
                            == (self.start.q.val() & (self.block_bytes.val() - 1)));
                    self.beat_valid.d.next = !self.orders.item.val().skips;
                    self.stage.d.next = Stage::Open;
                }
            }
        }
        if self.pieces.ready.val() & self.pieces.valid.val() & self.pieces.item.val().last {
            self.stage.d.next = Stage::End;
            self.fault.d.next = self.pieces.item.val().fault;
            self.tag.d.next = self.tag.q.val() + 1;
        }
        if self.rst.val() {
            self.stage.d.next = Stage::Open;
            self.tag.d.next = 0.into();
            self.beat_valid.d.next = false;
            self.span_valid.d.next = false;
        }
    }
}
