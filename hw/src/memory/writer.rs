//! The writing side of each job.

use super::accelerator::{Accelerator, BUFFER_BEATS};
use super::burster::Burster;
use super::placer::Placer;
use super::records::{Answer, Burst, Cut, Order, Span, Ticket, WORD_BITS, output_piece};
use super::reporter::Reporter;
use super::verdict::Verdict;
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::resize::aligner::Aligner;
use crate::resize::piece::Piece;

pub const QUEUED_SPANS: usize = 4;

block! {
    /// Writes one job after another: its output, then its result. A span is queued when its last word
    /// is buffered, so a burst starts only with its data in hand. The next job's output is buffered
    /// while this one's result is written.
    pub struct Writer {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub orders: Consumer<Order>,
        pub pieces: Consumer<Piece>,
        pub tickets: Consumer<Ticket>,
        pub sums: Consumer<Word>,
        /// That of the oldest job.
        pub descriptor: Bus<In>,
        pub now: Bus<In>,
        pub aborting: Signal<In, Bit>,
        pub dropping: Signal<In, Bit>,
        pub cut: Bus<Out, Cut>,
        pub retires: Signal<Out, Bit>,
        pub completes: Signal<Out, Bit>,
        pub aw: Producer<Burst>,
        pub w: Producer<Beat>,
        pub b: Bus<In, Answer>,
        placer: Placer,
        aligner: Aligner,
        buffer: RamFifo<Word>,
        spans: RamFifo<Span>,
        reporter: Reporter,
        verdict: Verdict,
        burster: Burster,
        /// The jobs that the placer has ended, and that have not retired.
        unreported: Reg,
        advance: Signal<Local, Bit>,
        ends: Signal<Local, Bit>,
    }
}

impl Writer {
    pub fn new(accelerator: &Accelerator) -> Self {
        Self {
            orders: Consumer::new(Order::mask(accelerator)),
            pieces: Consumer::new(output_piece(accelerator)),
            tickets: Consumer::new(Ticket::mask(accelerator)),
            sums: Consumer::new(ones(WORD_BITS)),
            descriptor: bus(accelerator.address_bits),
            now: bus(WORD_BITS),
            cut: bundle(Cut::mask(accelerator)),
            aw: Producer::new(Burst::mask(accelerator)),
            w: Producer::new(Beat::of(accelerator.bus_bytes)),
            b: bundle(Answer::of_write()),
            placer: Placer::new(accelerator),
            aligner: Aligner::new(accelerator.bus_bytes),
            buffer: RamFifo::new(ones(8 * accelerator.bus_bytes), BUFFER_BEATS),
            spans: RamFifo::new(Span::mask(accelerator), QUEUED_SPANS),
            reporter: Reporter::new(accelerator),
            verdict: Verdict::new(accelerator),
            burster: Burster::new(accelerator),
            unreported: reg(bit_length(QUEUED_SPANS + 2)),
            ..Default::default()
        }
    }
}

impl Logic for Writer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, unreported);
        clock!(self, clock, placer, aligner, buffer, spans, reporter, verdict, burster);
        self.placer.rst.next = self.rst.val();
        self.aligner.rst.next = self.rst.val();
        self.buffer.rst.next = self.rst.val();
        self.spans.rst.next = self.rst.val();
        self.reporter.rst.next = self.rst.val();
        self.burster.rst.next = self.rst.val();

        // A write error is the placer's job's only if all before that have retired.
        Consumer::<Order>::link(&mut self.orders, &mut self.placer.orders);
        Consumer::<Piece>::link(&mut self.pieces, &mut self.placer.pieces);
        self.cut.next = self.placer.cut.val();
        self.cut.next.all = self.aborting.val() | self.dropping.val();
        self.placer.gives_up.next =
            self.cut.val().all | (self.burster.failed.val() & !self.unreported.q.val().any());
        self.ends.next = self.orders.ready.val();
        if self.rst.val() {
            self.unreported.d.next = 0.into();
        } else if self.ends.val() & !self.reporter.retires.val() {
            self.unreported.d.next = self.unreported.q.val() + 1;
        } else if self.reporter.retires.val() & !self.ends.val() {
            self.unreported.d.next = self.unreported.q.val() - 1;
        }

        // Words and spans enter their queues together.
        self.advance.next = self.buffer.push.ready.val() & self.spans.push.ready.val();
        self.placer.advance.next = self.advance.val();
        self.aligner.steps.next = self.advance.val() & self.placer.has_beat.val();
        self.aligner.shift.next = self.placer.first_lane.val();
        self.aligner.beat.next = self.placer.beat.val();
        self.buffer.push.valid.next =
            self.aligner.steps.val() & self.aligner.aligned.val().keep.any();
        self.buffer.push.item.next = self.aligner.aligned.val().data;
        self.spans.push.valid.next = self.advance.val() & self.placer.has_span.val();
        self.spans.push.item.next = self.placer.span.val();

        Producer::<Span>::join(&mut self.spans.pop, &mut self.reporter.data_spans);
        Consumer::<Ticket>::link(&mut self.tickets, &mut self.reporter.tickets);
        self.reporter.has_sum.next = self.sums.valid.val();
        self.reporter.descriptor.next = self.descriptor.val();
        self.reporter.dropping.next = self.dropping.val();
        self.reporter.is_idle.next = self.burster.is_idle.val();
        self.reporter.write_failed.next = self.burster.failed.val();
        self.retires.next = self.reporter.retires.val();
        self.completes.next = self.reporter.completes.val();
        self.sums.ready.next = self.reporter.retires.val() & !self.tickets.item.val().skips;

        self.verdict.decides.next = self.reporter.decides.val();
        self.verdict.ending.next = self.spans.pop.item.val();
        self.verdict.ticket.next = self.tickets.item.val();
        self.verdict.sum.next = self.sums.item.val();
        self.verdict.now.next = self.now.val();
        self.verdict.aborting.next = self.aborting.val();
        self.verdict.write_failed.next = self.burster.failed.val();
        self.verdict.write_address.next = self.burster.failed_address.val();
        self.verdict.offset.next = self.burster.word_offset.val();

        Producer::<Span>::join(&mut self.reporter.spans, &mut self.burster.spans);
        self.burster.forgets.next = self.reporter.decides.val() | self.reporter.retires.val();
        self.burster.words.valid.next = self.reporter.reports.val() | self.buffer.pop.valid.val();
        self.burster.words.item.next = self.buffer.pop.item.val();
        if self.reporter.reports.val() {
            self.burster.words.item.next = self.verdict.word.val();
        }
        self.buffer.pop.ready.next = self.burster.words.ready.val() & !self.reporter.reports.val();
        Producer::<Burst>::link(&mut self.aw, &mut self.burster.aw);
        Producer::<Beat>::link(&mut self.w, &mut self.burster.w);
        self.burster.b.next = self.b.val();
    }
}
