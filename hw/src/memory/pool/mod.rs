//! Several DMA channels behind one ring and one bus.

pub mod burst_arbiter;
mod dispatcher;
mod interconnect;
mod outcome_collector;
pub mod read_converter;
mod write_converter;

use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::accelerator::Accelerator;
use crate::memory::channel::DmaChannel;
use crate::memory::records::{Burst, ByteRange, JobEvents, Outcome, Response, Ring};
use crate::memory::write::result_writer::ResultWriter;
use crate::memory::write::write_master::WriteMaster;
use dispatcher::Dispatcher;
use interconnect::Interconnect;
use outcome_collector::OutcomeCollector;
use read_converter::ReadConverter;
use write_converter::WriteConverter;

block! {
    /// Runs a job on each of its channels. Their data reaches memory in any order, and their results
    /// in the order of the ring.
    pub struct ChannelPool {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub starts: Consumer<Word>,
        pub ring: Bus<In, Ring>,
        pub events: Bus<Out, JobEvents>,
        pub ar: Producer<Burst>,
        pub r: Bus<In, Response>,
        pub aw: Producer<Burst>,
        pub w: Producer<Beat>,
        pub b: Bus<In, Response>,
        dispatcher: Dispatcher, outcome_collector: OutcomeCollector,
        channel: Vec<DmaChannel>,
        /// One of each for every channel, if those are narrower than the bus.
        read_converter: Vec<ReadConverter>,
        write_converter: Vec<WriteConverter>,
        axi_interconnect: Interconnect,
        result_writer: ResultWriter,
        write_master: WriteMaster,
        /// The channels lie all over the chip, so they hear of an abort a cycle late.
        cancels: DFF<Bit>,
        channel_ring: Bus<Local, Ring>,
        channel_events: Bus<Local, JobEvents>,
    }
}

impl ChannelPool {
    pub fn new(accelerator: &Accelerator) -> Self {
        let channel = accelerator.channel();
        let converters =
            if channel.bus_bytes < accelerator.bus_bytes { accelerator.channels } else { 0 };
        Self {
            starts: Consumer::new(ones(accelerator.address_bits)),
            ring: bundle(Ring::mask(accelerator)),
            events: bundle(JobEvents::mask()),
            ar: Producer::new(Burst::mask(accelerator)),
            r: bundle(Response::of_read(accelerator)),
            aw: Producer::new(Burst::mask(accelerator)),
            w: Producer::new(Beat::of(accelerator.bus_bytes)),
            b: bundle(Response::of_write()),
            dispatcher: Dispatcher::new(accelerator),
            outcome_collector: OutcomeCollector::new(accelerator),
            channel: (0..accelerator.channels).map(|_| DmaChannel::new(&channel)).collect(),
            read_converter: (0..converters).map(|_| ReadConverter::new(accelerator)).collect(),
            write_converter: (0..converters).map(|_| WriteConverter::new(accelerator)).collect(),
            axi_interconnect: Interconnect::new(accelerator),
            result_writer: ResultWriter::new(accelerator),
            write_master: WriteMaster::new(accelerator),
            channel_ring: bundle(Ring::mask(accelerator)),
            channel_events: bundle(JobEvents::mask()),

            ..Default::default()
        }
    }
}

