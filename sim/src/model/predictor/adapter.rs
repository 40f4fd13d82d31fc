//! Puts the predictor on an engine's uncompressed side.

use super::pipeline::Predictor;
use crate::model::engine::interface::{Beat, Events, Geometry};
use crate::model::kit::fifo::Fifo;
use crate::model::kit::ram_fifo::RamFifo;
use crate::model::kit::valid::Valid;
use lzwcore_hw::{Config, Core};

pub struct ImageAdapter {
    geometries: Fifo<Geometry>,
    predictor: Predictor,
    /// Only an encoder has this queue.
    faults: Option<RamFifo<u8>>,
    is_initialized: bool,
    in_packet: bool,
}

impl ImageAdapter {
    pub fn new(config: &Config) -> ImageAdapter {
        ImageAdapter {
            geometries: Fifo::default(),
            predictor: Predictor::new(config),
            faults: (config.core == Core::Encoder).then(|| RamFifo::new(config.queued_packets())),
            is_initialized: false,
            in_packet: false,
        }
    }

    pub fn ready(&self, engine_ready: bool) -> bool {
        let has_room = if self.faults.is_some() { self.predictor.ready() } else { engine_ready };
        self.is_initialized && (self.in_packet || self.geometries.ready()) && has_room
    }

    /// `step_engine` is called once, with the engine's input and whether its output is taken.
    pub fn step(
        &mut self,
        source: Option<Beat>,
        sink_ready: bool,
        engine_ready: bool,
        step_engine: impl FnOnce(Option<Beat>, bool) -> (Valid<Beat>, Events),
    ) -> (Valid<Beat>, Events) {
        let taken = source.filter(|_| self.ready(engine_ready));
        let geometry = self.geometries.head().item();
        let (outgoing, events, is_geometry_used) = match &mut self.faults {
            None => {
                let (decoded, events) = step_engine(taken, self.predictor.ready());
                let (pixels, is_used) = self.predictor.step(decoded.get(), geometry, sink_ready);
                (pixels, events, is_used)
            }
            Some(faults) => {
                let (differences, is_used) =
                    self.predictor.step(taken, geometry, engine_ready && faults.ready());
                let (coded, events) =
                    step_engine(differences.map(|beat| Beat { fault: 0, ..beat }), sink_ready);
                let ending = coded.get().filter(|beat| beat.last);
                let fault = faults.head().copied().unwrap_or_default();
                faults.step(
                    differences.filter(|beat| beat.last).map(|beat| beat.fault),
                    sink_ready && ending.is_some(),
                );
                (ending.map(|beat| Beat { fault, ..beat }).or(coded.get()), events, is_used)
            }
        };
        let first = taken.filter(|_| !self.in_packet);
        self.geometries.step(first.map(|beat| beat.job.geometry()), is_geometry_used);
        self.in_packet = taken.map_or(self.in_packet, |beat| !beat.last);
        self.is_initialized |= engine_ready;
        (outgoing.into(), events)
    }
}
