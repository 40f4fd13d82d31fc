//! Builds the device that a run asks for, and sends packets through it.

use super::bus::ReferenceRun;
use super::edited::other_options;
use super::judge::Judge;
use super::link_judge::LinkJudge;
use super::vectors::{Recorder, Vectors};
use crate::options::TrafficOptions;
use lzwcore_hw::{Accelerator, Config, Design};
use lzwcore_sim::bus::{BusDevice, System, Timing};
use lzwcore_sim::{
    Bench, BenchError, BusModel, Compiled, DataBench, Device, Job, LinkModel, Model, Report, Shape,
    Sink, StreamDevice, Traffic, UserVerilog, VerilatorError, Waveform,
};
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, Seek};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Simulator {
    #[default]
    Model,
    Verilator,
    Lockstep,
    /// The Verilog, with no claim about its timing.
    DataAlone,
}

#[derive(Debug, thiserror::Error)]
pub enum RunError {
    /// No input can be run on this core.
    #[error("{0}")]
    NoDevice(String),
    /// The judge has found the core wrong, perhaps from a known cycle on.
    #[error("{0}")]
    Wrong(String, Option<u64>),
    #[error(transparent)]
    Bench(#[from] BenchError),
}

/// Each packet's bytes, and its options.
pub type Packets<'p, 'a> = &'p mut dyn Iterator<Item = (Box<dyn BufRead + 'a>, Job)>;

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

/// What a device meets at its ports.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conditions {
    pub traffic: Traffic,
    /// The memory's latency. It and `one_burst` apply only to a memory top.
    pub latency: u32,
    pub one_burst: bool,
    /// Software judges each packet, and a memory top also runs each job with other capacities.
    pub is_judged: bool,
    /// How many cycles nothing may move in a user's own design.
    pub timeout: Option<u64>,
    /// How a file is cut into a link's records.
    pub at_lines: bool,
    pub record_bytes: Option<usize>,
}

impl From<&TrafficOptions> for Conditions {
    fn from(options: &TrafficOptions) -> Conditions {
        const USUAL_LATENCY: u32 = 20;
        Conditions {
            traffic: Traffic {
                source: options.source,
                sink: options.sink,
                flush_cycles: options.flush_cycles.unwrap_or(0),
                gaps: 0.0,
                ..Traffic::stalling(options.stall, options.seed)
            },
            latency: options.latency.unwrap_or(USUAL_LATENCY),
            one_burst: options.one_burst,
            is_judged: false,
            timeout: None,
            at_lines: options.lines,
            record_bytes: options.record,
        }
    }
}

pub const WRAPPER_HINT: &str =
    ". To check a wrapper or another design by its data alone, add --top MODULE";

type Compilation = Result<Arc<Compiled>, String>;

