//! Jobs, from the ring to their results.

use super::accelerator::Accelerator;
use super::channel::Channels;
use super::reader::Reader;
use super::records::{Answer, Burst, Command, Order, Progress, Ticket, WORD_BITS};
use super::scheduler::Scheduler;
use super::writer::Writer;
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::resize::piece::Piece;

block! {
    /// The pipeline of jobs: reader, engines, writer. Each may be at a different job, and the queues of
    /// orders and tickets tell the writer what the reader has learned.
    pub struct Mover {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub command: Bus<In, Command>,
        pub progress: Bus<Out, Progress>,
        pub ar: Producer<Burst>,
        pub r: Bus<In, Answer>,
        pub aw: Producer<Burst>,
        pub w: Producer<Beat>,
        pub b: Bus<In, Answer>,
        scheduler: Scheduler,
        reader: Reader,
        orders: RamFifo<Order>,
        tickets: RamFifo<Ticket>,
        channels: Channels,
        writer: Writer,
        now: Reg,
    }
}

impl Mover {
    pub fn new(accelerator: &Accelerator) -> Self {
        Self {
            command: bundle(Command::mask(accelerator)),
            progress: bundle(Progress::mask()),
            ar: Producer::new(Burst::mask(accelerator)),
            r: bundle(Answer::of_read(accelerator)),
            aw: Producer::new(Burst::mask(accelerator)),
            w: Producer::new(Beat::of(accelerator.bus_bytes)),
            b: bundle(Answer::of_write()),
            scheduler: Scheduler::new(accelerator),
            reader: Reader::new(accelerator),
            orders: RamFifo::new(Order::mask(accelerator), accelerator.queued_jobs()),
            tickets: RamFifo::new(Ticket::mask(accelerator), accelerator.queued_jobs()),
            channels: Channels::new(accelerator),
            writer: Writer::new(accelerator),
            now: reg(WORD_BITS),
            ..Default::default()
        }
    }
}

impl Logic for Mover {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, now);
        clock!(self, clock, scheduler, reader, orders, tickets, channels, writer);
        self.scheduler.rst.next = self.rst.val();
        self.reader.rst.next = self.rst.val();
        self.orders.rst.next = self.rst.val();
        self.tickets.rst.next = self.rst.val();
        self.channels.rst.next = self.rst.val();
        self.writer.rst.next = self.rst.val();
        self.now.d.next = self.now.q.val() + 1;
        if self.rst.val() {
            self.now.d.next = 0.into();
        }

        self.scheduler.command.next = self.command.val();
        self.progress.next = self.scheduler.progress.val();
        self.scheduler.fetch_fails.next = self.reader.fetch_fails.val();
        self.scheduler.retires.next = self.writer.retires.val();
        self.scheduler.completes.next = self.writer.completes.val();

        Producer::<Word>::join(&mut self.scheduler.starts, &mut self.reader.starts);
        self.reader.now.next = self.now.q.val();
        self.reader.cut.next = self.writer.cut.val();
        Producer::<Burst>::link(&mut self.ar, &mut self.reader.ar);
        self.reader.r.next = self.r.val();
        Producer::<Order>::join(&mut self.reader.orders, &mut self.orders.push);
        Producer::<Ticket>::join(&mut self.reader.tickets, &mut self.tickets.push);

        Producer::<Piece>::join(&mut self.reader.pieces, &mut self.channels.source);
        self.channels.sink_decodes.next = self.orders.pop.item.val().decodes;
        self.channels.sum_decodes.next = self.tickets.pop.item.val().decodes;
        Producer::<Piece>::join(&mut self.channels.sink, &mut self.writer.pieces);
        Producer::<Word>::join(&mut self.channels.sums, &mut self.writer.sums);

        Producer::<Order>::join(&mut self.orders.pop, &mut self.writer.orders);
        Producer::<Ticket>::join(&mut self.tickets.pop, &mut self.writer.tickets);
        self.writer.descriptor.next = self.scheduler.oldest_descriptor.val();
        self.writer.now.next = self.now.q.val();
        self.writer.aborting.next = self.scheduler.aborting.val();
        self.writer.dropping.next = self.scheduler.dropping.val();
        Producer::<Burst>::link(&mut self.aw, &mut self.writer.aw);
        Producer::<Beat>::link(&mut self.w, &mut self.writer.w);
        self.writer.b.next = self.b.val();
    }
}
