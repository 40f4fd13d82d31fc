//! The top level of a core: its ports, output queue and counters.

use super::compactor::Compactor;
use super::counter::Counter;
use super::decoder::Decoder;
use super::encoder::Encoder;
use super::fifo::Fifo;
use crate::device::{Device, Failure};
use crate::pins::pins;
use lzwcore_hw::{Config, Core, Keep, Stall};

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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Beat {
    pub data: u32,
    pub keep: u8,
    pub last: bool,
    pub literal_bits: u8,
    pub fault: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Events {
    pub code: bool,
    pub clear: bool,
    pub drop: bool,
    pub starved: bool,
    pub blocked: bool,
    pub waiting: bool,
}

enum Pipeline {
    Encoder(Box<Encoder>),
    Decoder(Box<Decoder>),
}

/// The model of a whole core.
pub struct Model {
    config: Config,
    compactor: Option<Box<Compactor>>,
    pipeline: Pipeline,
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
            pipeline: match config.core {
                Core::Encoder => Pipeline::Encoder(Box::new(Encoder::new(config))),
                Core::Decoder => Pipeline::Decoder(Box::new(Decoder::new(config))),
            },
            outlet: Fifo::new(2),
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
        match &mut self.pipeline {
            Pipeline::Encoder(encoder) => encoder.reset(&self.config),
            Pipeline::Decoder(decoder) => **decoder = Decoder::new(&self.config),
        }
        self.compactor.iter_mut().for_each(|compactor| **compactor = Compactor::new(&self.config));
        (self.codes, self.clears, self.drops) = Default::default();
        (self.outlet, self.stall_cause) = (Fifo::new(2), Stall::None);
    }
}

impl Device for Model {
    type Inputs = Inputs;
    type Outputs = Outputs;

    fn skip_start_up(&mut self) {
        if let Pipeline::Encoder(encoder) = &mut self.pipeline {
            encoder.skip_sweep();
        }
    }

    #[inline(always)]
    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Failure>> {
        let mut incoming = inputs.s_axis_tvalid.then_some(Beat {
            data: inputs.s_axis_tdata as u32,
            keep: inputs.s_axis_tkeep as u8,
            last: inputs.s_axis_tlast,
            literal_bits: inputs.literal_bits,
            fault: 0,
        });
        let ready = match &self.pipeline {
            Pipeline::Encoder(encoder) => encoder.ready(),
            Pipeline::Decoder(decoder) => decoder.ready(),
        };
        if let Some(compactor) = self.compactor.as_mut().filter(|_| ready) {
            incoming = compactor.step(incoming);
        }
        let (outgoing, events) = match &mut self.pipeline {
            Pipeline::Encoder(encoder) => encoder.step(incoming, self.outlet.ready()),
            Pipeline::Decoder(decoder) => decoder.step(incoming, self.outlet.ready()),
        };
        let head = self.outlet.head();
        let beat = head.unwrap_or_default();
        let outputs = Outputs {
            s_axis_tready: ready,
            m_axis_tvalid: head.is_some(),
            m_axis_tdata: beat.data.into(),
            m_axis_tkeep: beat.keep.into(),
            m_axis_tlast: beat.last,
            error_code: beat.fault,
            stall: self.stall_cause as u8,
            code_count: self.codes.count(),
            clear_count: self.clears.count(),
            dropped_entries: self.drops.count(),
        };

        self.outlet.step(outgoing, inputs.m_axis_tready);
        self.codes.step(events.code);
        self.clears.step(events.clear);
        self.drops.step(events.drop);
        self.stall_cause = match events {
            Events { waiting: true, .. } => Stall::Dictionary,
            Events { blocked: true, .. } => Stall::Output,
            Events { starved: true, .. } => Stall::Input,
            _ => Stall::None,
        };
        if inputs.rst {
            self.reset();
        }
        Ok(outputs)
    }
}
