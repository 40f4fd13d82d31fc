//! The top level of a core: its ports, output queue and counters.

use super::counter::Counter;
use super::decoder::Decoder;
use super::encoder::Encoder;
use super::fifo::Fifo;
use crate::{Device, Inputs, Mismatch, Outputs};
use lzwcore_hw::{Config, Core, Stall};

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

    #[cold]
    fn reset(&mut self) {
        *self = Model::new(&self.config);
    }
}

impl Device for Model {
    #[inline(always)]
    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Mismatch>> {
        let incoming = inputs.s_axis_tvalid.then_some(Beat {
            data: inputs.s_axis_tdata,
            keep: inputs.s_axis_tkeep,
            last: inputs.s_axis_tlast,
            literal_bits: inputs.literal_bits,
            fault: 0,
        });
        let (ready, (outgoing, events)) = match &mut self.pipeline {
            Pipeline::Encoder(encoder) => {
                (encoder.ready(), encoder.step(incoming, self.outlet.ready()))
            }
            Pipeline::Decoder(decoder) => {
                (decoder.ready(), decoder.step(incoming, self.outlet.ready()))
            }
        };
        let head = self.outlet.head();
        let beat = head.unwrap_or_default();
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
