//! The cycle-level model of every core, array and accelerator, for your own test bench. It is exact
//! on every port in every cycle.
//!
//! ```
//! use lzwcore::model::Core;
//!
//! let mut core = Core::new("--core encoder --format z --bytes-per-cycle 2")?;
//! let run = core.run(b"TOBEORNOTTOBEORTOBEORNOT")?;
//! assert_eq!((run.output.len(), run.figures.codes), (21, 16));
//!
//! let (mut pins, ready) = (vec![0; core.ports().len()], core.port("s_axis_tready")?);
//! while pins[ready] == 0 {
//!     core.step(&mut pins)?;
//! }
//! assert!(core.verilog("packer")?.contains("module packer ("));
//! # Ok::<(), lzwcore::model::Error>(())
//! ```

pub(crate) mod figures;

pub use figures::{Busy, Figures, LaneCycles, Stalls};

pub use crate::options::{
    Bus, Configuration, CoreChoice as Engines, Duty, HardwareOptions, Keep, Reset, StreamOptions,
    TrafficOptions,
};

use crate::Options;
use crate::check::{self, Conditions, Harness, Setup, Simulator};
use crate::options::{CodecOptions, parse};
use lzwcore_hw::{Design, ModuleName};
use lzwcore_sim::{BusModel, Device, Levels, LinkModel, MOST_PINS, Model, Pins};
use std::io;

/// Why a call fails. Each message names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is invalid: an option, a module's name, a port, or a port's value.
    #[error("{0}")]
    Argument(String),
    /// The input is damaged, or beyond this core.
    #[error("{cause}")]
    #[non_exhaustive]
    Data {
        /// What is wrong with the input.
        cause: String,
        /// The output that came before the fault.
        output: Vec<u8>,
    },
}

fn argument(error: impl std::fmt::Display) -> Error {
    Error::Argument(format!("{error:#}"))
}

/// Reads the options of `lzwcore compress` that concern the stream, such as `--format gif -b 10`.
pub fn codec_options(options: &str) -> Result<Options, Error> {
    parse(options).map(|parsed: CodecOptions| parsed.codec()).map_err(argument)
}

impl std::str::FromStr for Configuration {
    type Err = Error;

    /// Reads options as [`Core::new`] does. They are checked against each other when a core is made.
    fn from_str(options: &str) -> Result<Configuration, Error> {
        parse(options).map_err(argument)
    }
}

/// A port of the Verilog.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// The port's name in the Verilog.
    pub name: String,
    /// The port's width, 1 to 128 bits.
    pub width: usize,
    /// Whether the port is an input.
    pub is_input: bool,
    /// For an output that is valid only while another is high, the index of that other port. In
    /// other cycles the model gives 0, and the Verilog anything.
    pub valid: Option<usize>,
}

/// What [`Core::run`] gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// What `lzwcore simulate -o` writes.
    pub output: Vec<u8>,
    /// What `lzwcore simulate` reports.
    pub figures: Figures,
    /// The options of each core that ran. A compressed file with a magic number chooses its own
    /// decoder, so these may differ from this core's.
    pub ran_on: Vec<String>,
    /// What the host has done with a picture because it is beyond the core, a sentence each.
    pub host_work: Vec<String>,
}

/// A top's model, whose ports are reached by their slots.
trait Stepper: Send + Sync {
    fn slot(&self, name: &str, is_input: bool) -> Option<usize>;
    fn step(&mut self, inputs: &Levels, outputs: &mut Levels);
}

impl<D: Device + Send + Sync> Stepper for D {
    fn slot(&self, name: &str, is_input: bool) -> Option<usize> {
        if is_input { D::Inputs::slot(name) } else { D::Outputs::slot(name) }
    }

    fn step(&mut self, inputs: &Levels, outputs: &mut Levels) {
        self.cycle(&D::Inputs::read_from(inputs)).unwrap_or_default().write_to(outputs);
    }
}

/// The model of one top module.
pub struct Core {
    setup: Setup,
    conditions: Conditions,
    ports: Vec<Port>,
    slots: Vec<usize>,
    /// The slot of the reset, if its port is active low.
    inverted: Option<usize>,
    stepper: Box<dyn Stepper>,
    levels: Box<[Levels; 2]>,
}

impl Core {
    /// Takes the options of `lzwcore simulate` that choose a core and its traffic, with the same
    /// defaults, and `--max-output`. The core starts as one cycle of reset leaves it.
    pub fn new(options: &str) -> Result<Core, Error> {
        Core::with_configuration(&options.parse()?)
    }

