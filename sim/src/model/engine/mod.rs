//! The engines: an encoder and a decoder behind one interface.

pub mod decoder;
pub mod encoder;
pub mod interface;

use decoder::Decoder;
use encoder::Encoder;
use interface::{Beat, Events, Job, JobBeat};
use lzwcore_hw::{Config, Core};

pub enum Engine {
    Encoder(Box<Encoder>),
    Decoder(Box<Decoder>),
}

impl Engine {
    pub fn new(config: &Config) -> Engine {
        match config.core {
            Core::Encoder => Engine::Encoder(Box::new(Encoder::new(config))),
            Core::Decoder => Engine::Decoder(Box::new(Decoder::new(config))),
        }
    }

    pub fn reset(&mut self, config: &Config) {
        match self {
            Engine::Encoder(encoder) => encoder.reset(config),
            Engine::Decoder(decoder) => **decoder = Decoder::new(config),
        }
    }

    pub fn skip_sweep(&mut self) {
        if let Engine::Encoder(encoder) = self {
            encoder.skip_sweep();
        }
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        match self {
            Engine::Encoder(encoder) => encoder.ready(),
            Engine::Decoder(decoder) => decoder.ready(),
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
        let source = source.map(|beat| JobBeat::new(beat, job));
        match self {
            Engine::Encoder(encoder) => encoder.step(source, sink_ready),
            Engine::Decoder(decoder) => decoder.step(source, sink_ready),
        }
    }
}
