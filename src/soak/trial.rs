//! One case: all that is needed to run it again.

use super::tally::Tally;
use crate::check::cases::{Case, Maker, Stimulus, send};
use crate::check::judge::judge;
use crate::check::{Claims, Conditions, Harness, RunError, Setup, Simulator, Verdict};
use anyhow::Result;
use lzwcore_hw::link::FLUSH_BITS;
use lzwcore_hw::{Accelerator, Core, Design};
use lzwcore_sim::bus::{System, Task, Timing};
use lzwcore_sim::{Bench, BenchError, BusModel, Coverage, Model, Packet, StreamDevice, Traffic};
use serde::{Deserialize, Serialize};

const LONGEST_PAUSE: u32 = 1 << 16;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Trial {
    pub options: String,
    #[serde(default)]
    pub claims: Claims,
    /// The seed of the traffic, and of the Verilog's state before reset.
    pub seed: u32,
    /// The chances of `Traffic`. On a bus, `idle` is that of a pause on each channel.
    pub idle: f64,
    pub blocked: f64,
    pub gaps: f64,
    #[serde(default)]
    pub pause_cycles: u32,
    #[serde(default)]
    pub fills_buffers: bool,
    #[serde(default)]
    pub power_on_level: Option<bool>,
    pub latency: u32,
    pub write_delay: u32,
    pub one_burst: bool,
    /// The level of a link's port.
    #[serde(default)]
    pub flush_cycles: u32,
    /// How many batches of jobs a memory top makes of the inputs.
    pub rounds: u32,
    pub inputs: Vec<Stimulus>,
}

/// An input, and what a core has made of it.
type Exchange<'a> = (&'a Stimulus, Packet);

impl Trial {
    /// One of `verify`'s built-in cases, for a design with streams.
    pub fn of_case(setup: &Setup, Case { traffic, packets }: Case) -> Trial {
        let Traffic { idle, blocked, gaps, pause_cycles, fills_buffers, power_on_level, .. } =
            traffic;
        Trial {
            options: setup.design().options(),
            claims: setup.claims,
            seed: traffic.seed as u32,
            idle,
            blocked,
            gaps,
            pause_cycles,
            fills_buffers,
            power_on_level,
            inputs: packets,
            ..Trial::default()
        }
    }

    pub fn setup(&self) -> Result<Setup> {
        Ok(Setup { claims: self.claims, ..Setup::parse(&self.options)? })
    }