    /// Does what [`new`](Core::new) does, with the options as values.
    ///
    /// ```
    /// use lzwcore::model::{Configuration, Core, Engines};
    ///
    /// let mut configuration = Configuration::default();
    /// configuration.hardware.core = Engines::Decoder;
    /// configuration.stream.format = Some(lzwcore::Format::Tiff);
    /// assert_eq!(configuration, "--core decoder --format tiff".parse()?);
    /// assert!(Core::with_configuration(&configuration)?.port("dropped_entries").is_err());
    /// # Ok::<(), lzwcore::model::Error>(())
    /// ```
    pub fn with_configuration(configuration: &Configuration) -> Result<Core, Error> {
        let setup = Setup::new(configuration).map_err(argument)?;
        let stepper: Box<dyn Stepper> = match setup.design() {
            Design::Stream(config) => Box::new(Model::new(&config)),
            Design::Link(config) => Box::new(LinkModel::new(&config)),
            Design::Memory(accelerator) => Box::new(BusModel::new(&accelerator)),
        };
        let all: Vec<_> =
            setup.design().ports().into_iter().filter(|port| !port.is_clock()).collect();
        let port = |own: &lzwcore_hw::Port| Port {
            name: own.name.clone(),
            width: own.width,
            is_input: own.is_input,
            valid: all.iter().position(|other| Some(&other.name) == own.valid.as_ref()),
        };
        let slot = |own: &lzwcore_hw::Port| {
            stepper
                .slot(own.inner_name(), own.is_input)
                .ok_or_else(|| argument(format!("the model lacks `{}`", own.name)))
        };
        let ports = all.iter().map(port).collect();
        let inverted = all.iter().find(|own| own.is_active_low()).map(slot).transpose()?;
        let slots = all.iter().map(slot).collect::<Result<_, _>>()?;
        Ok(Core {
            setup,
            conditions: (&configuration.traffic).into(),
            ports,
            slots,
            inverted,
            stepper,
            levels: Box::new([[0; MOST_PINS]; 2]),
        })
    }

    /// Every port but the clock.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// The index of a port in [`ports`](Core::ports).
    pub fn port(&self, name: &str) -> Result<usize, Error> {
        self.ports
            .iter()
            .position(|port| port.name == name)
            .ok_or_else(|| argument(format!("this core has no port `{}`", name.escape_debug())))
    }

    /// Runs one cycle. `pins` has a value for each of [`ports`](Core::ports). The inputs are read,
    /// the outputs are set to what they show before the clock edge, and then the clock rises. After
    /// an error, the core has not moved.
    pub fn step(&mut self, pins: &mut [u128]) -> Result<(), Error> {
        if pins.len() != self.ports.len() {
            return Err(argument(format!(
                "this core has {} ports, not {}",
                self.ports.len(),
                pins.len()
            )));
        }
        let [inputs, outputs] = &mut *self.levels;
        for ((port, slot), value) in
            self.ports.iter().zip(&self.slots).zip(&*pins).filter(|((port, _), _)| port.is_input)
        {
            if value.unbounded_shr(port.width as u32) != 0 {
                return Err(argument(format!(
                    "{}: {value:#x} does not fit in {} bits",
                    port.name, port.width
                )));
            }
            inputs[*slot] = *value;
        }
        if let Some(slot) = self.inverted {
            inputs[slot] ^= 1;
        }
        self.stepper.step(inputs, outputs);
        for ((_, slot), value) in
            self.ports.iter().zip(&self.slots).zip(pins).filter(|((port, _), _)| !port.is_input)
        {
            *value = outputs[*slot];
        }
        Ok(())
    }

    /// Does with `input` what `lzwcore simulate` does with a file. The run uses a fresh core of the
    /// same kind, so this core's state does not change. An image core takes a picture file: an encoder
    /// gives a whole file of its format, and a decoder the raw pixels.
    pub fn run(&self, input: &[u8]) -> Result<Run, Error> {
        let harness = Harness::new(Simulator::Model, self.conditions, None, None);
        let mut limited = Limited {
            output: Vec::new(),
            limit: self.setup.software.max_output.unwrap_or(u64::MAX),
        };
        let result = if self.setup.takes_pictures() {
            let picture = (&mut io::Cursor::new(input) as _, None);
            check::simulate_picture(&harness, &self.setup, picture, (&|_| {}, 0), &mut limited)
        } else {
            check::simulate(&harness, &self.setup, input, &|_| {}, &mut limited)
        };
        let output = limited.output;
        match result {
            Ok(done) if done.losses.is_empty() => {
                let ran_on = done.ran_on.iter().map(Design::options).collect();
                Ok(Run {
                    output,
                    figures: Figures::new(done.core, &done.report),
                    ran_on,
                    host_work: done.host_work,
                })
            }
            Ok(done) => Err(Error::Data { cause: done.losses.join("; "), output }),
            Err(error) => Err(Error::Data { cause: format!("{error:#}"), output }),
        }
    }

    /// What `lzwcore generate` writes, with the top module `name`, or its usual one if that is empty.
    pub fn verilog(&self, name: &str) -> Result<String, Error> {
        let design = self.setup.design();
        let name: ModuleName = if name.is_empty() {
            design.default_name()
        } else {
            name.parse().map_err(|error| argument(format!("--name: {error}")))?
        };
        design.check_name(&name).map_err(argument)?;
        design.verilog(&name).map_err(argument)
    }
}

impl std::fmt::Debug for Core {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_tuple("Core").field(&self.setup.options()).finish()
    }
}

struct Limited {
    output: Vec<u8>,
    limit: u64,
}

impl io::Write for Limited {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match (self.limit - self.output.len() as u64).min(bytes.len() as u64) {
            0 if !bytes.is_empty() => Err(crate::Error::OutputLimit { limit: self.limit }.into()),
            count => self.output.write(&bytes[..count as usize]),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
