//! A top module as its users meet it: ports, Verilog, and the files that help to integrate it.

mod files;
mod ports;
pub mod register_files;
pub mod seal;
mod top_header;

pub use ports::Port;

use crate::config::Accelerator;
use crate::config::{Bus, Config, ConfigError, CoreChoice, Guarantee, Reset, Settings};
use crate::kit::Block;
use crate::link::LinkTop;
use crate::memory::MemoryTop;
use crate::stream::StreamTop;
use crate::verilog::{self, CircuitError, Memory, ModuleName, Scope};
use files::Datasheet;

/// A top module that can be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Design {
    Stream(Config),
    Memory(Accelerator),
    Link(Config),
}

impl From<&Config> for Design {
    fn from(config: &Config) -> Design {
        if config.is_link { Design::Link(*config) } else { Design::Stream(*config) }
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
            Design::Stream(config) | Design::Link(config) => config,
            Design::Memory(accelerator) => accelerator.first_engine(),
        }
    }

    pub fn new(settings: &Settings) -> Result<Design, ConfigError> {
        let engine = settings.build()?;
        if settings.bus == Bus::Axi && engine.is_link {
            let reason = "has a stream on each side; leave --bus axi out".into();
            return Err(ConfigError { option: "--link".into(), reason });
        } else if settings.bus == Bus::Axi {
            return Accelerator::new(engine, *settings).map(Design::Memory);
        }
        let both = (settings.core == CoreChoice::Both).then(|| "--core both".into());
        let given = Accelerator::given_in(settings).into_iter();
        let given = given.map(|text| text.split(' ').take(1).collect());
        match both.into_iter().chain(given).next() {
            Some(option) => Err(ConfigError { option, reason: "needs --bus axi".into() }),
            None => Ok(Design::from(&engine)),
        }
    }

    /// The request that gives this design, for making one like it.
    pub fn settings(&self) -> Settings {
        match self {
            Design::Stream(config) | Design::Link(config) => config.settings(),
            Design::Memory(accelerator) => accelerator.settings(),
        }
    }

    pub fn guarantee(&self) -> Guarantee {
        match self {
            Design::Stream(config) | Design::Link(config) => config.guarantee(),
            Design::Memory(_) => Guarantee::PreventedBy("--bus axi leaves the rate to the memory"),
        }
    }

    pub fn is_reset_low(&self) -> bool {
        self.engine().reset == Reset::Low
    }

    /// Whether the two differ only in options that make no difference to the Verilog.
    pub fn has_same_circuit(&self, other: &Design) -> bool {
        match (self, other) {
            (
                Design::Stream(own) | Design::Link(own),
                Design::Stream(other) | Design::Link(other),
            ) => own.canonical() == other.canonical(),
            (Design::Memory(own), Design::Memory(other)) => own.canonical() == other.canonical(),
            _ => false,
        }
    }

    fn circuit(&self) -> Box<dyn Block> {
        match self {
            Design::Stream(config) => Box::new(StreamTop::new(config)),
            Design::Link(config) => Box::new(LinkTop::new(config)),
            Design::Memory(accelerator) => Box::new(MemoryTop::new(accelerator)),
        }
    }

    fn kind(&self) -> &'static str {
        match self {
            Design::Stream(config) => config.core.name(),
            Design::Memory(_) => "accelerator",
            Design::Link(_) => "link",
        }
    }

    /// The command-line options that give this design.
    pub fn options(&self) -> String {
        self.settings().to_string()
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
                option: "--name".into(),
                reason: format!("{name} is the name of one of the ports"),
            });
        }
        Ok(())
    }

    /// The one port table, read from the circuit.
    pub fn ports(&self) -> Vec<Port> {
        ports::of(&Scope::of(&*self.circuit()), self.is_reset_low())
    }

    /// The bits in all of its RAMs.
    pub fn memory_bits(&self) -> usize {
        self.memories().iter().map(|memory| memory.depth * memory.width).sum()
    }

    pub fn memories(&self) -> Vec<Memory> {
        Scope::of(&*self.circuit()).memories()
    }

    fn datasheet<'a>(&self, name: &'a ModuleName, has_external_rams: bool) -> Datasheet<'a> {
        Datasheet {
            name,
            kind: self.kind(),
            options: self.options(),
            guarantee: self.guarantee(),
            ports: self.ports(),
            has_external_rams,
        }
    }

    /// One self-contained Verilog-2001 file whose top module is `name`.
    pub fn verilog(&self, name: &ModuleName) -> Result<String, CircuitError> {
        Ok(seal::sealed(".v", &self.sources(&self.datasheet(name, false))?.0))
    }

    /// The core's Verilog, and that of its RAMs if they are apart.
    fn sources(&self, datasheet: &Datasheet) -> Result<(String, Option<String>), CircuitError> {
        let name = datasheet.name;
        let header = top_header::verilog(self, &datasheet.ports);
        let engines = match self {
            Design::Stream(config) | Design::Link(config) => std::slice::from_ref(config),
            Design::Memory(accelerator) => accelerator.engines(),
        };
        let modules = verilog::modules(&mut *self.circuit(), name, Some(&header))?;
        let rams: Vec<String> = self.memories().iter().map(|memory| memory.module(name)).collect();
        let text = |of_rams: bool| -> String {
            let is_apart = |module| datasheet.has_external_rams && rams.contains(module);
            let chosen = modules.iter().filter(|(module, _)| is_apart(module) == of_rams);
            chosen.map(|(_, text)| format!("\n{text}")).collect()
        };
        let core = datasheet.verilog(self.memory_bits(), engines, &text(false));
        Ok((core, datasheet.has_external_rams.then(|| datasheet.rams(&text(true)))))
    }

    /// The Verilog and the files that help to integrate it, each with what follows `name` in its own name. No
    /// template ends in `.v`, so that `*.v` picks up only what compiles.
    pub fn files(
        &self,
        name: &ModuleName,
        has_external_rams: bool,
    ) -> Result<Vec<(&'static str, String)>, CircuitError> {
        let datasheet = self.datasheet(name, has_external_rams);
        let (core, rams) = self.sources(&datasheet)?;
        let mut files =
            vec![(".v", core), (".core", datasheet.fusesoc_core()), (".veo", datasheet.template())];
        files.extend(rams.map(|text| ("_rams.v", text)));
        files.extend([(".vho", datasheet.vhdl_component()), ("_ooc.xdc", datasheet.constraints())]);
        Ok(files)
    }
}