    /// A file may have been edited.
    pub fn check(&self, setup: &Setup) -> Result<()> {
        anyhow::ensure!(
            [self.idle, self.blocked, self.gaps]
                .iter()
                .all(|chance| (0.0..=0.999).contains(chance)),
            "a chance must be 0 to 0.999"
        );
        anyhow::ensure!(self.flush_cycles >> FLUSH_BITS == 0, "flush_cycles must fit its port");
        anyhow::ensure!(
            self.pause_cycles <= LONGEST_PAUSE,
            "pause_cycles must be at most {LONGEST_PAUSE}"
        );
        let fits = self.claims.fixed.is_none_or(|fixed| fixed.fits(setup.config.max_bits));
        anyhow::ensure!(
            fits,
            "the first entry and the end code must be codes that are no literals"
        );
        let suits = |input: &Stimulus| {
            let has_engine = setup
                .directions()
                .iter()
                .any(|own| (own.config.core == Core::Decoder) == input.decodes);
            let fits_ports = |(row, pixel, sample, _): (u32, u8, u8, bool)| {
                setup.config.has_predictor() && row < 1 << 24 && pixel < 16 && sample < 8
            };
            has_engine
                && !(setup.config.is_link && (input.bytes.is_empty() || input.is_abandoned))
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
            pause_cycles: self.pause_cycles,
            fills_buffers: self.fills_buffers,
            power_on_level: self.power_on_level,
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
        let (circuits, power_on) = (&harness.circuits, self.traffic().power_on());
        let result = match design {
            _ if harness.simulator == Simulator::DataAlone => {
                return self.by_data(harness, setup, tally);
            }
            Design::Link(_) => return self.by_data(harness, setup, tally),
            Design::Stream(config) => {
                let device = circuits.device(&design, Some(Model::new(&config)), power_on)?;
                self.stream(device, setup, self.traffic(), tally).map(|(_, cycles)| cycles)
            }
            Design::Memory(accelerator) => self.jobs(
                circuits.device(&design, Some(BusModel::new(&accelerator)), power_on)?,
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
        let (config, mut maker) =
            (&setup.config, Maker::new(setup, harness.shape(&setup.design()), 0));
        let is_sent = |input: &&Stimulus| !(input.is_abandoned && input.bytes.is_empty());
        let (inputs, allows_empty) = (self.inputs.iter().filter(is_sent), maker.carries_no_data());
        let is_sound = if setup.claims.fixed.is_some() {
            inputs.into_iter().all(|input| maker.could_make(input))
        } else {
            let mut bench =
                Bench::new(Model::new(config), config, Traffic::default(), Vec::<Packet>::new())?;
            inputs.clone().try_for_each(|input| bench.send(&input.bytes[..], input.job()))?;
            bench.finish()?;
            inputs.zip(&*bench.sink()).all(|(input, output)| {
                output.fault.is_none()
                    && (allows_empty || !(input.bytes.is_empty() || output.bytes.is_empty()))
            })
        };
        anyhow::ensure!(is_sound, "the case has bad input, which --top does not send");
        Ok(())
    }

    /// As `run`, for a user's own design or a link.
    fn by_data(
        &self,
        harness: &Harness,
        setup: &Setup,
        tally: &mut Tally,
    ) -> Result<Option<String>> {
        let config = &setup.config;
        if config.is_link { self.check(setup) } else { self.check_sound(harness, setup) }?;
        let (traffic, claims) = (self.traffic(), setup.claims);
        let harness =
            harness.under(Conditions { traffic, claims, is_judged: true, ..harness.conditions });
        let mut outputs = Vec::new();
        match send(&harness, setup, &self.inputs, &mut outputs).map_err(Verdict::from) {
            Ok(report) => {
                let (cut, whole): (Vec<_>, Vec<_>) =
                    self.inputs.iter().partition(|it| it.is_abandoned);
                let sized: Vec<_> = whole.iter().map(|it| it.bytes.len()).zip(&outputs).collect();
                cut.iter()
                    .filter(|it| it.bytes.len() > 16)
                    .for_each(|_| tally.note_reset_in_packet());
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
        let inputs: Vec<&Stimulus> = self
            .inputs
            .iter()
            .filter(|input| input.decodes == (config.core == Core::Decoder))
            .collect();
        let is_abandoned = |input: &Stimulus| input.is_abandoned && setup.accelerator.is_none();
        for train in inputs.split_inclusive(|input| is_abandoned(input)) {
            let (whole, cut) =
                train.split_at(train.len() - usize::from(is_abandoned(train[train.len() - 1])));
            whole.iter().try_for_each(|input| bench.send(&input.bytes[..], input.job()))?;
            let report = bench.finish()?;
            let packets = std::mem::take(bench.sink());
            let sized: Vec<_> = whole.iter().map(|input| input.bytes.len()).zip(&packets).collect();
            tally.note_packets(config, &sized, &report, &bench.coverage());
            let shown = whole.iter().zip(&packets).map(|(it, out)| (&it.bytes[..], it.job(), out));
            judge(config, shown)
                .map_err(|cause| BenchError::Job { cycle: bench.cycle(), cause })?;
            all.extend(whole.iter().copied().zip(packets));
            if let [input] = cut
                && bench.abandon(&input.bytes[..], input.job())?
            {
                tally.note_reset_in_packet();
            }
            bench.sink().clear();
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
        let core = |input: &Stimulus| if input.decodes { Core::Decoder } else { Core::Encoder };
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
