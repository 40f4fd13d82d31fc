//! A pool's own accesses: those to the ring.

use super::descriptor_fetcher::DescriptorFetcher;
use crate::config::Accelerator;
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::records::{
    Burst, ByteRange, JobEvents, Outcome, Request, Response, Ring, WORD_BITS,
};
use crate::memory::write::result_writer::ResultWriter;
use crate::memory::write::write_master::WriteMaster;

block! {
    /// Reads each job's descriptor and writes its result, both in the order of the ring.
    pub struct RingMaster(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub starts: Consumer<Word> = Consumer::new(ones(accelerator.address_bits)),
        pub ring: Bus<In, Ring> = bundle(Ring::mask(accelerator)),
        pub events: Bus<Out, JobEvents> = bundle(JobEvents::mask()),
        pub requests: Producer<Request> = Producer::new(Request::mask(accelerator)),
        pub started: Bus<Out> = bus(WORD_BITS),
        pub outcomes: Consumer<Outcome> = Consumer::new(Outcome::mask(accelerator)),
        pub ar: Producer<Burst> = Producer::new(Burst::mask(accelerator)),
        pub r: Bus<In, Response> = bundle(Response::of_read(accelerator)),
        pub aw: Producer<Burst> = Producer::new(Burst::mask(accelerator)),
        pub w: Producer<Beat> = Producer::new(Beat::of(accelerator.bus_bytes())),
        pub b: Bus<In, Response> = bundle(Response::of_write()),
        fetcher: DescriptorFetcher = DescriptorFetcher::new(accelerator),
        result_writer: ResultWriter = ResultWriter::new(accelerator),
        write_master: WriteMaster = WriteMaster::new(accelerator),
    }
}

impl Logic for RingMaster {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, fetcher, result_writer, write_master);
        self.fetcher.rst.next = self.rst.val();
        self.result_writer.rst.next = self.rst.val();
        self.write_master.rst.next = self.rst.val();

        Consumer::<Word>::link(&mut self.starts, &mut self.fetcher.starts);
        self.fetcher.now.next = self.ring.val().now;
        Producer::<Burst>::link(&mut self.ar, &mut self.fetcher.ar);
        self.fetcher.r.next = self.r.val();
        Producer::<Request>::link(&mut self.requests, &mut self.fetcher.requests);
        self.started.next = self.fetcher.started.val();
        self.events.next.fetch_fails =
            self.fetcher.requests.valid.val() & self.fetcher.requests.item.val().is_lost;

        Consumer::<Outcome>::link(&mut self.outcomes, &mut self.result_writer.outcomes);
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
        Producer::<Burst>::link(&mut self.aw, &mut self.write_master.aw);
        Producer::<Beat>::link(&mut self.w, &mut self.write_master.w);
        self.write_master.b.next = self.b.val();
    }
}
