//! A top module as a test bench sees it.

use crate::coverage::Coverage;
use crate::pins::Pins;
use crate::report::Report;
use lzwcore_hw::Core;

/// Why a device cannot go on. Cycles count from its first; a waveform shows cycle n at 10n ns.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("cycle {cycle}: {signal} is {circuit:#x} in the Verilog but {model:#x} in the model")]
    Mismatch { cycle: u64, signal: &'static str, model: u128, circuit: u128 },
    #[error("cycle {cycle}: {cause}")]
    Stopped { cycle: u64, cause: String },
    #[error("cannot write the waveform: {0}")]
    Waveform(std::io::Error),
}

/// What every register and RAM cell of the Verilog holds before its first reset.
#[derive(Clone, Copy, Debug)]
pub enum PowerOn {
    /// Bits that follow from this seed.
    Random(u64),
    Level(bool),
}

impl From<u64> for PowerOn {
    fn from(seed: u64) -> PowerOn {
        PowerOn::Random(seed)
    }
}

/// What some cycles in mid-packet came to, in which the source and the sink never paused.
#[derive(Clone, Copy, Debug, Default)]
pub struct FastRun {
    pub bytes_taken: usize,
    /// How many cycles showed each value of `stall`.
    pub cycles: [u64; 4],
    /// The three counters' ports at the end of the run.
    pub counters: [u32; 3],
}

/// Anything that has a top's ports: the model, Verilator's build, or both in lock step.
pub trait Device {
    type Inputs: Pins;
    type Outputs: Pins;

    /// Applies `inputs`, samples the outputs, and then lets the clock rise.
    fn cycle(&mut self, inputs: &Self::Inputs) -> Result<Self::Outputs, Box<Failure>>;

    /// Just after reset, may leave out the cycles before it first takes input.
    fn skip_start_up(&mut self) {}

    /// A stream top's model can run cycles on its own, which is quicker than through its ports.
    fn has_fast_path(&self) -> bool {
        false
    }

    /// Takes whole beats from `input`, never the last, and stops before a packet's end comes out.
    fn fast_run(&mut self, _input: &[u8], _output: &mut Vec<u8>) -> FastRun {
        FastRun::default()
    }

    /// For an array's model: how many cycles of all lanes so far have had each value of `stall`.
    fn lane_cycles(&self) -> [u64; 4] {
        [0; 4]
    }

    /// For a memory top's model: how many cycles of its engines of that kind have had each value of
    /// `stall`.
    fn engine_cycles(&self, _: Core) -> [u64; 4] {
        [0; 4]
    }

    /// For a model: the first engine of that kind, and the first lane in it, that has had no input.
    fn first_idle(&self, _: Core) -> Option<[usize; 2]> {
        None
    }

    /// For a link's model: the counts and the stalls that its ports do not show.
    fn counts(&self) -> Report {
        Report::default()
    }

    /// For a model: the corner cases that it has met.
    fn coverage(&self) -> Coverage {
        Coverage::default()
    }

    /// Ends the simulation, which runs any `final` block and completes the waveform.
    fn close(&mut self) -> Result<(), Box<Failure>> {
        Ok(())
    }
}

impl<D: Device + ?Sized> Device for Box<D> {
    type Inputs = D::Inputs;
    type Outputs = D::Outputs;

    #[inline(always)]
    fn cycle(&mut self, inputs: &D::Inputs) -> Result<D::Outputs, Box<Failure>> {
        (**self).cycle(inputs)
    }

    fn skip_start_up(&mut self) {
        (**self).skip_start_up();
    }

    fn has_fast_path(&self) -> bool {
        (**self).has_fast_path()
    }

    fn fast_run(&mut self, input: &[u8], output: &mut Vec<u8>) -> FastRun {
        (**self).fast_run(input, output)
    }

    fn lane_cycles(&self) -> [u64; 4] {
        (**self).lane_cycles()
    }

    fn engine_cycles(&self, core: Core) -> [u64; 4] {
        (**self).engine_cycles(core)
    }

    fn first_idle(&self, core: Core) -> Option<[usize; 2]> {
        (**self).first_idle(core)
    }

    fn counts(&self) -> Report {
        (**self).counts()
    }

    fn coverage(&self) -> Coverage {
        (**self).coverage()
    }

    fn close(&mut self) -> Result<(), Box<Failure>> {
        (**self).close()
    }
}
