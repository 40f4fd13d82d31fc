//! Runs the model and a circuit side by side, comparing every port in every cycle.

use crate::coverage::Coverage;
use crate::device::{Device, Failure};
use crate::pins::{Levels, MOST_PINS, Pins, UnknownPort, slot_of};
use lzwcore_hw::{Core, Port};

/// Compares two sets of outputs on the ports that a top has, each in the cycles where it counts.
pub struct Comparison {
    /// Each output's slot, and that of the `valid` that it goes with.
    outputs: Vec<(usize, Option<usize>)>,
    levels: Box<[Levels; 2]>,
}

impl Comparison {
    pub fn new<O: Pins>(ports: &[Port]) -> Result<Comparison, UnknownPort> {
        let slots = |port: &Port| {
            Ok((slot_of::<O>(&port.name)?, port.valid.as_deref().map(slot_of::<O>).transpose()?))
        };
        let outputs = ports.iter().filter(|port| !port.is_input).map(slots);
        Ok(Comparison {
            outputs: outputs.collect::<Result<_, _>>()?,
            levels: Box::new([[0; MOST_PINS]; 2]),
        })
    }

    #[inline]
    pub fn check<O: Pins>(
        &mut self,
        cycle: u64,
        model: &O,
        circuit: &O,
    ) -> Result<(), Box<Failure>> {
        if model == circuit {
            return Ok(());
        }
        let [expected, actual] = &mut *self.levels;
        model.write_to(expected);
        circuit.write_to(actual);
        let differs = |(slot, valid): &&(usize, Option<usize>)| {
            expected[*slot] != actual[*slot]
                && valid.is_none_or(|valid| expected[valid] & actual[valid] == 1)
        };
        let Some(&(slot, _)) = self.outputs.iter().find(differs) else { return Ok(()) };
        let signal = O::NAMES[slot];
        let model = expected[slot];
        let circuit = actual[slot];
        Err(Box::new(Failure::Mismatch { cycle, signal, model, circuit }))
    }
}

pub struct Lockstep<M, D> {
    model: M,
    circuit: D,
    comparison: Comparison,
    cycle: u64,
    /// Until the first reset, the circuit's state means nothing.
    was_reset: bool,
}

impl<M: Device, D> Lockstep<M, D> {
    pub fn new(ports: &[Port], model: M, circuit: D) -> Result<Self, UnknownPort> {
        let comparison = Comparison::new::<M::Outputs>(ports)?;
        Ok(Lockstep { model, circuit, comparison, cycle: 0, was_reset: false })
    }
}

impl<M: Device, D: Device<Inputs = M::Inputs, Outputs = M::Outputs>> Device for Lockstep<M, D> {
    type Inputs = M::Inputs;
    type Outputs = M::Outputs;

    fn cycle(&mut self, inputs: &M::Inputs) -> Result<M::Outputs, Box<Failure>> {
        let expected = self.model.cycle(inputs)?;
        let actual = self.circuit.cycle(inputs)?;
        if self.was_reset {
            self.comparison.check(self.cycle, &expected, &actual)?;
        } else {
            self.was_reset = inputs.get("rst") == Some(1);
        }
        self.cycle += 1;
        Ok(actual)
    }

    fn lane_cycles(&self) -> [u64; 4] {
        self.model.lane_cycles()
    }

    fn engine_cycles(&self, core: Core) -> [u64; 4] {
        self.model.engine_cycles(core)
    }

    fn first_idle(&self, core: Core) -> Option<[usize; 2]> {
        self.model.first_idle(core)
    }

    fn counts(&self) -> crate::Report {
        self.model.counts()
    }

    fn coverage(&self) -> Coverage {
        self.model.coverage()
    }

    fn close(&mut self) -> Result<(), Box<Failure>> {
        self.circuit.close()
    }
}