#[derive(Default)]
pub struct Harness<'a> {
    pub simulator: Simulator,
    pub conditions: Conditions,
    /// Verilog to run in place of the generated file.
    verilog: Option<&'a UserVerilog>,
    recording: Option<Recording>,
    compiled: Arc<Mutex<HashMap<Design, Arc<OnceLock<Compilation>>>>>,
    /// Where to write down the model's ports, in place of running any Verilog.
    vectors: Option<Vectors>,
    /// The last run's model. Resetting it is far cheaper than making another.
    spare: Mutex<Option<Model>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Harness<'a> {
    pub fn new(
        simulator: Simulator,
        conditions: Conditions,
        verilog: Option<&'a UserVerilog>,
        recording: Option<Recording>,
    ) -> Harness<'a> {
        Harness { simulator, conditions, verilog, recording, ..Harness::default() }
    }

    /// A harness that runs only the model, and writes down its ports.
    pub fn recording_to(vectors: Vectors, conditions: Conditions) -> Harness<'a> {
        Harness {
            vectors: Some(vectors),
            ..Harness::new(Simulator::Lockstep, conditions, None, None)
        }
    }

    /// The same harness, with no claim about the Verilog's timing.
    pub fn by_data_alone(&self) -> io::Result<Harness<'a>> {
        Ok(Harness { simulator: Simulator::DataAlone, ..self.under(self.conditions)? })
    }

    /// The same harness under other conditions.
    pub fn under(&self, conditions: Conditions) -> io::Result<Harness<'a>> {
        let copy = |it: &Recording| {
            Ok::<_, io::Error>(Recording::new(it.file.try_clone()?, it.cycles.clone()))
        };
        let recording = self.recording.as_ref().map(copy).transpose()?;
        Ok(Harness {
            compiled: self.compiled.clone(),
            ..Harness::new(self.simulator, conditions, self.verilog, recording)
        })
    }

    pub fn with_stalls(&self, chance: f64) -> io::Result<Harness<'a>> {
        let traffic = Traffic { idle: chance, blocked: chance, ..self.conditions.traffic };
        self.under(Conditions { traffic, ..self.conditions })
    }

    pub fn with_gaps(&self) -> io::Result<Harness<'a>> {
        let traffic = Traffic { gaps: self.conditions.traffic.idle, ..self.conditions.traffic };
        self.under(Conditions { traffic, ..self.conditions })
    }

    /// The same harness, with a memory that hands out jobs faster than the engines finish them.
    pub fn with_prompt_memory(&self) -> io::Result<Harness<'a>> {
        let traffic = self.conditions.traffic;
        let traffic = Traffic { idle: traffic.idle.min(0.5), ..traffic };
        self.under(Conditions { traffic, latency: 0, one_burst: false, ..self.conditions })
    }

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
        // Other designs need not wait for this one.
        let slot = locked(&self.compiled).entry(*design).or_default().clone();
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

    /// Sends `packets` back to back through the engine `config` of a top that has just been reset.
    pub fn run(
        &self,
        design: &Design,
        config: &Config,
        packets: Packets,
        sink: &mut dyn Sink,
    ) -> Result<Report, RunError> {
        if !self.conditions.is_judged {
            return self.send(design, config, packets, sink);
        }
        if config.is_link {
            let judge = LinkJudge::new(config, self.conditions.traffic.flush_cycles > 0)
                .map_err(BenchError::Io)?;
            let mut watched = packets.map(|(bytes, job)| (judge.watch(bytes, job), job));
            let report = self.send(design, config, &mut watched, &mut (&judge, sink))?;
            return judge
                .verdict(report.dropped_entries == 0)
                .map(|()| report)
                .map_err(|cause| RunError::Wrong(cause, None));
        }
        let judge = Judge::new(config, self.simulator == Simulator::DataAlone);
        let mut watched = packets.map(|(bytes, job)| (judge.watch(bytes, job), job));
        let report = match self.send(design, config, &mut watched, &mut (&judge, sink)) {
            Err(RunError::Bench(hang @ BenchError::Hang { .. }))
                if self.simulator == Simulator::DataAlone =>
            {
                let cause = [Some(hang.to_string()), judge.of_open_packet()].into_iter().flatten();
                return Err(RunError::Wrong(cause.collect::<Vec<_>>().join("; "), hang.cycle()));
            }
            other => Report { software_bytes: judge.software_bytes(), ..other? },
        };
        judge
            .verdict(report.dropped_entries == 0)
            .map(|()| report)
            .map_err(|cause| RunError::Wrong(cause, None))
    }

    fn send(
        &self,
        design: &Design,
        config: &Config,
        packets: Packets,
        sink: &mut dyn Sink,
    ) -> Result<Report, RunError> {
        let seed = self.conditions.traffic.seed;
        if let Design::Memory(accelerator) = design {
            let reference_run = ReferenceRun::new(accelerator, config, packets)?;
            let model = BusModel::new(accelerator);
            return Ok(match self.simulator {
                Simulator::Model => self.run_jobs(model, accelerator, &reference_run, sink),
                _ => self.run_jobs(
                    self.circuit(design, Some(model), seed)?,
                    accelerator,
                    &reference_run,
                    sink,
                ),
            }?);
        }
        if self.simulator == Simulator::DataAlone || config.is_link {
            let Conditions { traffic, timeout, .. } = self.conditions;
            // Only a link's model has its counts.
            let model = config.is_link.then(|| LinkModel::new(config));
            let device = match (self.simulator, model) {
                (Simulator::Model, Some(model)) => Box::new(model),
                (_, model) => self.circuit(design, model, seed)?,
            };
            let shape = self.shape(design).unwrap_or_else(|| Shape::of(&design.ports()));
            let mut bench = DataBench::new(device, config, shape, traffic, timeout, sink);
            let result = bench.run(packets);
            return Ok(close(&mut bench.device, result)?);
        }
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
        let device =
            self.circuit(design, (self.simulator == Simulator::Lockstep).then(model), seed)?;
        Ok(self.drive(device, config, packets, sink)?.0)
    }

    /// What the ports of a user's own design allow.
    pub fn shape(&self, design: &Design) -> Option<Shape> {
        let compiled = (self.simulator == Simulator::DataAlone).then(|| self.compile(design))?;
        Some(Shape::of(&compiled.ok()?.ports))
    }

    fn waveform(&self) -> Result<Option<Waveform>, BenchError> {
        Ok(self.recording.as_ref().map_or(Ok(None), Recording::next_run)?)
    }

    /// The Verilog, in lock step with `model` if there is one.
    pub fn circuit<M: Device + 'static>(
        &self,
        design: &Design,
        model: Option<M>,
        seed: u64,
    ) -> Result<Box<dyn Device<Inputs = M::Inputs, Outputs = M::Outputs>>, RunError> {
        let model = match (&self.vectors, model) {
            (Some(vectors), Some(model)) => {
                return Ok(Box::new(Recorder::new(model, design.ports(), vectors.clone())));
            }
            (_, model) => model,
        };
        let compiled = self.compile(design).map_err(RunError::NoDevice)?;
        let waveform = self.waveform()?;
        let device = match model {
            Some(model) => compiled.beside(model, seed, waveform).map(|both| Box::new(both) as _),
            None => compiled.device(seed, waveform).map(|circuit| Box::new(circuit) as _),
        };
        device.map_err(|error| RunError::NoDevice(error.to_string()))
    }

    fn run_jobs(
        &self,
        device: impl BusDevice,
        accelerator: &Accelerator,
        reference_run: &ReferenceRun,
        sink: &mut dyn Sink,
    ) -> Result<Report, BenchError> {
        let Conditions { traffic, latency, one_burst, is_judged, .. } = self.conditions;
        let timing =
            Timing { latency, stall: traffic.idle, write_delay: 0, one_burst, seed: traffic.seed };
        let mut system = System::new(device, accelerator, timing)?;
        let result = reference_run.perform(&mut system, is_judged, sink);
        close(&mut system.device, result)
    }

    fn drive<D: StreamDevice>(
        &self,
        device: D,
        config: &Config,
        packets: Packets,
        sink: &mut dyn Sink,
    ) -> Result<(Report, D), BenchError> {
        let mut bench = Bench::new(device, config, self.conditions.traffic, sink)?;
        let result =
            Iterator::try_for_each(&mut &mut *packets, |(bytes, job)| bench.send(bytes, job));
        let result = result.and_then(|()| bench.finish());
        let mut device = bench.into_device();
        Ok((close(&mut device, result)?, device))
    }
}

/// After a mismatch too, a waveform that is not whole must be known.
fn close(
    device: &mut impl Device,
    result: Result<Report, BenchError>,
) -> Result<Report, BenchError> {
    match (device.close().map_err(BenchError::from), result) {
        (Err(error), result) if error.io_error().is_some() || result.is_ok() => Err(error),
        (_, result) => result,
    }
}
