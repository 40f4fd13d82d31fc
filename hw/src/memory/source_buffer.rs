//! Words from memory as a job's pieces.

use super::accelerator::{Accelerator, BUFFER_BEATS};
use super::records::{Cut, input_piece};
use crate::engine::interface::{Beat, Job};
use crate::kit::*;
use crate::resize::aligner::Aligner;
use crate::resize::piece::Piece;

block! {
    /// Moves a source's first byte to the low lane, and buffers the pieces. Each job that `opens` gives
    /// exactly one last piece: one that is not full, or else what `closes` flushes. Of a job that is cut,
    /// only that piece comes out.
    pub struct SourceBuffer {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub opens: Signal<In, Bit>,
        /// These hold until the job is closed.
        pub first_lane: Bus<In>,
        pub job: Bus<In, Job>,
        /// There must be room for it.
        pub has_word: Signal<In, Bit>,
        pub word: Bus<In, Beat>,
        pub closes: Signal<In, Bit>,
        pub is_closed: Signal<Out, Bit>,
        pub level: Bus<Out>,
        pub cut: Bus<In, Cut>,
        pub pieces: Producer<Piece>,
        aligner: Aligner,
        size: BitLength,
        buffer: RamFifo<Piece>,
        outlet: Fifo<Piece>,
        /// The first word of a source that starts within it completes no piece.
        skips_word: DFF<Bit>,
        has_ended: DFF<Bit>,
        tag: Reg,
        discards: Signal<Local, Bit>,
        lane_count: Param,
        all_lanes: Param,
    }
}

impl SourceBuffer {
    pub fn new(accelerator: &Accelerator) -> Self {
        let piece = input_piece(accelerator);
        let lanes = accelerator.bus_bytes;
        Self {
            first_lane: bus(accelerator.lane_bits()),
            job: bundle(piece.job),
            word: bundle(Beat { last: false, ..Beat::of(lanes) }),
            level: bus(bit_length(BUFFER_BEATS)),
            cut: bundle(Cut::mask(accelerator)),
            pieces: Producer::new(piece),
            aligner: Aligner::new(lanes),
            size: BitLength::new(lanes),
            buffer: RamFifo::with_level(piece, BUFFER_BEATS),
            outlet: Fifo::new(piece, 2),
            tag: reg(accelerator.tag_bits()),
            lane_count: param(lanes),
            all_lanes: constant(ones(lanes)),
            ..Default::default()
        }
    }
}

impl Logic for SourceBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, skips_word, has_ended, tag);
        clock!(self, clock, aligner, buffer, outlet);
        self.aligner.rst.next = self.rst.val();
        self.buffer.rst.next = self.rst.val();
        self.outlet.rst.next = self.rst.val();
        self.is_closed.next = self.has_ended.q.val();
        self.level.next = self.buffer.level.val();

        self.aligner.steps.next = self.has_word.val()
            | (self.closes.val() & !self.has_ended.q.val() & self.buffer.push.ready.val());
        self.aligner.shift.next = self.lane_count.val() - self.first_lane.val();
        self.aligner.beat.next = self.word.val();
        if self.closes.val() {
            self.aligner.beat.next.keep = 0.into();
        }
        self.size.value.next = self.aligner.aligned.val().keep;
        self.buffer.push.valid.next =
            self.aligner.steps.val() & (self.closes.val() | !self.skips_word.q.val());
        self.buffer.push.item.next.job = self.job.val();
        self.buffer.push.item.next.data = self.aligner.aligned.val().data;
        self.buffer.push.item.next.size = self.size.length.val();
        self.buffer.push.item.next.last = self.aligner.aligned.val().keep != self.all_lanes.val();
        if self.aligner.steps.val() {
            self.skips_word.d.next = false;
            self.has_ended.d.next = self.buffer.push.valid.val() & self.buffer.push.item.val().last;
        }
        if self.opens.val() {
            self.skips_word.d.next = self.first_lane.val().any();
            self.has_ended.d.next = false;
        }

        // A hostile stream could keep a decoder busy for millions of cycles with what is buffered.
        self.discards.next = (self.cut.val().all
            | (self.cut.val().one & (self.cut.val().tag == self.tag.q.val())))
            & !self.buffer.pop.item.val().last;
        self.outlet.push.valid.next = self.buffer.pop.valid.val() & !self.discards.val();
        self.outlet.push.item.next = self.buffer.pop.item.val();
        self.buffer.pop.ready.next = self.outlet.push.ready.val();
        Producer::<Piece>::link(&mut self.pieces, &mut self.outlet.pop);
        if self.buffer.pop.valid.val()
            & self.outlet.push.ready.val()
            & self.buffer.pop.item.val().last
        {
            self.tag.d.next = self.tag.q.val() + 1;
        }
        if self.rst.val() {
            self.tag.d.next = 0.into();
        }
    }
}
