//! A top module as its users meet it: ports, Verilog, and the files that help to integrate it.

mod files;
mod ports;

pub use ports::Port;

use crate::config::{Config, ConfigError};
use crate::kit::Block;
use crate::stream::StreamTop;
use crate::verilog::{self, CircuitError, Memory, ModuleName, Scope};
use files::Sheet;

/// A top module that can be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Design {
    Stream(Config),
}

impl From<&Config> for Design {
    fn from(config: &Config) -> Design {
        Design::Stream(*config)
    }
}

impl Design {
    fn circuit(&self) -> Box<dyn Block> {
        match self {
            Design::Stream(config) => Box::new(StreamTop::new(config)),
        }
    }

    fn kind(&self) -> &'static str {
        match self {
            Design::Stream(config) => config.core.name(),
        }
    }

    /// The command-line options that give it.
    pub fn options(&self) -> String {
        match self {
            Design::Stream(config) => config.options(),
        }
    }

    pub fn default_name(&self) -> ModuleName {
        ModuleName::prefixed(self.kind())
    }

    /// Some tools refuse a module that is named after one of its ports.
    pub fn check_name(&self, name: &ModuleName) -> Result<(), ConfigError> {
        if self.ports().iter().any(|port| port.name == name.to_string()) {
            return Err(ConfigError {
                option: "--name",
                reason: format!("{name} is the name of one of the ports"),
            });
        }
        Ok(())
    }

    /// The one port table, read from the circuit.
    pub fn ports(&self) -> Vec<Port> {
        ports::of(&Scope::of(&*self.circuit()))
    }

    /// The bits in all of its RAMs.
    pub fn memory_bits(&self) -> usize {
        self.memories().iter().map(|memory| memory.depth * memory.width).sum()
    }

    pub fn memories(&self) -> Vec<Memory> {
        Scope::of(&*self.circuit()).memories()
    }

    fn sheet<'a>(&self, name: &'a ModuleName) -> Sheet<'a> {
        Sheet { name, kind: self.kind(), options: self.options(), ports: self.ports() }
    }

    /// One self-contained Verilog-2001 file whose top module is `name`.
    pub fn verilog(&self, name: &ModuleName) -> Result<String, CircuitError> {
        Ok(self
            .sheet(name)
            .verilog(self.memory_bits(), &verilog::modules(&mut *self.circuit(), name)?))
    }

    /// An instance with every port connected, to paste into a design.
    pub fn template(&self, name: &ModuleName) -> String {
        self.sheet(name).template()
    }

    pub fn fusesoc_core(&self, name: &ModuleName) -> String {
        self.sheet(name).fusesoc_core()
    }
}