impl Logic for ChannelPool {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, cancels);
        clock!(self, clock, dispatcher, outcome_collector, axi_interconnect);
        clock!(self, clock, result_writer, write_master);
        self.dispatcher.rst.next = self.rst.val();
        self.outcome_collector.rst.next = self.rst.val();
        self.axi_interconnect.rst.next = self.rst.val();
        self.result_writer.rst.next = self.rst.val();
        self.write_master.rst.next = self.rst.val();
        Consumer::<Word>::link(&mut self.starts, &mut self.dispatcher.starts);
        Producer::<Burst>::link(&mut self.ar, &mut self.axi_interconnect.ar);
        self.axi_interconnect.r.next = self.r.val();
        Producer::<Burst>::link(&mut self.aw, &mut self.axi_interconnect.aw);
        Producer::<Beat>::link(&mut self.w, &mut self.axi_interconnect.w);
        self.axi_interconnect.b.next = self.b.val();

        self.cancels.d.next = self.ring.val().aborting | self.ring.val().dropping;
        self.channel_ring.next = self.ring.val();
        self.channel_ring.next.aborting = self.cancels.q.val();
        self.channel_ring.next.dropping = false;
        self.events.next.fetch_fails = false;
        for i in 0..self.channel.len() {
            self.channel[i].clock.next = self.clock.val();
            self.channel[i].rst.next = self.rst.val();
            self.channel[i].ring.next = self.channel_ring.val();
            self.channel[i].starts.valid.next = self.dispatcher.offers.val().get_bit(i);
            self.channel[i].starts.item.next = self.dispatcher.descriptor.val();
            Producer::<Outcome>::join(
                &mut self.channel[i].outcomes,
                &mut self.outcome_collector.channels[i],
            );
            self.channel_events.next = self.channel[i].events.val();
            self.events.next.fetch_fails =
                self.events.val().fetch_fails | self.channel_events.val().fetch_fails;
            Producer::<Burst>::join(
                &mut self.channel[i].ar,
                &mut self.axi_interconnect.channel_ar[i],
            );
            self.channel[i].r.next = self.axi_interconnect.channel_r[i].val();
            Producer::<Burst>::join(
                &mut self.channel[i].aw,
                &mut self.axi_interconnect.channel_aw[i],
            );
            Producer::<Beat>::join(&mut self.channel[i].w, &mut self.axi_interconnect.channel_w[i]);
            self.channel[i].b.next = self.axi_interconnect.channel_b[i].val();
        }
        for i in 0..self.read_converter.len() {
            self.read_converter[i].clock.next = self.clock.val();
            self.read_converter[i].rst.next = self.rst.val();
            Producer::<Burst>::join(&mut self.channel[i].ar, &mut self.read_converter[i].narrow_ar);
            Producer::<Burst>::join(
                &mut self.read_converter[i].ar,
                &mut self.axi_interconnect.channel_ar[i],
            );
            self.read_converter[i].r.next = self.axi_interconnect.channel_r[i].val();
            self.channel[i].r.next = self.read_converter[i].narrow_r.val();
            self.write_converter[i].clock.next = self.clock.val();
            self.write_converter[i].rst.next = self.rst.val();
            Producer::<Burst>::join(
                &mut self.channel[i].aw,
                &mut self.write_converter[i].narrow_aw,
            );
            Producer::<Beat>::join(&mut self.channel[i].w, &mut self.write_converter[i].narrow_w);
            Producer::<Burst>::join(
                &mut self.write_converter[i].aw,
                &mut self.axi_interconnect.channel_aw[i],
            );
            Producer::<Beat>::join(
                &mut self.write_converter[i].w,
                &mut self.axi_interconnect.channel_w[i],
            );
        }

        self.dispatcher.sender.next = self.outcome_collector.sender.val();
        self.dispatcher.finished.next = self.outcome_collector.outcome.val();
        Producer::<Outcome>::join(&mut self.dispatcher.outcomes, &mut self.result_writer.outcomes);
        self.result_writer.ring.next = self.ring.val();
        self.events.next.retires = self.result_writer.outcomes.ready.val();
        self.events.next.completes = self.result_writer.completes.val();
        Producer::<ByteRange>::join(&mut self.result_writer.ranges, &mut self.write_master.ranges);
        self.result_writer.word_offset.next = self.write_master.word_offset.val();
        self.result_writer.is_idle.next = self.write_master.is_idle.val();
        self.result_writer.write_failed.next = self.write_master.failed.val();
        self.write_master.clear_error.next = self.result_writer.clear_error.val();
        self.write_master.words.valid.next = true;
        self.write_master.words.item.next = self.result_writer.word.val();
        // The results are the interconnect's last master.
        for i in self.channel.len()..self.axi_interconnect.channel_aw.len() {
            Producer::<Burst>::join(
                &mut self.write_master.aw,
                &mut self.axi_interconnect.channel_aw[i],
            );
            Producer::<Beat>::join(
                &mut self.write_master.w,
                &mut self.axi_interconnect.channel_w[i],
            );
            self.write_master.b.next = self.axi_interconnect.channel_b[i].val();
        }
    }
}
