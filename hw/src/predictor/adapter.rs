//! Puts the predictor on an engine's uncompressed side.

use super::pipeline::Predictor;
use crate::config::{Config, Core};
use crate::engine::fault::Fault;
use crate::engine::interface::{Beat, Geometry, Job};
use crate::kit::*;

block! {
    /// Makes an engine and a predictor look like one engine. Each packet's geometry goes round a
    /// decoder in a queue, and the predictor's faults go round an encoder in another, so that
    /// neither widens the engine's own buffers.
    pub struct ImageAdapter(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub source: Consumer<Beat> = Consumer::new(Beat::input(config)),
        pub sink: Producer<Beat> = Producer::new(Beat::output(config)),
        pub to_engine: Producer<Beat> = Producer::new(Beat::input(bare)),
        pub from_engine: Consumer<Beat> = Consumer::new(Beat::output(bare)),
        geometries: Fifo<Geometry> =
            Fifo::new(Geometry::whole(), if config.is_pooled { 1 } else { 2 }),
        predictor: Predictor = Predictor::new(config),
        faults: Vec<RamFifo<Word>> =
            optional(!is_inverse, || RamFifo::new(ones(Fault::BITS), config.queued_packets())),
        /// The engine has been ready since reset, so its sweep precedes the first beat.
        is_initialized: DFF<Bit>,
        in_packet: DFF<Bit>,
        admits: Signal<Local, Bit>,
        is_kept: Signal<Local, Bit>,
        keep: Bus<Local> = bus(config.input_bytes()),
        job: Bus<Local, Job> = bundle(Job::mask(config)),
        is_inverse: Param<Bit> = flag(is_inverse),
        _byte_count: usize = config.input_bytes(),
    } where {
        let bare = &config.without_predictor();
        let is_inverse = config.core == Core::Decoder;
    }
}

impl Logic for ImageAdapter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_initialized, in_packet);
        clock!(self, clock, geometries, predictor);
        self.geometries.rst.next = self.rst.val();
        self.predictor.rst.next = self.rst.val();
        self.admits.next = self.is_initialized.q.val()
            & (self.in_packet.q.val() | self.geometries.push.ready.val());

        // As in an engine, a byte lane counts only if all below it do, and `keep` only on the last beat.
        self.is_kept.next = true;
        self.keep.next = 0.into();
        for i in 0..self._byte_count {
            self.is_kept.next = self.is_kept.val()
                & (self.source.item.val().keep.get_bit(i) | !self.source.item.val().last);
            self.keep.next = self.keep.val().replace_bit(i, self.is_kept.val());
        }

        if self.is_inverse.val() {
            self.source.ready.next = self.admits.val() & self.to_engine.ready.val();
            self.to_engine.valid.next = self.admits.val() & self.source.valid.val();
            self.to_engine.item.next = self.source.item.val();
            Consumer::<Beat>::link(&mut self.from_engine, &mut self.predictor.beats);
            Producer::<Beat>::link(&mut self.sink, &mut self.predictor.results);
        } else {
            self.source.ready.next = self.admits.val() & self.predictor.beats.ready.val();
            self.predictor.beats.valid.next = self.admits.val() & self.source.valid.val();
            self.predictor.beats.item.next = self.source.item.val();
            self.predictor.beats.item.next.keep = self.keep.val();
            self.to_engine.valid.next =
                self.predictor.results.valid.val() & self.faults[0].push.ready.val();
            self.to_engine.item.next = self.predictor.results.item.val();
            self.predictor.results.ready.next =
                self.to_engine.ready.val() & self.faults[0].push.ready.val();
            self.sink.valid.next = self.from_engine.valid.val();
            self.sink.item.next = self.from_engine.item.val();
            self.from_engine.ready.next = self.sink.ready.val();
        }
        for i in 0..self.faults.len() {
            self.faults[i].clock.next = self.clock.val();
            self.faults[i].rst.next = self.rst.val();
            self.faults[i].push.valid.next = self.predictor.results.valid.val()
                & self.to_engine.ready.val()
                & self.predictor.results.item.val().last;
            self.faults[i].push.item.next = self.predictor.results.item.val().fault;
            self.faults[i].pop.ready.next = self.from_engine.valid.val()
                & self.sink.ready.val()
                & self.from_engine.item.val().last;
            if self.from_engine.item.val().last {
                self.sink.item.next.fault = self.faults[i].pop.item.val();
            }
        }

        self.job.next = self.source.item.val().job;
        self.geometries.push.valid.next =
            self.source.valid.val() & self.source.ready.val() & !self.in_packet.q.val();
        self.geometries.push.item.next = self.job.val().geometry;
        Producer::<Geometry>::join(&mut self.geometries.pop, &mut self.predictor.geometries);

        self.is_initialized.d.next = self.is_initialized.q.val() | self.to_engine.ready.val();
        if self.source.valid.val() & self.source.ready.val() {
            self.in_packet.d.next = !self.source.item.val().last;
        }
        if self.rst.val() {
            self.is_initialized.d.next = false;
            self.in_packet.d.next = false;
        }
    }
}
