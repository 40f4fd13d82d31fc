//! Builds the device that a run asks for, and sends packets through it.

use anyhow::Result;
use lzwcore_hw::Config;
use lzwcore_sim::{Bench, Compiled, Device, Lockstep, Model, Report, Sink, Traffic};
use std::collections::HashMap;
use std::io::{self, BufRead};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    #[default]
    Model,
    Verilator,
    Lockstep,
}

/// A packet's bytes, and its GIF literal width.
pub type Packet<'a> = io::Result<(Box<dyn BufRead + 'a>, u8)>;

#[derive(Default)]
pub struct Rig {
    pub engine: Engine,
    pub traffic: Traffic,
    /// Verilog to run in place of the generated file.
    pub verilog: Option<String>,
    pub waveform: Option<PathBuf>,
    pub compiled: Mutex<HashMap<Config, Arc<Compiled>>>,
}

impl Rig {
    pub fn compile(&self, config: &Config) -> Result<Arc<Compiled>> {
        let mut known = self.compiled.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(compiled) = known.get(config) {
            return Ok(compiled.clone());
        }
        let compiled = Arc::new(match &self.verilog {
            Some(verilog) => Compiled::from_verilog(config, verilog, self.waveform.as_deref())?,
            None => Compiled::new(config, self.waveform.as_deref())?,
        });
        known.insert(*config, compiled.clone());
        Ok(compiled)
    }

    /// Sends `packets` back to back through a core that has just been reset.
    pub fn run<'a>(
        &self,
        config: &Config,
        packets: impl Iterator<Item = Packet<'a>>,
        sink: &mut dyn Sink,
    ) -> Result<Report> {
        if self.engine == Engine::Model {
            return self.drive(Model::new(config), config, packets, sink);
        }
        let circuit = self.compile(config)?.device(self.traffic.seed)?;
        let device: Box<dyn Device> = match self.engine {
            Engine::Lockstep => Box::new(Lockstep::new(config, circuit)),
            _ => Box::new(circuit),
        };
        self.drive(device, config, packets, sink)
    }

    fn drive<'a>(
        &self,
        device: impl Device,
        config: &Config,
        packets: impl Iterator<Item = Packet<'a>>,
        sink: &mut dyn Sink,
    ) -> Result<Report> {
        let mut bench = Bench::new(device, config, self.traffic, sink)?;
        for packet in packets {
            let (bytes, literal_bits) = packet?;
            bench.send(bytes, literal_bits)?;
        }
        Ok(bench.finish()?)
    }
}
