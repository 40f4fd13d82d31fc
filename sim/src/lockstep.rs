//! Runs the model and a circuit side by side, comparing every port in every cycle.

use crate::{Device, Inputs, Model, Outputs};
use lzwcore_hw::Config;

/// The first difference between the model and a circuit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cycle {cycle}: {signal} is {circuit:#x} in the Verilog but {model:#x} in the model")]
pub struct Mismatch {
    /// Counted from the first cycle of reset. A waveform shows it at ten times this many ns.
    pub cycle: u64,
    pub signal: &'static str,
    pub model: u32,
    pub circuit: u32,
}

pub struct Lockstep<D> {
    model: Model,
    circuit: D,
    cycle: u64,
    /// Until the first reset, the circuit's state means nothing.
    was_reset: bool,
}

impl<D: Device> Lockstep<D> {
    pub fn new(config: &Config, circuit: D) -> Self {
        Lockstep { model: Model::new(config), circuit, cycle: 0, was_reset: false }
    }
}

impl<D: Device> Device for Lockstep<D> {
    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Mismatch>> {
        let (expected, actual) = (self.model.cycle(inputs)?, self.circuit.cycle(inputs)?);
        if self.was_reset && expected != actual {
            for ((signal, model), (_, circuit)) in
                expected.signals().into_iter().zip(actual.signals())
            {
                if model != circuit {
                    return Err(Box::new(Mismatch { cycle: self.cycle, signal, model, circuit }));
                }
            }
        }
        self.was_reset |= inputs.rst;
        self.cycle += 1;
        Ok(actual)
    }
}
