//! The reading side of each job.

use super::accelerator::Accelerator;
use super::descriptor::Descriptor;
use super::map::REQUEST_BYTES;
use super::records::{Answer, Burst, Cut, Order, Ticket, WORD_BITS, input_piece};
use super::requester::Requester;
use super::source_buffer::SourceBuffer;
use crate::kit::*;
use crate::resize::piece::Piece;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Step {
    Idle,
    Fetch,
    /// Tell the writing side where the output goes.
    Post,
    Stream,
    Close,
    /// Tell it how the reading went.
    Sign,
}

block! {
    /// Reads one job after another: its descriptor, then its source. Each gives one order and then one
    /// ticket, and unless it is skipped, one packet of pieces. It runs ahead of the engine by a buffer.
    pub struct Reader {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub starts: Consumer<Word>,
        pub now: Bus<In>,
        pub cut: Bus<In, Cut>,
        pub fetch_fails: Signal<Out, Bit>,
        pub ar: Producer<Burst>,
        pub r: Bus<In, Answer>,
        pub orders: Producer<Order>,
        pub pieces: Producer<Piece>,
        pub tickets: Producer<Ticket>,
        requester: Requester,
        descriptor: Descriptor,
        source: SourceBuffer,
        step: DFF<Step>,
        started: Reg,
        skips: DFF<Bit>,
        tag: Reg,
        posts: Signal<Local, Bit>,
        request_end: Param,
    }
}

impl Reader {
    pub fn new(accelerator: &Accelerator) -> Self {
        Self {
            starts: Consumer::new(ones(accelerator.address_bits)),
            now: bus(WORD_BITS),
            cut: bundle(Cut::mask(accelerator)),
            ar: Producer::new(Burst::mask(accelerator)),
            r: bundle(Answer::of_read(accelerator)),
            orders: Producer::new(Order::mask(accelerator)),
            pieces: Producer::new(input_piece(accelerator)),
            tickets: Producer::new(Ticket::mask(accelerator)),
            requester: Requester::new(accelerator),
            descriptor: Descriptor::new(accelerator),
            source: SourceBuffer::new(accelerator),
            started: reg(WORD_BITS),
            tag: reg(accelerator.tag_bits()),
            request_end: param(REQUEST_BYTES - 1),
            ..Default::default()
        }
    }
}

impl Logic for Reader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, started, skips, tag);
        clock!(self, clock, requester, descriptor, source);
        self.requester.rst.next = self.rst.val();
        self.source.rst.next = self.rst.val();
        Producer::<Burst>::link(&mut self.ar, &mut self.requester.ar);
        Producer::<Piece>::link(&mut self.pieces, &mut self.source.pieces);

        self.starts.ready.next = self.step.q.val() == Step::Idle;
        self.fetch_fails.next = (self.step.q.val() == Step::Post) & self.requester.failed.val();
        self.orders.valid.next = self.step.q.val() == Step::Post;
        self.orders.item.next = self.descriptor.order.val();
        self.orders.item.next.skips =
            self.requester.failed.val() | self.descriptor.is_bad.val() | self.cut.val().all;
        self.posts.next =
            self.orders.valid.val() & self.orders.ready.val() & !self.orders.item.val().skips;
        self.tickets.valid.next = self.step.q.val() == Step::Sign;
        self.tickets.item.next.decodes = self.descriptor.order.val().decodes;
        self.tickets.item.next.skips = self.skips.q.val();
        self.tickets.item.next.is_bad = self.descriptor.is_bad.val();
        self.tickets.item.next.failed = self.requester.failed.val();
        self.tickets.item.next.address = self.requester.failed_address.val();
        self.tickets.item.next.started = self.started.q.val();

        // One requester serves the descriptor and the source, so their words never mix.
        self.requester.r.next = self.r.val();
        self.requester.level.next = self.source.level.val();
        self.requester.stops.next = (self.step.q.val() == Step::Stream)
            & (self.cut.val().all
                | (self.cut.val().one & (self.cut.val().tag == self.tag.q.val())));
        self.requester.starts.next = self.posts.val() & !self.descriptor.is_empty.val();
        self.requester.first.next = self.descriptor.first.val();
        self.requester.last.next = self.descriptor.last.val();
        if self.starts.ready.val() {
            self.requester.starts.next = self.starts.valid.val();
            self.requester.first.next = self.starts.item.val();
            self.requester.last.next = self.starts.item.val() | self.request_end.val();
            self.started.d.next = self.now.val();
        }
        self.descriptor.shifts.next =
            self.requester.has_word.val() & (self.step.q.val() == Step::Fetch);
        self.descriptor.word.next = self.requester.word.val().data;
        self.source.opens.next = self.step.q.val() == Step::Post;
        self.source.first_lane.next = self.descriptor.first.val();
        self.source.job.next = self.descriptor.job.val();
        self.source.has_word.next =
            self.requester.has_word.val() & (self.step.q.val() == Step::Stream);
        self.source.word.next = self.requester.word.val();
        self.source.closes.next = self.step.q.val() == Step::Close;
        self.source.cut.next = self.cut.val();

        match self.step.q.val() {
            Step::Idle => {
                if self.starts.valid.val() {
                    self.step.d.next = Step::Fetch;
                }
            }
            Step::Fetch => {
                if self.requester.is_idle.val() {
                    self.step.d.next = Step::Post;
                }
            }
            Step::Post => {
                self.skips.d.next = self.orders.item.val().skips;
                if self.posts.val() {
                    self.step.d.next = Step::Stream;
                } else if self.orders.ready.val() {
                    self.step.d.next = Step::Sign;
                }
            }
            Step::Stream => {
                if self.requester.is_idle.val() {
                    self.step.d.next = Step::Close;
                }
            }
            Step::Close => {
                if self.source.is_closed.val() {
                    self.step.d.next = Step::Sign;
                    self.tag.d.next = self.tag.q.val() + 1;
                }
            }
            Step::Sign => {
                if self.tickets.ready.val() {
                    self.step.d.next = Step::Idle;
                }
            }
        }
        if self.rst.val() {
            self.step.d.next = Step::Idle;
            self.tag.d.next = 0.into();
        }
    }
}
