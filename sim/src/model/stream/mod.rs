//! The stream top: AXI4-Stream ports and counters round an engine.

pub mod compactor;
mod fast_run;

use super::any_engine::{AnyEngine, by_kind};
use super::engine::interface::{Beat, Events, Geometry, Job};
use super::kit::counter::Counter;
use super::kit::fifo::Fifo;
use super::kit::valid::Valid;
use crate::coverage::Coverage;
use crate::device::{Device, Failure, FastRun};
use crate::pins::pins;
use compactor::Compactor;
use lzwcore_hw::{Config, Core};

pins! {
    /// The inputs of a stream top, a link or a user's own design. Of two clocks, each is set in the steps
    /// in which it rises.
    Inputs {
        s_clk: bool,
        m_clk: bool,
        rst: bool,
        s_axis_tdata: u128,
        s_axis_tkeep: u16,
        s_axis_tvalid: bool,
        s_axis_tlast: bool,
        s_axis_tuser: bool,
        flush_cycles: u32,
        literal_bits: u8,
        row_bytes: u32,
        pixel_bytes: u8,
        sample_bytes: u8,
        big_endian: bool,
        m_axis_tready: bool,
    }
}

impl Inputs {
    #[inline(always)]
    fn job(&self) -> Job {
        let Inputs { literal_bits, row_bytes, pixel_bytes, sample_bytes, big_endian, .. } = *self;
        Job::from(literal_bits).with_geometry(Geometry {
            row_bytes,
            pixel_bytes,
            sample_bytes,
            big_endian,
        })
    }

    /// These inputs, with a packet's options on their ports.
    #[inline(always)]
    pub fn with_job(self, job: Job) -> Inputs {
        let Geometry { row_bytes, pixel_bytes, sample_bytes, big_endian } = job.geometry();
        Inputs {
            s_axis_tuser: !job.resumes,
            literal_bits: job.literal_bits,
            row_bytes,
            pixel_bytes,
            sample_bytes,
            big_endian,
            ..self
        }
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
struct OutputStage {
    output_fifo: Fifo<Beat>,
    codes: Counter,
    clears: Counter,
    drops: Counter,
    stall: u8,
}

impl OutputStage {
    #[inline(always)]
    fn step(&mut self, (outgoing, events): (Valid<Beat>, Events), sink_ready: bool) {
        self.output_fifo.step(outgoing, sink_ready);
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
    output_stage: OutputStage,
    /// The cycles of the gap after a packet that are still to come.
    gap: usize,
    /// After a null beat that was dropped: the options that came with the first in its row.
    earlier_job: Option<Job>,
    drops_null_beats: bool,
}

impl Model {
    /// A core that has just been reset.
    pub fn new(config: &Config) -> Model {
        Model {
            config: *config,
            compactor: config.has_compactor().then(|| Box::new(Compactor::new(config))),
            engine: AnyEngine::new(config),
            output_stage: OutputStage::default(),
            gap: 0,
            earlier_job: None,
            drops_null_beats: config.drops_null_beats(),
        }
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    /// What the engine's stages hold in the coming cycle.
    pub fn stages(&self) -> super::stages::Stages {
        self.engine.stages()
    }

    #[cold]
    fn reset(&mut self) {
        self.engine.reset(&self.config);
        self.compactor.iter_mut().for_each(|compactor| **compactor = Compactor::new(&self.config));
        (self.output_stage, self.gap, self.earlier_job) = Default::default();
    }
}

impl Device for Model {
    type Inputs = Inputs;
    type Outputs = Outputs;

    fn lane_cycles(&self) -> [u64; 4] {
        self.engine.lane_cycles()
    }

    fn first_idle(&self, _: Core) -> Option<[usize; 2]> {
        self.engine.first_idle_lane().map(|lane| [0, lane])
    }

    fn coverage(&self) -> Coverage {
        self.engine.coverage()
    }

    fn skip_start_up(&mut self) {
        self.engine.skip_sweep();
    }

    fn has_fast_path(&self) -> bool {
        true
    }

    fn fast_run(&mut self, input: &[u8], output: &mut Vec<u8>) -> FastRun {
        let compactor = self.compactor.as_deref_mut();
        if self.earlier_job.is_some() || compactor.as_ref().is_some_and(|it| !it.is_delay_line()) {
            return FastRun::default();
        }
        let (top, config) = ((compactor, &mut self.output_stage), &self.config);
        by_kind!(&mut self.engine,
            encoder => fast_run::run(&mut **encoder, top, config, input, output),
            decoder => fast_run::run(&mut **decoder, top, config, input, output),
            array => fast_run::run(&mut **array, top, config, input, output),
            image => fast_run::run(&mut **image, top, config, input, output))
    }

    #[inline(always)]
    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Failure>> {
        let beat = Beat {
            data: inputs.s_axis_tdata,
            keep: inputs.s_axis_tkeep,
            last: inputs.s_axis_tlast,
            job: self.earlier_job.unwrap_or(inputs.job()),
            ..Beat::default()
        };
        let is_null = self.drops_null_beats && beat.keep & 1 == 0 && !beat.last;
        let mut source = (inputs.s_axis_tvalid && self.gap == 0 && !is_null).then_some(beat);
        let engine_ready = self.engine.ready();
        let ready = engine_ready && self.gap == 0;
        self.gap = self.gap.saturating_sub(1);
        if ready & inputs.s_axis_tvalid {
            self.earlier_job = is_null.then_some(beat.job);
            if beat.last {
                self.gap = self.config.packet_gap();
            }
        }
        if let Some(compactor) = self.compactor.as_mut().filter(|_| engine_ready) {
            source = compactor.step(source);
        }
        let OutputStage { output_fifo, codes, clears, drops, stall } = &self.output_stage;
        let beat = output_fifo.head().item();
        let outputs = Outputs {
            s_axis_tready: ready,
            m_axis_tvalid: output_fifo.head().is_some(),
            m_axis_tdata: beat.data,
            m_axis_tkeep: beat.keep,
            m_axis_tlast: beat.last,
            error_code: beat.fault,
            stall: *stall,
            code_count: codes.count(),
            clear_count: clears.count(),
            dropped_entries: drops.count(),
        };
        let outgoing = self.engine.step(source, output_fifo.ready());
        self.output_stage.step(outgoing, inputs.m_axis_tready);
        if inputs.rst {
            self.reset();
        }
        Ok(outputs)
    }
}
