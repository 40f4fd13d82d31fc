//! Sends packets through the device that a run asks for, and shows them to the judge.

use super::bus::ReferenceRun;
use super::circuits::{Circuits, Recording, locked};
use super::codes::words::{Packing, unpacked};
use super::conditions::Conditions;
use super::judge::{Judge, LinkJudge, StreamJudge};
use super::offer::{Offer, Offers};
use super::pacing::Rehearsal;
use super::verdict::RunError;
use lzwcore_files::spool::Spooled;
use lzwcore_hw::{Accelerator, Config, Core, Design};
use lzwcore_sim::bus::{BusDevice, System, Timing};
use lzwcore_sim::{
    Bench, BenchError, BusModel, Device, LinkModel, Model, Rejection, Report, Shape, Sink,
    StreamDevice, Traffic, UserVerilog,
};
use std::io;
use std::sync::{Arc, Mutex};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Simulator {
    #[default]
    Model,
    Verilator,
    Lockstep,
    /// The Verilog, with no claim about its timing.
    DataAlone,
}

#[derive(Default)]
pub struct Harness<'a> {
    pub simulator: Simulator,
    pub conditions: Conditions,
    pub circuits: Arc<Circuits<'a>>,
    /// The last run's model. Resetting it is far cheaper than making another.
    pub(super) spare: Mutex<Option<Model>>,
}

