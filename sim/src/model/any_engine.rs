//! The one engine that a configuration asks for.

use super::array::Array;
use super::engine::decoder::Decoder;
use super::engine::encoder::Encoder;
use super::engine::encoder::pipelined::PipelinedMatcher;
use super::engine::encoder::wide::WideMatcher;
use super::engine::interface::{Beat, Events, NarrowBeat};
use super::kit::valid::Valid;
use super::predictor::ImageAdapter;
use super::stages::Stages;
use crate::coverage::Coverage;
use lzwcore_hw::{Config, Core};

/// An engine of each width has its own code, in which the width is a constant.
pub enum AnyEngine {
    Encoder1(Box<Encoder<WideMatcher<1>>>),
    Encoder2(Box<Encoder<WideMatcher<2>>>),
    Encoder4(Box<Encoder<WideMatcher<4>>>),
    Pipelined(Box<Encoder<PipelinedMatcher>>),
    Decoder1(Box<Decoder<1>>),
    Decoder2(Box<Decoder<2>>),
    Decoder4(Box<Decoder<4>>),
    Decoder8(Box<Decoder<8>>),
    Array2(Box<Array<WideMatcher<2>>>),
    Array4(Box<Array<WideMatcher<4>>>),
    PipelinedArray(Box<Array<PipelinedMatcher>>),
    Image(Box<ImageEngine>),
}

/// One of the other engines, with a predictor.
pub struct ImageEngine {
    adapter: ImageAdapter,
    engine: AnyEngine,
}

impl ImageEngine {
    fn reset(&mut self, config: &Config) {
        self.adapter = ImageAdapter::new(config);
        self.engine.reset(&config.without_predictor());
    }

    #[inline(never)]
    pub fn ready(&self) -> bool {
        self.adapter.ready(self.engine.ready())
    }

    #[inline(never)]
    pub fn step(&mut self, source: Option<Beat>, sink_ready: bool) -> (Valid<Beat>, Events) {
        let engine_ready = self.engine.ready();
        self.adapter.step(source, sink_ready, engine_ready, |beat, is_taken| {
            self.engine.step(beat, is_taken)
        })
    }
}

/// What to do with an encoder, a decoder and an array of any width, and with an image engine.
macro_rules! by_kind {
    ($engine:expr, $encoder:pat => $encodes:expr, $decoder:pat => $decodes:expr, $array:pat => $deals:expr, $image:pat => $predicts:expr) => {
        match $engine {
            AnyEngine::Encoder1($encoder) => $encodes,
            AnyEngine::Encoder2($encoder) => $encodes,
            AnyEngine::Encoder4($encoder) => $encodes,
            AnyEngine::Pipelined($encoder) => $encodes,
            AnyEngine::Decoder1($decoder) => $decodes,
            AnyEngine::Decoder2($decoder) => $decodes,
            AnyEngine::Decoder4($decoder) => $decodes,
            AnyEngine::Decoder8($decoder) => $decodes,
            AnyEngine::Array2($array) => $deals,
            AnyEngine::Array4($array) => $deals,
            AnyEngine::PipelinedArray($array) => $deals,
            AnyEngine::Image($image) => $predicts,
        }
    };
}

pub(super) use by_kind;

impl AnyEngine {
    pub fn new(config: &Config) -> AnyEngine {
        match (config.core, config.is_array(), config.bytes_per_cycle) {
            _ if config.has_predictor() => AnyEngine::Image(Box::new(ImageEngine {
                adapter: ImageAdapter::new(config),
                engine: AnyEngine::new(&config.without_predictor()),
            })),
            (_, false, _) if config.is_pipelined() => {
                AnyEngine::Pipelined(Box::new(Encoder::new(config)))
            }
            (_, true, _) if config.is_pipelined() => {
                AnyEngine::PipelinedArray(Box::new(Array::new(config)))
            }
            (Core::Encoder, false, 1) => AnyEngine::Encoder1(Box::new(Encoder::new(config))),
            (Core::Encoder, false, 2) => AnyEngine::Encoder2(Box::new(Encoder::new(config))),
            (Core::Encoder, false, _) => AnyEngine::Encoder4(Box::new(Encoder::new(config))),
            (Core::Encoder, true, 2) => AnyEngine::Array2(Box::new(Array::new(config))),
            (Core::Encoder, true, _) => AnyEngine::Array4(Box::new(Array::new(config))),
            (Core::Decoder, _, 1) => AnyEngine::Decoder1(Box::new(Decoder::new(config))),
            (Core::Decoder, _, 2) => AnyEngine::Decoder2(Box::new(Decoder::new(config))),
            (Core::Decoder, _, 4) => AnyEngine::Decoder4(Box::new(Decoder::new(config))),
            (Core::Decoder, _, _) => AnyEngine::Decoder8(Box::new(Decoder::new(config))),
        }
    }

    pub fn reset(&mut self, config: &Config) {
        by_kind!(self, encoder => encoder.reset(config), decoder => **decoder = Decoder::new(config), array => array.reset(config), image => image.reset(config));
    }

    pub fn skip_sweep(&mut self) {
        by_kind!(self, encoder => encoder.skip_sweep(), _ => {}, array => array.skip_sweep(), image => image.engine.skip_sweep());
    }

    pub fn lane_cycles(&self) -> [u64; 4] {
        by_kind!(self, _ => [0; 4], _ => [0; 4], array => array.lane_cycles, image => image.engine.lane_cycles())
    }

    pub fn first_idle_lane(&self) -> Option<usize> {
        by_kind!(self, _ => None, _ => None, array => array.first_idle_lane(), image => image.engine.first_idle_lane())
    }

    pub fn stages(&self) -> Stages {
        by_kind!(self, encoder => encoder.stages(), decoder => decoder.stages(), _ => Stages::default(), image => image.engine.stages())
    }

    pub fn coverage(&self) -> Coverage {
        by_kind!(self, encoder => encoder.coverage(), decoder => decoder.coverage(), array => array.coverage(), image => image.engine.coverage())
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        by_kind!(self, encoder => encoder.ready(), decoder => decoder.ready(), array => array.ready(), image => image.ready())
    }

    /// Returns the beat on offer to the sink, and this cycle's events.
    #[inline(always)]
    pub fn step(&mut self, source: Option<Beat>, sink_ready: bool) -> (Valid<Beat>, Events) {
        let narrow = source.map(NarrowBeat::from).into();
        by_kind!(self, encoder => encoder.step(narrow, sink_ready), decoder => decoder.step(narrow, sink_ready), array => array.step(source, sink_ready), image => image.step(source, sink_ready))
    }
}
