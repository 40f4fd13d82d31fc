//! Builds the device that a run asks for, and sends packets through it.

use super::edited::other_options;
use lzwcore_hw::{Config, Design};
use lzwcore_sim::{
    Bench, BenchError, Compiled, Model, Report, Sink, StreamDevice, Traffic, UserVerilog,
    VerilatorError, Waveform,
};
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, Seek};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Simulator {
    #[default]
    Model,
    Verilator,
    Lockstep,
}

#[derive(Debug, thiserror::Error)]
pub enum RunError {
    /// No input can be run on this core.
    #[error("{0}")]
    NoDevice(String),
    #[error(transparent)]
    Bench(#[from] BenchError),
}

/// Each packet's bytes, and its GIF literal width.
pub type Packets<'p, 'a> = &'p mut dyn Iterator<Item = (Box<dyn BufRead + 'a>, u8)>;

/// A waveform file. Of several runs, it keeps the last; a pipe gets the first.
pub struct Recording {
    file: File,
    cycles: RangeInclusive<u64>,
    is_used: AtomicBool,
}

impl Recording {
    pub fn new(file: File, cycles: RangeInclusive<u64>) -> Recording {
        Recording { file, cycles, is_used: false.into() }
    }

    fn next_run(&self) -> io::Result<Option<Waveform>> {
        let mut file = self.file.try_clone()?;
        let is_empty = !self.is_used.swap(true, Ordering::Relaxed)
            || file.set_len(0).and_then(|()| file.rewind()).is_ok();
        Ok(is_empty.then(|| Waveform { file, cycles: self.cycles.clone() }))
    }
}

type Compilation = Result<Arc<Compiled>, String>;

#[derive(Default)]
pub struct Rig<'a> {
    simulator: Simulator,
    traffic: Traffic,
    /// Verilog to run in place of the generated file.
    verilog: Option<&'a UserVerilog>,
    recording: Option<Recording>,
    compiled: Arc<Mutex<HashMap<Config, Compilation>>>,
    /// The last run's model. Resetting it is far cheaper than making another.
    spare: Mutex<Option<Model>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Rig<'a> {
    pub fn new(
        simulator: Simulator,
        traffic: Traffic,
        verilog: Option<&'a UserVerilog>,
        recording: Option<Recording>,
    ) -> Rig<'a> {
        Rig { simulator, traffic, verilog, recording, ..Rig::default() }
    }

    /// The same rig, with null bytes in half of the beats.
    pub fn with_gaps(&self) -> io::Result<Rig<'a>> {
        let copy = |it: &Recording| {
            Ok::<_, io::Error>(Recording::new(it.file.try_clone()?, it.cycles.clone()))
        };
        let (traffic, recording) =
            (Traffic { gaps: 0.5, ..self.traffic }, self.recording.as_ref().map(copy).transpose()?);
        Ok(Rig {
            compiled: self.compiled.clone(),
            ..Rig::new(self.simulator, traffic, self.verilog, recording)
        })
    }

    pub fn compile(&self, config: &Config) -> Compilation {
        let is_traced = self.recording.is_some();
        let build = || match self.verilog {
            None => Compiled::new(config, is_traced).map_err(|error| error.to_string()),
            Some(verilog) => {
                let ports = Design::from(config).ports();
                match other_options(verilog, config) {
                    None => Compiled::from_user(ports, verilog, is_traced)
                        .map_err(|error| error.to_string()),
                    Some(remark) => Err(match verilog.check_ports(&ports) {
                        Err(ports @ VerilatorError::Ports(_)) => format!("{remark}; {ports}"),
                        _ => remark,
                    }),
                }
            }
        };
        locked(&self.compiled).entry(*config).or_insert_with(|| build().map(Arc::new)).clone()
    }

    /// The user's files that have been compiled, with those that they include.
    pub fn sources(&self) -> Vec<PathBuf> {
        locked(&self.compiled)
            .values()
            .flatten()
            .flat_map(|compiled| compiled.sources.clone())
            .collect()
    }

    /// Sends `packets` back to back through a core that has just been reset.
    pub fn run(
        &self,
        config: &Config,
        packets: Packets,
        sink: &mut dyn Sink,
    ) -> Result<Report, RunError> {
        let model = || {
            locked(&self.spare)
                .take()
                .filter(|model| model.config() == config)
                .unwrap_or_else(|| Model::new(config))
        };
        if self.simulator == Simulator::Model {
            let (report, model) = self.drive(model(), config, packets, sink)?;
            *locked(&self.spare) = Some(model);
            return Ok(report);
        }
        let (compiled, seed) =
            (self.compile(config).map_err(RunError::NoDevice)?, self.traffic.seed);
        let waveform = self
            .recording
            .as_ref()
            .map_or(Ok(None), Recording::next_run)
            .map_err(BenchError::Io)?;
        let device = match self.simulator {
            Simulator::Lockstep => compiled
                .beside(model(), seed, waveform)
                .map(|both| Box::new(both) as Box<dyn StreamDevice>),
            _ => compiled.device(seed, waveform).map(|circuit| Box::new(circuit) as _),
        };
        let device = device.map_err(|error| RunError::NoDevice(error.to_string()))?;
        Ok(self.drive(device, config, packets, sink)?.0)
    }

    fn drive<D: StreamDevice>(
        &self,
        device: D,
        config: &Config,
        packets: Packets,
        sink: &mut dyn Sink,
    ) -> Result<(Report, D), BenchError> {
        let mut bench = Bench::new(device, config, self.traffic, sink)?;
        let result = Iterator::try_for_each(&mut &mut *packets, |(bytes, literal_bits)| {
            bench.send(bytes, literal_bits)
        });
        let result = result.and_then(|()| bench.finish());
        let mut device = bench.into_device();
        // After a mismatch too, a waveform that is not whole must be known.
        match (device.close().map_err(BenchError::from), result) {
            (Err(error), result) if error.io_error().is_some() || result.is_ok() => Err(error),
            (_, result) => Ok((result?, device)),
        }
    }
}