impl<'a> Harness<'a> {
    pub fn new(
        simulator: Simulator,
        conditions: Conditions,
        verilog: Option<&'a UserVerilog>,
        recording: Option<Recording>,
    ) -> Harness<'a> {
        let circuits = Arc::new(Circuits { verilog, recording, ..Circuits::default() });
        Harness { simulator, conditions, circuits, spare: Mutex::default() }
    }

    /// The same harness under other conditions.
    pub fn under(&self, conditions: Conditions) -> Harness<'a> {
        let circuits = self.circuits.clone();
        Harness { simulator: self.simulator, conditions, circuits, spare: Mutex::default() }
    }

    /// The same harness, with no claim about the Verilog's timing.
    pub fn by_data_alone(&self) -> Harness<'a> {
        Harness { simulator: Simulator::DataAlone, ..self.under(self.conditions) }
    }

    pub fn with_stalls(&self, chance: f64) -> Harness<'a> {
        let traffic = Traffic { idle: chance, blocked: chance, ..self.conditions.traffic };
        self.under(Conditions { traffic, ..self.conditions })
    }

    /// What the ports of a user's own design allow, and what it is held to.
    pub fn shape(&self, design: &Design) -> Option<Shape> {
        let is_foreign = self.simulator == Simulator::DataAlone;
        let compiled = is_foreign.then(|| self.circuits.compile(design))?.ok()?;
        let (engine, Conditions { timeout, claims, .. }) = (design.engine(), self.conditions);
        let shape = Shape::of_foreign(&compiled.ports, engine);
        Some(Shape {
            timeout: timeout.unwrap_or(shape.timeout),
            line_rate: engine.guaranteed_bytes_per_cycle().filter(|_| claims.is_line_rate),
            ..shape
        })
    }

    /// Sends `offers` back to back through the engine `config` of a top that has just been reset.
    pub fn run<'o>(
        &self,
        design: &Design,
        config: &Config,
        offers: Offers<'_, 'o>,
        sink: &mut dyn Sink,
    ) -> Result<Report, RunError> {
        let Conditions { is_judged, traffic, claims, .. } = self.conditions;
        if !is_judged && traffic.source.or(traffic.sink).is_some() {
            return self.pace(design, config, offers, sink);
        } else if !is_judged {
            return self.send(design, config, offers, sink);
        }
        let is_foreign = self.simulator == Simulator::DataAlone;
        let judge: &dyn Judge<'o> = if config.is_link {
            &LinkJudge::new(config, traffic.flush_cycles > 0).map_err(BenchError::Io)?
        } else {
            &StreamJudge::new(config, is_foreign.then_some(claims))
        };
        let mut failure = None;
        let mut watched = offers.map_while(|offer| {
            let bytes = judge.watch(offer.bytes, offer.job).map_err(|error| failure = Some(error));
            Some(Offer { bytes: bytes.ok()?, ..offer })
        });
        let result = self.send(design, config, &mut watched, &mut (judge, sink));
        let report = match failure.map_or(result, |error| Err(BenchError::Io(error).into())) {
            Err(RunError::Bench(hang @ BenchError::Hang { .. })) if is_foreign => {
                let cause = judge.verdict().err().map_or(String::new(), |it| format!("; {it}"));
                return Err(RunError::Wrong(format!("{hang}{cause}"), hang.cycle()));
            }
            Err(RunError::Bench(BenchError::Io(error))) => return Err(of_sink(error)),
            other => other?,
        };
        let software_bytes = judge.verdict().map_err(|cause| RunError::Wrong(cause, None))?;
        Ok(Report { software_bytes, ..report })
    }

    /// Keeps the packets, and afterwards finds out on the model whether the core could go on like that.
    fn pace(
        &self,
        design: &Design,
        config: &Config,
        offers: Offers,
        sink: &mut dyn Sink,
    ) -> Result<Report, RunError> {
        let mut spool = Spooled::default();
        let keep = |mut offer: Offer| {
            io::copy(&mut offer.bytes, &mut spool).map(|_| (spool.cut(), offer.job))
        };
        let packets = &offers.map(keep).collect::<io::Result<Vec<_>>>().map_err(BenchError::Io)?;
        let mut again = packets.iter().map(|(bytes, job)| Offer::new(bytes.reader(), *job));
        let report = self.send(design, config, &mut again, sink)?;
        let send = &|traffic, offers: Offers, sink: &mut dyn Sink| {
            let conditions = Conditions { traffic, ..Conditions::default() };
            Harness { conditions, ..Harness::default() }.send(design, config, offers, sink)
        };
        Rehearsal { send, config, packets, traffic: self.conditions.traffic }.complete(report)
    }

    fn send(
        &self,
        design: &Design,
        config: &Config,
        offers: Offers,
        sink: &mut dyn Sink,
    ) -> Result<Report, RunError> {
        let (circuits, power_on) = (&self.circuits, self.conditions.traffic.power_on());
        let own = (config, Shape::of_core(config));
        let spare = || locked(&self.spare).take().filter(|model| model.config() == config);
        let model = || spare().unwrap_or_else(|| Model::new(config));
        let report = match (design, self.simulator) {
            (Design::Memory(accelerator), simulator) => {
                let packets = offers.map(|offer| (offer.bytes, offer.job));
                let jobs = ReferenceRun::new(accelerator, config, packets)?;
                let model = BusModel::new(accelerator);
                if simulator == Simulator::Model {
                    return Ok(self.run_jobs(model, accelerator, &jobs, sink)?);
                }
                let device = circuits.device(design, Some(model), power_on)?;
                self.run_jobs(device, accelerator, &jobs, sink)?
            }
            (Design::Link(_), Simulator::Model) => {
                self.drive(LinkModel::new(config), own, offers, sink)?.0
            }
            // Only a link's model has its counts, so that runs beside its Verilog.
            (Design::Link(_), _) => {
                let device = circuits.device(design, Some(LinkModel::new(config)), power_on)?;
                self.drive(device, own, offers, sink)?.0
            }
            (Design::Stream(_), Simulator::Model) => {
                let (report, model) = self.drive(model(), own, offers, sink)?;
                *locked(&self.spare) = Some(model);
                report
            }
            (Design::Stream(_), simulator) => {
                let model = (simulator == Simulator::Lockstep).then(model);
                let device = circuits.device(design, model, power_on)?;
                let shape = self.shape(design).unwrap_or(own.1);
                match shape.word_bits(config.core) {
                    Some(bits) => self.drive_words(device, (config, shape), bits, offers, sink)?,
                    None => self.drive(device, (config, shape), offers, sink)?.0,
                }
            }
        };
        Ok(report)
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
        (config, shape): (&Config, Shape),
        offers: Offers,
        sink: &mut dyn Sink,
    ) -> Result<(Report, D), BenchError> {
        let mut offers = offers.peekable();
        let mut bench = Bench::before_reset(device, config, shape, self.conditions.traffic, sink);
        let result =
            bench.start(offers.peek().map_or(8.into(), |first| first.job)).and_then(|()| {
                offers.try_for_each(|Offer { bytes, job, is_abandoned }| match is_abandoned {
                    true => bench.abandon(bytes, job).map(drop),
                    false => bench.send(bytes, job),
                })?;
                bench.finish()
            });
        let mut device = bench.into_device();
        Ok((close(&mut device, result)?, device))
    }

    /// Drives a design whose coded side has `bits` and carries one code a beat. The report counts the codes' bytes.
    fn drive_words(
        &self,
        device: impl StreamDevice,
        (config, shape): (&Config, Shape),
        bits: usize,
        offers: Offers,
        sink: &mut dyn Sink,
    ) -> Result<Report, RunError> {
        let width = config.max_bits as u32;
        if bits < config.max_bits {
            return Err(RunError::NoDevice(format!(
                "the coded side has {bits} bits and no tkeep, so it cannot carry the codes of --max-bits {width}"
            )));
        }
        let packed = |bytes: u64| (bytes / 2 * u64::from(width)).div_ceil(8);
        Ok(if config.core == Core::Encoder {
            let report =
                self.drive(device, (config, shape), offers, &mut Packing::new(sink, width))?.0;
            Report { output_bytes: packed(report.output_bytes), ..report }
        } else {
            let mut words = offers.map(|it| Offer { bytes: unpacked(it.bytes, width), ..it });
            let report = self.drive(device, (config, shape), &mut words, sink)?.0;
            Report { input_bytes: packed(report.input_bytes), ..report }
        })
    }
}

/// An error that a memory top's sink gave, which may be the judge's.
fn of_sink(error: io::Error) -> RunError {
    match error.downcast() {
        Ok(Rejection(cause)) => RunError::Wrong(cause, None),
        Err(other) => BenchError::Io(other).into(),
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
