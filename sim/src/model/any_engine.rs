//! The one engine that a configuration asks for.

use super::array::Array;
use super::engine::decoder::Decoder;
use super::engine::encoder::Encoder;
use super::engine::interface::{Beat, Events, Job, JobBeat};
use lzwcore_hw::{Config, Core};

pub enum AnyEngine {
    Encoder(Box<Encoder>),
    Decoder(Box<Decoder>),
    Array(Box<Array>),
}

impl AnyEngine {
    pub fn new(config: &Config) -> AnyEngine {
        match config.core {
            Core::Encoder if config.is_array() => AnyEngine::Array(Box::new(Array::new(config))),
            Core::Encoder => AnyEngine::Encoder(Box::new(Encoder::new(config))),
            Core::Decoder => AnyEngine::Decoder(Box::new(Decoder::new(config))),
        }
    }

    pub fn reset(&mut self, config: &Config) {
        match self {
            AnyEngine::Encoder(encoder) => encoder.reset(config),
            AnyEngine::Decoder(decoder) => **decoder = Decoder::new(config),
            AnyEngine::Array(array) => array.reset(config),
        }
    }

    pub fn skip_sweep(&mut self) {
        match self {
            AnyEngine::Encoder(encoder) => encoder.skip_sweep(),
            AnyEngine::Decoder(_) => {}
            AnyEngine::Array(array) => array.skip_sweep(),
        }
    }

    pub fn lane_cycles(&self) -> [u64; 4] {
        if let AnyEngine::Array(array) = self { array.lane_cycles } else { [0; 4] }
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        match self {
            AnyEngine::Encoder(encoder) => encoder.ready(),
            AnyEngine::Decoder(decoder) => decoder.ready(),
            AnyEngine::Array(array) => array.ready(),
        }
    }

    /// Returns the beat on offer to the sink, and this cycle's events.
    #[inline(always)]
    pub fn step(
        &mut self,
        source: Option<Beat>,
        job: Job,
        sink_ready: bool,
    ) -> (Option<Beat>, Events) {
        let narrow = source.map(|beat| JobBeat::new(beat, job));
        match self {
            AnyEngine::Encoder(encoder) => encoder.step(narrow, sink_ready),
            AnyEngine::Decoder(decoder) => decoder.step(narrow, sink_ready),
            AnyEngine::Array(array) => array.step(source, job, sink_ready),
        }
    }
}
