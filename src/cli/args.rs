//! The options that several verbs share.

use super::staged::Staged;
use crate::check::Recording;
use crate::check::request::{
    CORES, FORMATS, POLICIES, Request, buffer_size, bus_name, byte_count, chance, core_name,
    latency, policy_name,
};
use crate::{Format, Options, WhenFull};
use anyhow::Context;
use clap::ArgMatches;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use lzwcore_hw::{Core, Keep, Settings};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// Accepts the names of `all`.
fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |text: String| {
        all.iter().copied().find(|value| name(*value) == text).ok_or("unknown value")
    };
    PossibleValuesParser::new(all.iter().map(|value| name(*value))).try_map(find)
}

pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    one_of(FORMATS, Format::name)
}

#[derive(clap::Args)]
#[command(next_help_heading = "Stream")]
pub struct StreamArgs {
    /// The stream's format; gif, tiff and pdf mean the bare code stream. A compressed file that
    /// has a magic number is read as what it is [default: z]
    #[arg(long, value_parser = format_parser())]
    format: Option<Format>,
    /// The dictionary has 2^N codes [default: 12 in hardware; in software 16 for z and recycle, 24
    /// for multilevel, else 12]
    #[arg(short = 'b', long, value_name = "N")]
    max_bits: Option<u8>,
    /// What a z or gif encoder does with a full dictionary [default: reset; monitor for software z]
    #[arg(long, value_name = "POLICY", value_parser = one_of(POLICIES, policy_name))]
    when_full: Option<WhenFull>,
    /// GIF's minimum code size, 2 to 8 [default: 8]
    #[arg(long, value_name = "N")]
    literal_bits: Option<u8>,
    /// PDF's EarlyChange [default: 1]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(0..=1))]
    early_change: Option<u8>,
    /// Send CLEAR after every S bytes, so that the segments can be encoded side by side; K and M are
    /// powers of 1024 [default: none; 8K with --lanes; 4M with --threads]
    #[arg(long, value_name = "S", value_parser = byte_count)]
    segment: Option<u64>,
}

impl StreamArgs {
    pub fn options(&self) -> Options {
        let StreamArgs { format, max_bits, when_full, literal_bits, segment, .. } = *self;
        let early_change = self.early_change.map(|early| early == 1);
        Options {
            max_bits,
            when_full,
            literal_bits,
            early_change,
            segment,
            ..Options::new(format.unwrap_or(Format::Z))
        }
    }
}

/// Under this name, clap does not take it for an option that may be left out.
type Engines = Option<Core>;

#[derive(clap::Args)]
#[command(next_help_heading = "Core")]
pub struct CoreArgs {
    /// Which core; both needs --bus axi
    #[arg(long, default_value = "encoder", value_parser = one_of(CORES, core_name))]
    core: Engines,
    /// The ports: AXI4-Stream, or AXI4-Lite registers with a job ring and AXI4 DMA
    #[arg(long = "bus", value_name = "BUS", default_value = "stream", action = clap::ArgAction::Set, value_parser = one_of(&[false, true], bus_name))]
    is_axi: bool,
    /// The width of the AXI4 data: 32, 64 or 128 [default: the core's wider side]
    #[arg(long, value_name = "N")]
    bus_bits: Option<usize>,
    /// The width of the AXI4 addresses: 16 to 64 [default: 32]
    #[arg(long, value_name = "N")]
    address_bits: Option<usize>,
    /// The width of the uncompressed side: 1, 2 or 4, and for the decoder 8. With --lanes, each lane's
    /// [default: 1]
    #[arg(long, value_name = "N")]
    bytes_per_cycle: Option<usize>,
    /// The encoder's hash ways in each bank [default: 8 at one byte a cycle, else 4; 3 with
    /// several lanes; 5 for recycle]
    #[arg(long, value_name = "N")]
    ways: Option<usize>,
    /// An array of this many encoders, 1 to 16, which work on one packet's segments side by side
    /// [default: 1]
    #[arg(long, value_name = "N")]
    lanes: Option<usize>,
    /// Each lane's input buffer: a power of two [default: a segment]
    #[arg(long, value_name = "BYTES", value_parser = buffer_size)]
    input_buffer: Option<usize>,
    /// Each lane's output buffer: a power of two, or the sum of two [default: 1.25 segments]
    #[arg(long, value_name = "BYTES", value_parser = buffer_size)]
    output_buffer: Option<usize>,
    /// The input beats that may have null bytes: only a packet's last, at its end, or any
    #[arg(long, default_value = "last", value_parser = one_of(&[Keep::Last, Keep::Any], Keep::name))]
    keep: Keep,
    #[command(flatten)]
    stream: StreamArgs,
}

impl CoreArgs {
    pub fn request(&self) -> Request {
        let CoreArgs {
            core,
            is_axi,
            bus_bits,
            address_bits,
            bytes_per_cycle,
            ways,
            keep,
            lanes,
            input_buffer,
            output_buffer,
            ..
        } = *self;
        let shape = Settings {
            bytes_per_cycle,
            ways,
            keep,
            lanes,
            input_buffer,
            output_buffer,
            ..Settings::default()
        };
        Request {
            core,
            shape,
            stream: self.stream.options(),
            is_axi,
            bus_bits,
            address_bits,
            ..Request::default()
        }
    }

    pub fn names_format(&self) -> bool {
        self.stream.format.is_some()
    }

    /// Whether the user has given any of these options.
    pub fn is_chosen(matches: &ArgMatches) -> bool {
        let own = <CoreArgs as clap::Args>::augment_args(clap::Command::new("core"));
        own.get_arguments().any(|option| {
            matches.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine)
        })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Traffic")]
pub struct TrafficArgs {
    /// The chance per cycle of an idle source, and of a blocked sink, or of a pause on each AXI
    /// channel: 0 up to 0.999
    #[arg(long, value_name = "P", default_value_t = 0.0, value_parser = chance)]
    stall: f64,
    /// Seeds the stalls, and the Verilog's state before reset
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// With --bus axi: the cycles that memory takes to answer a burst [default: 20]
    #[arg(long, value_name = "CYCLES", value_parser = latency)]
    latency: Option<u32>,
    /// With --bus axi: memory serves one burst at a time, as a single port or a bridge does
    #[arg(long)]
    one_burst: bool,
}

impl TrafficArgs {
    pub fn request(&self, core: &CoreArgs) -> Request {
        let TrafficArgs { stall, seed, latency, one_burst } = *self;
        Request { stall, seed, latency, one_burst, ..core.request() }
    }

    pub fn options(&self) -> String {
        let latency = self.latency.map_or(String::new(), |cycles| format!(" --latency {cycles}"));
        format!(
            "--stall {} --seed {}{latency}{}",
            self.stall,
            self.seed,
            if self.one_burst { " --one-burst" } else { "" }
        )
    }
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
        let recording =
            Recording::new(file.duplicate()?, self.vcd_cycles.clone().unwrap_or(0..=u64::MAX));
        Ok(Some((file, recording)))
    }
}
