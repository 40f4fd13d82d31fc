//! The stream top: AXI4-Stream ports and counters round an engine.

pub mod compactor;
mod streak;

use super::any_engine::{AnyEngine, by_kind};
use super::engine::interface::{Beat, Events, Job};
use super::kit::counter::Counter;
use super::kit::fifo::Fifo;
use super::kit::held::Held;
use crate::coverage::Coverage;
use crate::device::{Device, Failure, Streak};
use crate::pins::pins;
use compactor::Compactor;
use lzwcore_hw::{Config, Keep};

pins! {
    Inputs {
        rst: bool,
        s_axis_tdata: u128,
        s_axis_tkeep: u16,
        s_axis_tvalid: bool,
        s_axis_tlast: bool,
        literal_bits: u8,
        m_axis_tready: bool,
    }
}

pins! {
    Outputs {
        s_axis_tready: bool,
        m_axis_tdata: u128,
        m_axis_tkeep: u16,
        m_axis_tvalid: bool,
        m_axis_tlast: bool,
        error_code: u8,
        stall: u8,
        code_count: u32,
        clear_count: u32,
        dropped_entries: u32,
    }
}

/// What the top keeps of an engine's output.
#[derive(Clone, Copy, Default)]
struct Surround {
    outlet: Fifo<Beat>,
    codes: Counter,
    clears: Counter,
    drops: Counter,
    stall: u8,
}

impl Surround {
    #[inline(always)]
    fn step(&mut self, (outgoing, events): (Held<Beat>, Events), sink_ready: bool) {
        self.outlet.step(outgoing, sink_ready);
        self.codes.step(events.codes);
        self.clears.step(events.clears);
        self.drops.step(events.drops);
        self.stall = events.stall() as u8;
    }
}

/// The model of a whole core.
pub struct Model {
    config: Config,
    compactor: Option<Box<Compactor>>,
    engine: AnyEngine,
    surround: Surround,
}

impl Model {
    /// A core that has just been reset.
    pub fn new(config: &Config) -> Model {
        Model {
            config: *config,
            compactor: (config.keep == Keep::Any).then(|| Box::new(Compactor::new(config))),
            engine: AnyEngine::new(config),
            surround: Surround::default(),
        }
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    #[cold]
    fn reset(&mut self) {
        self.engine.reset(&self.config);
        self.compactor.iter_mut().for_each(|compactor| **compactor = Compactor::new(&self.config));
        self.surround = Surround::default();
    }
}

impl Device for Model {
    type Inputs = Inputs;
    type Outputs = Outputs;

    fn lane_cycles(&self) -> [u64; 4] {
        self.engine.lane_cycles()
    }

    fn coverage(&self) -> Coverage {
        by_kind!(&self.engine, encoder => encoder.coverage(), decoder => decoder.coverage(), array => array.coverage())
    }

    fn skip_start_up(&mut self) {
        self.engine.skip_sweep();
    }

    fn runs_streaks(&self) -> bool {
        self.compactor.is_none()
    }

    fn streak(&mut self, input: &[u8], output: &mut Vec<u8>) -> Streak {
        let surround = &mut self.surround;
        let config = &self.config;
        by_kind!(&mut self.engine,
            encoder => streak::run(&mut **encoder, surround, config, input, output),
            decoder => streak::run(&mut **decoder, surround, config, input, output),
            array => streak::run(&mut **array, surround, config, input, output))
    }

    #[inline(always)]
    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Failure>> {
        let beat = Beat {
            data: inputs.s_axis_tdata,
            keep: inputs.s_axis_tkeep,
            last: inputs.s_axis_tlast,
            job: Job { literal_bits: inputs.literal_bits, ..Job::default() },
            ..Beat::default()
        };
        let mut source = inputs.s_axis_tvalid.then_some(beat);
        let ready = self.engine.ready();
        if let Some(compactor) = self.compactor.as_mut().filter(|_| ready) {
            source = compactor.step(source);
        }
        let Surround { outlet, codes, clears, drops, stall } = &self.surround;
        let beat = outlet.head().item();
        let outputs = Outputs {
            s_axis_tready: ready,
            m_axis_tvalid: outlet.head().is_some(),
            m_axis_tdata: beat.data,
            m_axis_tkeep: beat.keep,
            m_axis_tlast: beat.last,
            error_code: beat.fault,
            stall: *stall,
            code_count: codes.count(),
            clear_count: clears.count(),
            dropped_entries: drops.count(),
        };
        let outgoing = self.engine.step(source, outlet.ready());
        self.surround.step(outgoing, inputs.m_axis_tready);
        if inputs.rst {
            self.reset();
        }
        Ok(outputs)
    }
}
