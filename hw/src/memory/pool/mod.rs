//! Several DMA channels behind one ring and one bus.

pub mod burst_arbiter;
mod data_selector;
mod descriptor_fetcher;
mod dispatcher;
mod interconnect;
mod outcome_buffer;
mod outcome_collector;
pub mod read_converter;
mod ring_master;
mod write_converter;

use crate::config::Accelerator;
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::channel::DmaChannel;
use crate::memory::records::{Burst, JobEvents, Outcome, Request, Response, Ring};
use dispatcher::Dispatcher;
use interconnect::Interconnect;
use outcome_collector::OutcomeCollector;
use read_converter::ReadConverter;
use ring_master::RingMaster;
use write_converter::WriteConverter;

block! {
    /// Runs a job on each of its channels. Their data reaches memory in any order, and their results
    /// in the order of the ring.
    pub struct ChannelPool(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub starts: Consumer<Word> = Consumer::new(ones(accelerator.address_bits)),
        pub ring: Bus<In, Ring> = bundle(Ring::mask(accelerator)),
        pub events: Bus<Out, JobEvents> = bundle(JobEvents::mask()),
        pub ar: Producer<Burst> = Producer::new(Burst::mask(accelerator)),
        pub r: Bus<In, Response> = bundle(Response::of_read(accelerator)),
        pub aw: Producer<Burst> = Producer::new(Burst::mask(accelerator)),
        pub w: Producer<Beat> = Producer::new(Beat::of(accelerator.bus_bytes())),
        pub b: Bus<In, Response> = bundle(Response::of_write()),
        dispatcher: Dispatcher = Dispatcher::new(accelerator),
        outcome_collector: OutcomeCollector = OutcomeCollector::new(accelerator),
        channel: Vec<DmaChannel> =
            (0..accelerator.pool_size).map(|_| DmaChannel::new(&channel)).collect(),
        /// Channels that are narrower than the bus have a converter each.
        read_converter: Vec<ReadConverter> =
            (0..converters).map(|_| ReadConverter::new(accelerator)).collect(),
        write_converter: Vec<WriteConverter> =
            (0..converters).map(|_| WriteConverter::new(accelerator)).collect(),
        fabric: Interconnect = Interconnect::new(accelerator),
        ring_master: RingMaster = RingMaster::new(accelerator),
        /// The channels lie all over the chip, so they hear of an abort a cycle late.
        cancels: DFF<Bit>,
        channel_ring: Bus<Local, Ring> = bundle(Ring::mask(accelerator)),
    } where {
        let channel = accelerator.channel();
        let converters =
            if channel.bus_bytes() < accelerator.bus_bytes() { accelerator.pool_size } else { 0 };
    }
}

impl Logic for ChannelPool {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, cancels);
        clock!(self, clock, dispatcher, outcome_collector, fabric, ring_master);
        self.dispatcher.rst.next = self.rst.val();
        self.outcome_collector.rst.next = self.rst.val();
        self.fabric.rst.next = self.rst.val();
        self.ring_master.rst.next = self.rst.val();
        Producer::<Burst>::link(&mut self.ar, &mut self.fabric.ar);
        self.fabric.r.next = self.r.val();
        Producer::<Burst>::link(&mut self.aw, &mut self.fabric.aw);
        Producer::<Beat>::link(&mut self.w, &mut self.fabric.w);
        self.fabric.b.next = self.b.val();

        self.cancels.d.next = self.ring.val().aborting | self.ring.val().dropping;
        self.channel_ring.next = self.ring.val();
        self.channel_ring.next.aborting = self.cancels.q.val();
        self.channel_ring.next.dropping = false;

        for i in 0..self.channel.len() {
            self.channel[i].clock.next = self.clock.val();
            self.channel[i].rst.next = self.rst.val();
            self.channel[i].ring.next = self.channel_ring.val();
            self.channel[i].starts.valid.next = self.dispatcher.offers.val().get_bit(i);
            self.channel[i].starts.item.next = 0.into();
            self.channel[i].dispatched.next = self.dispatcher.dispatched.val();
            Producer::<Outcome>::join(
                &mut self.channel[i].outcomes,
                &mut self.outcome_collector.channels[i],
            );

            Producer::<Burst>::join(&mut self.channel[i].ar, &mut self.fabric.s_ar[i]);
            self.channel[i].r.next = self.fabric.s_r[i].val();
            Producer::<Burst>::join(&mut self.channel[i].aw, &mut self.fabric.s_aw[i]);
            Producer::<Beat>::join(&mut self.channel[i].w, &mut self.fabric.s_w[i]);
            self.channel[i].b.next = self.fabric.s_b[i].val();
        }
        for i in 0..self.read_converter.len() {
            self.read_converter[i].clock.next = self.clock.val();
            self.read_converter[i].rst.next = self.rst.val();
            Producer::<Burst>::join(&mut self.channel[i].ar, &mut self.read_converter[i].narrow_ar);
            Producer::<Burst>::join(&mut self.read_converter[i].ar, &mut self.fabric.s_ar[i]);
            self.read_converter[i].r.next = self.fabric.s_r[i].val();
            self.channel[i].r.next = self.read_converter[i].narrow_r.val();
            self.write_converter[i].clock.next = self.clock.val();
            self.write_converter[i].rst.next = self.rst.val();
            Producer::<Burst>::join(
                &mut self.channel[i].aw,
                &mut self.write_converter[i].narrow_aw,
            );
            Producer::<Beat>::join(&mut self.channel[i].w, &mut self.write_converter[i].narrow_w);
            Producer::<Burst>::join(&mut self.write_converter[i].aw, &mut self.fabric.s_aw[i]);
            Producer::<Beat>::join(&mut self.write_converter[i].w, &mut self.fabric.s_w[i]);
        }

        self.dispatcher.sender.next = self.outcome_collector.sender.val();
        self.dispatcher.finished.next = self.outcome_collector.outcome.val();
        self.dispatcher.read_failure.next = self.fabric.read_failure.val();
        self.dispatcher.write_failure.next = self.fabric.write_failure.val();
        Consumer::<Word>::link(&mut self.starts, &mut self.ring_master.starts);
        self.ring_master.ring.next = self.ring.val();
        self.events.next = self.ring_master.events.val();
        Producer::<Request>::join(&mut self.ring_master.requests, &mut self.dispatcher.requests);
        self.dispatcher.started.next = self.ring_master.started.val();
        Producer::<Outcome>::join(&mut self.dispatcher.outcomes, &mut self.ring_master.outcomes);
        // The ring master is the interconnect's last.
        for i in self.channel.len()..self.fabric.s_ar.len() {
            Producer::<Burst>::join(&mut self.ring_master.ar, &mut self.fabric.s_ar[i]);
            self.ring_master.r.next = self.fabric.s_r[i].val();
            Producer::<Burst>::join(&mut self.ring_master.aw, &mut self.fabric.s_aw[i]);
            Producer::<Beat>::join(&mut self.ring_master.w, &mut self.fabric.s_w[i]);
            self.ring_master.b.next = self.fabric.s_b[i].val();
        }
    }
}
