//! The stream top: AXI4-Stream ports and counters round an engine.

pub mod compactor;

use super::any_engine::AnyEngine;
use super::engine::interface::{Beat, Job};
use super::kit::counter::Counter;
use super::kit::fifo::Fifo;
use crate::device::{Device, Failure};
use crate::pins::pins;
use compactor::Compactor;
use lzwcore_hw::{Config, Keep, Stall};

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

/// The model of a whole core.
pub struct Model {
    config: Config,
    compactor: Option<Box<Compactor>>,
    engine: AnyEngine,
    outlet: Fifo<Beat>,
    codes: Counter,
    clears: Counter,
    drops: Counter,
    stall_cause: Stall,
}

impl Model {
    /// A core that has just been reset.
    pub fn new(config: &Config) -> Model {
        Model {
            config: *config,
            compactor: (config.keep == Keep::Any).then(|| Box::new(Compactor::new(config))),
            engine: AnyEngine::new(config),
            outlet: Fifo::default(),
            codes: Counter::default(),
            clears: Counter::default(),
            drops: Counter::default(),
            stall_cause: Stall::None,
        }
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    #[cold]
    fn reset(&mut self) {
        self.engine.reset(&self.config);
        self.compactor.iter_mut().for_each(|compactor| **compactor = Compactor::new(&self.config));
        (self.codes, self.clears, self.drops) = Default::default();
        (self.outlet, self.stall_cause) = (Fifo::default(), Stall::None);
    }
}

impl Device for Model {
    type Inputs = Inputs;
    type Outputs = Outputs;

    fn lane_cycles(&self) -> [u64; 4] {
        self.engine.lane_cycles()
    }

    fn skip_start_up(&mut self) {
        self.engine.skip_sweep();
    }

    #[inline(always)]
    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Failure>> {
        let beat = Beat {
            data: inputs.s_axis_tdata,
            keep: inputs.s_axis_tkeep,
            last: inputs.s_axis_tlast,
            ..Beat::default()
        };
        let (mut source, mut job) = (
            inputs.s_axis_tvalid.then_some(beat),
            Job { literal_bits: inputs.literal_bits, resumes: false },
        );
        let ready = self.engine.ready();
        if let Some(compactor) = self.compactor.as_mut().filter(|_| ready) {
            let dense = compactor.step(source, job);
            (source, job) = (dense.map(|(beat, _)| beat), dense.unwrap_or_default().1);
        }
        let (outgoing, events) = self.engine.step(source, job, self.outlet.ready());
        let head = self.outlet.head();
        let beat = head.item();
        let outputs = Outputs {
            s_axis_tready: ready,
            m_axis_tvalid: head.is_some(),
            m_axis_tdata: beat.data,
            m_axis_tkeep: beat.keep,
            m_axis_tlast: beat.last,
            error_code: beat.fault,
            stall: self.stall_cause as u8,
            code_count: self.codes.count(),
            clear_count: self.clears.count(),
            dropped_entries: self.drops.count(),
        };

        self.outlet.step(outgoing, inputs.m_axis_tready);
        self.codes.step(events.codes);
        self.clears.step(events.clears);
        self.drops.step(events.drops);
        self.stall_cause = events.stall();
        if inputs.rst {
            self.reset();
        }
        Ok(outputs)
    }
}
