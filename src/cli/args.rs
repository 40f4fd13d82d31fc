//! The options that several verbs share.

use super::staged::Staged;
use crate::check::{Recording, Setup};
use crate::image::PictureOptions;
use crate::options::{
    Configuration, CoreChoice, HardwareOptions, StreamOptions, TrafficOptions, Usage,
};
use anyhow::Context;
use clap::ArgMatches;
use clap::parser::ValueSource;
use rustix::process::{Resource, getrlimit};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, clap::Args)]
pub struct CoreArgs {
    #[command(flatten)]
    pub hardware: HardwareOptions,
    #[command(flatten)]
    pub stream: StreamOptions,
}

impl CoreArgs {
    pub fn setup(&self) -> anyhow::Result<Setup> {
        self.setup_under(TrafficOptions::default(), PictureOptions::default())
    }

    /// For a verb that runs no data, and so has no software to pass an encoder's options on to.
    pub fn bare_setup(&self) -> anyhow::Result<Setup> {
        if self.hardware.core == CoreChoice::Decoder {
            refuse_encoder_options(&self.stream)?;
        }
        self.setup()
    }

    /// Also checks that `traffic` and `picture` suit the core.
    pub fn setup_under(
        &self,
        traffic: TrafficOptions,
        picture: PictureOptions,
    ) -> anyhow::Result<Setup> {
        Setup::new(&Configuration {
            hardware: self.hardware,
            stream: self.stream,
            traffic,
            picture,
            max_output: None,
        })
    }

    /// Whether the user has given any of these options.
    pub fn is_chosen(matches: &ArgMatches) -> bool {
        let own = <CoreArgs as clap::Args>::augment_args(clap::Command::new("core"));
        own.get_arguments().any(|option| {
            matches.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine)
        })
    }
}

pub fn refuse_encoder_options(stream: &StreamOptions) -> Result<(), Usage> {
    let given = [stream.when_full.map(|_| "--when-full"), stream.segment.map(|_| "--segment")];
    given.into_iter().flatten().next().map_or(Ok(()), |option| {
        Err(Usage(format!("{option}: is for an encoder, and makes no difference to a decoder")))
    })
}

/// The threads for `-T`, where 0 means all cores. Past a limit on memory, an allocation would abort
/// the process, so such a limit lowers the count.
pub fn usable_threads(asked: u16) -> usize {
    /// glibc reserves up to 128 MiB for each thread's heap, and the thread needs some for its work.
    const THREAD_BYTES: u64 = 256 << 20;
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let wanted = if asked == 0 { cores() } else { asked.into() };
    let limits = [Resource::As, Resource::Data].into_iter().filter_map(|it| getrlimit(it).current);
    limits
        .fold(wanted, |threads, bytes| (threads as u64).min((bytes / THREAD_BYTES).max(1)) as usize)
}

#[derive(clap::Args)]
pub struct WaveformArgs {
    /// Write the Verilog's waveform to this file. `verify` records the first input that does not
    /// pass, or else the first input; `soak` needs --replay
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Record only these cycles, both included and counted from reset; either may be left out
    #[arg(long, value_name = "FIRST..LAST", requires = "vcd", value_parser = cycle_range)]
    vcd_cycles: Option<RangeInclusive<u64>>,
}

fn cycle_range(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let bound = |text: &str, open| if text.is_empty() { Some(open) } else { text.parse().ok() };
    let range = text
        .split_once("..")
        .and_then(|(first, last)| Some(bound(first, 0)?..=bound(last, u64::MAX)?));
    range.filter(|range| !range.is_empty()).ok_or("must be two cycles in order, such as 2000..3000")
}

impl WaveformArgs {
    pub fn path(&self) -> Option<&Path> {
        self.vcd.as_deref()
    }

    /// The file, which is to be committed once the recording is over.
    pub fn create(&self) -> anyhow::Result<Option<(Staged, Recording)>> {
        let Some(path) = &self.vcd else { return Ok(None) };
        let file = Staged::create(path, false).context("cannot write the waveform")?;
        let recording = Recording::new(
            file.file().try_clone()?,
            self.vcd_cycles.clone().unwrap_or(0..=u64::MAX),
        );
        Ok(Some((file, recording)))
    }
}
