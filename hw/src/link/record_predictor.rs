//! The predictor between a link's cutter and its engine.

use crate::config::Config;
use crate::engine::interface::{Beat, Geometry, Job};
use crate::kit::*;
use crate::predictor::pipeline::Predictor;

block! {
    /// Takes the differences within each record. Its geometry and its job go round the predictor in queues.
    pub struct RecordPredictor(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub beats: Consumer<Beat> = Consumer::new(beat),
        /// The beat is a record's first. Allowed only with `may_open`.
        pub opens: Signal<In, Bit>,
        pub may_open: Signal<Out, Bit>,
        pub geometry: Bus<In, Geometry> = bundle(Geometry::whole()),
        pub results: Producer<Beat> = Producer::new(beat),
        geometries: Fifo<Geometry> = Fifo::new(Geometry::whole(), 2),
        jobs: Fifo<Job> = Fifo::new(beat.job, 2),
        predictor: Predictor = Predictor::new(config),
    } where {
        let beat = Beat::input(&config.without_predictor());
    }
}

impl Logic for RecordPredictor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, geometries, jobs, predictor);
        self.geometries.rst.next = self.rst.val();
        self.jobs.rst.next = self.rst.val();
        self.predictor.rst.next = self.rst.val();
        // A job leaves its queue after the geometry has left the other.
        self.may_open.next = self.jobs.push.ready.val();
        self.geometries.push.valid.next = self.opens.val();
        self.geometries.push.item.next = self.geometry.val();
        self.jobs.push.valid.next = self.opens.val();
        self.jobs.push.item.next = self.beats.item.val().job;
        Producer::<Geometry>::join(&mut self.geometries.pop, &mut self.predictor.geometries);
        Consumer::<Beat>::link(&mut self.beats, &mut self.predictor.beats);
        Producer::<Beat>::link(&mut self.results, &mut self.predictor.results);
        self.results.item.next.job = self.jobs.pop.item.val();
        self.jobs.pop.ready.next = self.results.ready.val()
            & self.predictor.results.valid.val()
            & self.predictor.results.item.val().last;
    }
}
