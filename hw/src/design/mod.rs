//! A top module as its users meet it: ports, Verilog, and the files that help to integrate it.

mod files;
mod ports;
pub mod register_files;
mod top_header;

pub use ports::Port;

use crate::config::{Config, ConfigError};
use crate::kit::Block;
use crate::memory::MemoryTop;
use crate::memory::accelerator::Accelerator;
use crate::stream::StreamTop;
use crate::verilog::{self, CircuitError, Memory, ModuleName, Scope};
use files::Datasheet;

/// A top module that can be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Design {
    Stream(Config),
    Memory(Accelerator),
}

impl From<&Config> for Design {
    fn from(config: &Config) -> Design {
        Design::Stream(*config)
    }
}

impl From<&Accelerator> for Design {
    fn from(accelerator: &Accelerator) -> Design {
        Design::Memory(*accelerator)
    }
}

impl Design {
    /// The design's engine. With `--core both` it is the encoder.
    pub fn engine(&self) -> &Config {
        match self {
            Design::Stream(config) => config,
            Design::Memory(accelerator) => accelerator.first_engine(),
        }
    }

    /// The same top round another engine.
    pub fn with_engine(&self, config: &Config) -> Result<Design, ConfigError> {
        let Design::Memory(own) = self else { return Ok(config.into()) };
        Accelerator::new(*config, own.settings()).map(Design::Memory)
    }

    /// Whether the two differ only in options that make no difference to the Verilog.
    pub fn has_same_circuit(&self, other: &Design) -> bool {
        match (self, other) {
            (Design::Stream(own), Design::Stream(other)) => own.canonical() == other.canonical(),
            (Design::Memory(own), Design::Memory(other)) => own.canonical() == other.canonical(),
            _ => false,
        }
    }

    fn circuit(&self) -> Box<dyn Block> {
        match self {
            Design::Stream(config) => Box::new(StreamTop::new(config)),
            Design::Memory(accelerator) => Box::new(MemoryTop::new(accelerator)),
        }
    }

    fn kind(&self) -> &'static str {
        match self {
            Design::Stream(config) => config.core.name(),
            Design::Memory(_) => "accelerator",
        }
    }

    /// The command-line options that give this design.
    pub fn options(&self) -> String {
        match self {
            Design::Stream(config) => config.options(),
            Design::Memory(accelerator) => accelerator.options(),
        }
    }

    pub fn default_name(&self) -> ModuleName {
        ModuleName::prefixed(self.kind())
    }

    /// Some tools refuse a module that is named after one of its ports.
    pub fn check_name(&self, name: &ModuleName) -> Result<(), ConfigError> {
        if self
            .ports()
            .iter()
            .any(|port| [port.name.as_str(), port.inner_name()].contains(&&*name.to_string()))
        {
            return Err(ConfigError {
                option: "--name",
                reason: format!("{name} is the name of one of the ports"),
            });
        }
        Ok(())
    }

    /// The one port table, read from the circuit.
    pub fn ports(&self) -> Vec<Port> {
        ports::of(&Scope::of(&*self.circuit()), self.engine().is_reset_low)
    }

    /// The bits in all of its RAMs.
    pub fn memory_bits(&self) -> usize {
        self.memories().iter().map(|memory| memory.depth * memory.width).sum()
    }

    pub fn memories(&self) -> Vec<Memory> {
        Scope::of(&*self.circuit()).memories()
    }

    fn datasheet<'a>(&self, name: &'a ModuleName) -> Datasheet<'a> {
        Datasheet { name, kind: self.kind(), options: self.options(), ports: self.ports() }
    }

    /// One self-contained Verilog-2001 file whose top module is `name`.
    pub fn verilog(&self, name: &ModuleName) -> Result<String, CircuitError> {
        let datasheet = self.datasheet(name);
        let header = top_header::verilog(self, &datasheet.ports);
        let modules = verilog::modules(&mut *self.circuit(), name, Some(&header))?;
        Ok(datasheet.verilog(self.memory_bits(), &modules))
    }

    /// An instance with every port connected, to paste into a design.
    pub fn template(&self, name: &ModuleName) -> String {
        self.datasheet(name).template()
    }

    pub fn fusesoc_core(&self, name: &ModuleName) -> String {
        self.datasheet(name).fusesoc_core()
    }
}
