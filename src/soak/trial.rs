//! One case: all that is needed to run it again.

use super::tally::Tally;
use crate::check::judge::judge;
use crate::check::{Conditions, Harness, RunError, Setup, Simulator, Verdict};
use anyhow::Result;
use lzwcore_hw::link::FLUSH_BITS;
use lzwcore_hw::{Accelerator, Core, Design};
use lzwcore_sim::bus::{System, Task, Timing};
use lzwcore_sim::{
    Bench, BenchError, BusModel, Coverage, Geometry, Job, Model, Packet, StreamDevice, Traffic,
};
use serde::{Deserialize, Serialize};
use std::io::BufRead;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Input {
    pub decodes: bool,
    pub literal_bits: u8,
    /// A stream top is reset in place of its last beat.
    pub is_abandoned: bool,
    /// A link gets the packet with `s_axis_tuser`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_marked: bool,
    pub bytes: Vec<u8>,
    /// The values of `row_bytes`, `pixel_bytes`, `sample_bytes` and `big_endian`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub geometry: Option<(u32, u8, u8, bool)>,
}

impl Input {
    pub fn job(&self) -> Job {
        let (row_bytes, pixel_bytes, sample_bytes, big_endian) = self.geometry.unwrap_or_default();
        Job::from(self.literal_bits).with_geometry(Geometry {
            row_bytes,
            pixel_bytes,
            sample_bytes,
            big_endian,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Trial {
    pub options: String,
    /// The seed of the traffic, and of the Verilog's state before reset.
    pub seed: u32,
    /// The chances of `Traffic`. On a bus, `idle` is that of a pause on each channel.
    pub idle: f64,
    pub blocked: f64,
    pub gaps: f64,
    pub latency: u32,
    pub write_delay: u32,
    pub one_burst: bool,
    /// The level of a link's port.
    #[serde(default)]
    pub flush_cycles: u32,
    /// How many batches of jobs a memory top makes of the inputs.
    pub rounds: u32,
    pub inputs: Vec<Input>,
}

/// An input, and what a core has made of it.
type Exchange<'a> = (&'a Input, Packet);

impl Trial {
    /// A file may have been edited.
    pub fn check(&self, setup: &Setup) -> Result<()> {
        anyhow::ensure!(
            [self.idle, self.blocked, self.gaps]
                .iter()
                .all(|chance| (0.0..=0.999).contains(chance)),
            "a chance must be 0 to 0.999"
        );
        anyhow::ensure!(self.flush_cycles >> FLUSH_BITS == 0, "flush_cycles must fit its port");
        let suits = |input: &Input| {
            let has_engine = setup
                .directions()
                .iter()
                .any(|own| (own.config.core == Core::Decoder) == input.decodes);
            let fits_ports = |(row, pixel, sample, _): (u32, u8, u8, bool)| {
                setup.config.has_predictor() && row < 1 << 24 && pixel < 16 && sample < 8
            };
            has_engine
                && !(setup.config.is_link && input.bytes.is_empty())
                && input.geometry.is_none_or(fits_ports)
                && (input.literal_bits == 8
                    || (input.literal_bits < 16 && setup.config.literal_port_bits() > 0))
        };
        anyhow::ensure!(self.inputs.iter().all(suits), "an input does not suit `{}`", self.options);
        Ok(())
    }

    pub(super) fn traffic(&self) -> Traffic {
        Traffic {
            blocked: self.blocked,
            gaps: self.gaps,
            flush_cycles: self.flush_cycles,
            ..Traffic::stalling(self.idle, self.seed.into())
        }
    }

    /// The cause, if the core is wrong. An error means that it could not be checked.
    pub fn run(
        &self,
        harness: &Harness,
        setup: &Setup,
        tally: &mut Tally,
    ) -> Result<Option<String>> {
        let design = setup.design();
        let seed = self.seed.into();
        let result = match design {
            _ if harness.simulator == Simulator::DataAlone => {
                return self.by_data(harness, setup, tally);
            }
            Design::Link(_) => return self.by_data(harness, setup, tally),
            Design::Stream(config) => {
                let device = harness.circuit(&design, Some(Model::new(&config)), seed)?;
                self.stream(device, setup, self.traffic(), tally).map(|(_, cycles)| cycles)
            }
            Design::Memory(accelerator) => self.jobs(
                harness.circuit(&design, Some(BusModel::new(&accelerator)), seed)?,
                setup,
                &accelerator,
                tally,
            ),
        };
        match result {
            Ok(cycles) => {
                tally.note_trial(cycles);
                Ok(None)
            }
            Err(error) if error.cycle().is_some() => Ok(Some(error.to_string())),
            Err(error) => Err(RunError::from(error).into()),
        }
    }

    /// Shrinking must not turn a case into bad input, on which a user's own design may do anything.
    fn check_sound(&self, harness: &Harness, setup: &Setup) -> Result<()> {
        let (design, config) = (setup.design(), &setup.config);
        let mut faults =
            Bench::new(Model::new(config), config, Traffic::default(), Vec::<Packet>::new())?;
        self.inputs.iter().try_for_each(|input| faults.send(&input.bytes[..], input.job()))?;
        faults.finish()?;
        let allows_empty = harness.shape(&design).is_none_or(|shape| shape.carries_no_data(config));
        let is_sound = |(input, output): (&Input, &Packet)| {
            output.fault.is_none()
                && (allows_empty || !(input.bytes.is_empty() || output.bytes.is_empty()))
        };
        anyhow::ensure!(
            self.inputs.iter().zip(&*faults.sink()).all(is_sound),
            "the case has bad input, which --top does not send"
        );

        Ok(())
    }

    /// As `run`, for a user's own design or a link.
    fn by_data(
        &self,
        harness: &Harness,
        setup: &Setup,
        tally: &mut Tally,
    ) -> Result<Option<String>> {
        let (design, config) = (setup.design(), &setup.config);
        if config.is_link { self.check(setup) } else { self.check_sound(harness, setup) }?;
        let job =
            |input: &Input| Job { resumes: config.is_link && !input.is_marked, ..input.job() };
        let harness = harness.under(Conditions {
            traffic: self.traffic(),
            is_judged: true,
            ..harness.conditions
        })?;
        let mut packets =
            self.inputs.iter().map(|it| (Box::new(&it.bytes[..]) as Box<dyn BufRead>, job(it)));
        let mut outputs = Vec::<Packet>::new();
        match harness.run(&design, config, &mut packets, &mut outputs).map_err(Verdict::from) {
            Ok(report) => {
                let sized: Vec<_> =
                    self.inputs.iter().map(|it| it.bytes.len()).zip(&outputs).collect();
                tally.note_packets(config, &sized, &report, &Coverage::default());
                tally.note_trial(report.cycles);
                Ok(None)
            }
            Err(Verdict::Failed { cause, .. }) => Ok(Some(cause)),
            Err(Verdict::Refused(cause)) => Err(anyhow::anyhow!(cause)),
            Err(Verdict::Unchecked(error)) => Err(error.into()),
        }
    }

    /// Sends the inputs that are for the setup's engine. Gives those whose output came, and the cycles.
    pub(super) fn stream(
        &self,
        device: impl StreamDevice,
        setup: &Setup,
        traffic: Traffic,
        tally: &mut Tally,
    ) -> Result<(Vec<Exchange<'_>>, u64), BenchError> {
        let config = &setup.config;
        let mut all = Vec::new();
        let mut bench = Bench::new(device, config, traffic, Vec::<Packet>::new())?;
        let inputs: Vec<&Input> = self
            .inputs
            .iter()
            .filter(|input| input.decodes == (config.core == Core::Decoder))
            .collect();
        let is_abandoned = |input: &Input| input.is_abandoned && setup.accelerator.is_none();
        for train in inputs.split_inclusive(|input| is_abandoned(input)) {
            let (whole, cut) =
                train.split_at(train.len() - usize::from(is_abandoned(train[train.len() - 1])));
            whole.iter().try_for_each(|input| bench.send(&input.bytes[..], input.job()))?;
            let report = bench.finish()?;
            let packets = std::mem::take(bench.sink());
            let sized: Vec<_> = whole.iter().map(|input| input.bytes.len()).zip(&packets).collect();
            tally.note_packets(config, &sized, &report, &bench.coverage());
            let shown = whole.iter().zip(&packets).map(|(it, out)| (&it.bytes[..], it.job(), out));
            judge(config, shown, report.dropped_entries == 0)
                .map_err(|cause| BenchError::Job { cycle: bench.cycle(), cause })?;
            all.extend(whole.iter().copied().zip(packets));
            if let [input] = cut {
                bench.send_all_but_last_beat(&input.bytes[..], input.job())?;
                if bench.is_in_packet() {
                    tally.note_reset_in_packet();
                }
                bench.reset()?;
                bench.sink().clear();
            }
        }
        let cycles = bench.cycle();
        bench.into_device().close()?;
        Ok((all, cycles))
    }

    pub(super) fn jobs(
        &self,
        device: impl lzwcore_sim::bus::BusDevice,
        setup: &Setup,
        accelerator: &Accelerator,
        tally: &mut Tally,
    ) -> Result<u64, BenchError> {
        // The engines' models say what each job must give, and software checks that.
        let mut known = Vec::new();
        for own in setup.directions() {
            known.extend(
                self.stream(
                    Model::new(&own.config),
                    &own,
                    Traffic::default(),
                    &mut Tally::default(),
                )?
                .0,
            );
        }
        let core = |input: &Input| if input.decodes { Core::Decoder } else { Core::Encoder };
        let pool: Vec<_> = known
            .iter()
            .map(|(input, packet)| {
                (
                    Task { core: core(input), input: &input.bytes, job: input.job(), capacity: 0 },
                    packet,
                )
            })
            .collect();
        let Trial { latency, write_delay, one_burst, .. } = *self;
        let mut system = System::new(
            device,
            accelerator,
            Timing { latency, stall: self.idle, write_delay, one_burst, seed: self.seed.into() },
        )?;
        for _ in 0..self.rounds {
            tally.note_round(accelerator.engines(), &system.stress_round(&pool)?);
        }
        tally.note_overtaking(system.device.coverage().overtaking_jobs);
        system.device.close()?;
        Ok(system.cycle)
    }
}
