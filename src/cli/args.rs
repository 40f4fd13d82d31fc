//! The options that several verbs share.

use super::output::Usage;
use super::staged::Staged;
use crate::check::{Bus, Conditions, Recording, Setup};
use crate::{Format, Options, WhenFull};
use anyhow::{Context, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lzwcore_hw::{Core, Keep, Settings};
use lzwcore_sim::Traffic;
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
    use Format::*;
    one_of(&[Z, Gif, Tiff, Pdf, Multilevel, Rrlzw, Recycle], Format::name)
}

fn policy_parser() -> impl TypedValueParser<Value = WhenFull> {
    one_of(&[WhenFull::Reset, WhenFull::Freeze, WhenFull::Monitor], |policy| match policy {
        WhenFull::Reset => "reset",
        WhenFull::Freeze => "freeze",
        WhenFull::Monitor => "monitor",
    })
}

pub fn byte_count(text: &str) -> Result<u64, &'static str> {
    let scaled = [('K', 10), ('M', 20), ('G', 30)].into_iter().find_map(|(unit, shift)| {
        Some((text.strip_suffix([unit, unit.to_ascii_lowercase()])?, shift))
    });
    let (digits, shift) = scaled.unwrap_or((text, 0));
    digits
        .parse::<u64>()
        .ok()
        .and_then(|count| count.checked_mul(1 << shift))
        .ok_or("must be a number of bytes, such as 4096 or 100M")
}

fn buffer_size(text: &str) -> Result<usize, &'static str> {
    byte_count(text).map(|bytes| bytes.try_into().unwrap_or(usize::MAX))
}

#[derive(clap::Args)]
#[command(next_help_heading = "Stream")]
pub struct StreamArgs {
    /// The stream's format; gif, tiff and pdf mean the bare code stream. A compressed file that
    /// has a magic number is read as what it is
    #[arg(long, default_value = "z", value_parser = format_parser())]
    format: Format,
    /// The dictionary has 2^N codes [default: 12 in hardware; in software 16 for z and recycle, 24
    /// for multilevel, else 12]
    #[arg(short = 'b', long, value_name = "N")]
    max_bits: Option<u8>,
    /// What a z or gif encoder does with a full dictionary [default: reset; monitor for software z]
    #[arg(long, value_name = "POLICY", value_parser = policy_parser())]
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
        Options { max_bits, when_full, literal_bits, early_change, segment, ..Options::new(format) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum CoreChoice {
    Encoder,
    Decoder,
    Both,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum BusChoice {
    Stream,
    Axi,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Core")]
pub struct CoreArgs {
    /// Which core; both needs --bus axi
    #[arg(long, default_value = "encoder")]
    core: CoreChoice,
    /// The ports: AXI4-Stream, or AXI4-Lite registers with a job ring and AXI4 DMA
    #[arg(long, default_value = "stream")]
    bus: BusChoice,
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
    /// The encoder's hash ways in each bank [default: 8 at one byte a cycle, else 4, or 3 with
    /// several lanes]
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
    pub fn setup(&self) -> anyhow::Result<Setup> {
        let CoreArgs { bytes_per_cycle, ways, keep, lanes, input_buffer, output_buffer, .. } =
            *self;
        let core = if self.core == CoreChoice::Decoder { Core::Decoder } else { Core::Encoder };
        let settings = Settings {
            core,
            bytes_per_cycle,
            ways,
            keep,
            lanes,
            input_buffer,
            output_buffer,
            ..Settings::default()
        };
        let setup = Setup::new(settings, self.stream.options())?;
        let bus = Bus {
            is_both: self.core == CoreChoice::Both,
            data_bits: self.bus_bits,
            address_bits: self.address_bits,
        };
        if self.bus == BusChoice::Axi {
            return Ok(setup.on_bus(bus)?);
        }
        refuse_without_bus([
            (bus.is_both, "--core both"),
            (bus.data_bits.is_some(), "--bus-bits"),
            (bus.address_bits.is_some(), "--address-bits"),
        ])?;
        Ok(setup)
    }
}

fn refuse_without_bus(
    options: impl IntoIterator<Item = (bool, &'static str)>,
) -> anyhow::Result<()> {
    match options.into_iter().find(|(is_given, _)| *is_given) {
        Some((_, option)) => bail!(Usage(format!("{option}: needs --bus axi"))),
        None => Ok(()),
    }
}

const USUAL_LATENCY: u32 = 20;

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
    #[arg(long, value_name = "CYCLES", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    latency: Option<u32>,
    /// With --bus axi: memory serves one burst at a time, as a single port or a bridge does
    #[arg(long)]
    one_burst: bool,
}

fn chance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|chance| (0.0..=0.999).contains(chance))
        .ok_or("must be a number from 0 to 0.999")
}

impl TrafficArgs {
    pub fn conditions(&self, setup: &Setup) -> anyhow::Result<Conditions> {
        if setup.accelerator.is_none() {
            refuse_without_bus([
                (self.latency.is_some(), "--latency"),
                (self.one_burst, "--one-burst"),
            ])?;
        }
        let (traffic, latency) =
            (Traffic::stalling(self.stall, self.seed), self.latency.unwrap_or(USUAL_LATENCY));
        Ok(Conditions { traffic, latency, one_burst: self.one_burst, is_thorough: false })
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
    /// pass, or else the first input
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
