//! Compiles each design once, and makes devices of it, which may record their ports.

use super::edited::other_options;
use super::vectors::{Recorder, Vectors};
use super::verdict::RunError;
use lzwcore_hw::Design;
use lzwcore_sim::{BenchError, Compiled, Device, PowerOn, UserVerilog, VerilatorError, Waveform};
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Seek};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

pub const WRAPPER_HINT: &str =
    ". To check a wrapper or another design by its data alone, add --top MODULE";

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
pub struct Circuits<'a> {
    /// Verilog to run in place of the generated file.
    pub verilog: Option<&'a UserVerilog>,
    pub recording: Option<Recording>,
    /// Where to write down the model's ports, in place of running any Verilog.
    pub vectors: Option<Vectors>,
    pub(super) compiled: Mutex<HashMap<Option<Design>, Arc<OnceLock<Compilation>>>>,
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Circuits<'_> {
    pub fn compile(&self, design: &Design) -> Compilation {
        let is_traced = self.recording.is_some();
        let build = || match self.verilog {
            None => Compiled::new(*design, is_traced).map_err(|error| error.to_string()),
            Some(verilog) => {
                let ports = design.ports();
                let hint = if matches!(design, Design::Stream(_)) { WRAPPER_HINT } else { "" };
                let describe = |error| match error {
                    VerilatorError::Ports(_) => format!("{error}{hint}"),
                    _ => error.to_string(),
                };
                match other_options(verilog, design).filter(|_| verilog.top.is_none()) {
                    None => Compiled::from_user(ports, verilog, is_traced).map_err(describe),
                    Some(remark) => Err(match verilog.check_ports(&ports) {
                        Err(ports @ VerilatorError::Ports(_)) => {
                            format!("{remark}; {}", describe(ports))
                        }
                        _ => remark,
                    }),
                }
            }
        };
        // A user's own design is the same whatever it is checked as.
        let is_own_design = self.verilog.is_some_and(|verilog| verilog.top.is_some());
        let key = (!is_own_design).then_some(*design);
        // Other designs need not wait for this one.
        let slot = locked(&self.compiled).entry(key).or_default().clone();
        slot.get_or_init(|| build().map(Arc::new)).clone()
    }

    /// The user's files that have been compiled, with those that they include.
    pub fn sources(&self) -> Vec<PathBuf> {
        locked(&self.compiled)
            .values()
            .filter_map(|slot| slot.get()?.as_ref().ok())
            .flat_map(|compiled| compiled.sources.clone())
            .collect()
    }

    /// The Verilog, in lock step with `model` if there is one.
    pub fn device<M: Device + 'static>(
        &self,
        design: &Design,
        model: Option<M>,
        power_on: PowerOn,
    ) -> Result<Box<dyn Device<Inputs = M::Inputs, Outputs = M::Outputs>>, RunError> {
        let model = match (&self.vectors, model) {
            (Some(vectors), Some(model)) => {
                return Ok(Box::new(Recorder::new(model, design.ports(), vectors.clone())));
            }
            (_, model) => model,
        };
        let compiled = self.compile(design).map_err(RunError::NoDevice)?;
        let waveform = self.recording.as_ref().map_or(Ok(None), Recording::next_run);
        let waveform = waveform.map_err(BenchError::Io)?;
        let device = match model {
            Some(model) => compiled.beside(model, power_on, waveform).map(|it| Box::new(it) as _),
            None => compiled.device(power_on, waveform).map(|circuit| Box::new(circuit) as _),
        };
        device.map_err(|error| RunError::NoDevice(error.to_string()))
    }
}
