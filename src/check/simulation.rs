//! One input through one core, as `simulate` and the library run it.

use super::job::{Job, Jobs};
use super::kind::{Identified, Kind, holds_lzw, read_container};
use super::rig::Rig;
use super::run::{Ending, Receiver, run};
use super::setup::Setup;
use anyhow::Result;
use lzwcore_hw::{Core, Design};
use lzwcore_sim::Report;
use std::io::{self, BufRead, Write};

pub struct Simulation {
    /// With `--core both`, the one that the input went to.
    pub core: Core,
    /// The tops that got its packets. A compressed file chooses its own decoder.
    pub ran_on: Vec<Design>,
    pub report: Report,
    pub is_container: bool,
    /// Why the output is not whole.
    pub losses: Vec<String>,
    pub warnings: Vec<String>,
}

struct Delivery<'a> {
    output: &'a mut dyn Write,
    losses: Vec<String>,
    warnings: Vec<String>,
}

impl Receiver<'_> for Delivery<'_> {
    fn bytes(&mut self, _: &Job, bytes: &[u8]) -> io::Result<()> {
        self.output.write_all(bytes)
    }

    fn end(&mut self, _: &Job, ending: Ending) -> io::Result<()> {
        match ending {
            Ending::Whole => {}
            Ending::Short(warning) => self.warnings.push(warning),
            Ending::Refused(cause) | Ending::BeyondCore(cause) => self.losses.push(cause),
        }
        Ok(())
    }
}

/// `output` gets what `compress` or `decompress` would write.
pub fn simulate(
    rig: &Rig,
    setup: &Setup,
    input: impl BufRead,
    progress: &dyn Fn(u64),
    output: &mut dyn Write,
) -> Result<Simulation> {
    let input = Identified::new(input)?;
    let mut storage = Vec::new();
    let jobs = match setup.directions()[..] {
        [encoder, decoder] if input.kind.is_container() => {
            storage = read_container(input.into_reader())?;
            if holds_lzw(&storage) {
                Jobs::of_container(&decoder, &storage)?
            } else {
                Jobs::to_encode(&encoder, &storage[..])
            }
        }
        [_, decoder] if matches!(input.kind, Kind::Z | Kind::Framed) => {
            Jobs::to_decode(&decoder, input, &mut storage)?
        }
        _ if setup.config.core == Core::Decoder => Jobs::to_decode(setup, input, &mut storage)?,
        _ => Jobs::to_encode(setup, input.into_reader()),
    };
    let mut delivery = Delivery { output, losses: Vec::new(), warnings: Vec::new() };
    let report = run(rig, &jobs.all, progress, &mut delivery)?;
    Ok(Simulation {
        core: jobs.all.first().map_or(setup.config.core, |job| job.config.core),
        ran_on: jobs.designs(),
        report,
        is_container: jobs.all.iter().any(|job| job.stream().is_some()),
        losses: [delivery.losses, jobs.losses].concat(),
        warnings: delivery.warnings,
    })
}
