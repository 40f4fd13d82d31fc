//! The options that choose a stream and traffic, joined to the hardware's, which `lzwcore-hw` declares.
//!
//! Each struct here is the command's arguments, the grammar of the bindings' option strings, and the
//! Rust model's typed configuration. Its doc comments are the command's help.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "the rest serves the command")
)]

mod parse;
pub mod records;

pub use lzwcore_hw::{Bus, CoreChoice, HardwareOptions, Keep, Reset, byte_count};
pub use lzwcore_sim::Duty;
pub use parse::{FORMATS, Usage, format_parser, parse};

use crate::image::PictureOptions;
use crate::{Format, Options, WhenFull};
use lzwcore_hw::link::{FLUSH_BITS, LONGEST_RECORD};
use parse::{policy_parser, switch_parser};

/// The options of the compressed stream. `None` takes the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::Args)]
#[command(next_help_heading = "Stream", about = None, long_about = None)]
#[non_exhaustive]
pub struct StreamOptions {
    /// The stream's format; gif, tiff and pdf mean the bare code stream. A compressed file that
    /// has a magic number is read as what it is [default: z]
    #[arg(long, value_parser = format_parser())]
    pub format: Option<Format>,
    /// The dictionary has 2^N codes: 9 to 16; for gif, tiff and pdf at most 12, and in their decoders 12;
    /// for software multilevel up to 24 [default: 12 in hardware; in software 16 for z and recycle, 24
    /// for multilevel, else 12]
    #[arg(short = 'b', long, value_name = "N")]
    pub max_bits: Option<u8>,
    /// What a z or gif encoder does with a full dictionary. Only software has monitor [default:
    /// reset; monitor for software z]
    #[arg(long, value_name = "POLICY", value_parser = policy_parser())]
    pub when_full: Option<WhenFull>,
    /// GIF's minimum code size: 2 to 8, or for the software decoder 1 to 11 [default: 8]
    #[arg(long, value_name = "N")]
    pub literal_bits: Option<u8>,
    /// PDF's EarlyChange [default: 1]
    #[arg(long, value_name = "0|1", value_parser = switch_parser(), hide_possible_values = true)]
    pub early_change: Option<bool>,
    /// Send CLEAR after every S bytes, so that the segments can be encoded side by side; K and M
    /// are powers of 1024. In hardware it is a multiple of the port's bytes [default: none; 8K with
    /// --lanes; 4M with --threads]
    #[arg(long, value_name = "S", value_parser = byte_count::<u64>)]
    pub segment: Option<u64>,
}

impl StreamOptions {
    pub(crate) fn codec(&self) -> Options {
        let StreamOptions { format, max_bits, when_full, literal_bits, early_change, segment } =
            *self;
        let usual = Options::new(format.unwrap_or(Format::Z));
        Options { max_bits, when_full, literal_bits, early_change, segment, ..usual }
    }
}

/// How the simulated surroundings of a core behave.
#[derive(Clone, Copy, Debug, PartialEq, clap::Args)]
#[command(next_help_heading = "Traffic", about = None, long_about = None)]
#[non_exhaustive]
pub struct TrafficOptions {
    /// The chance per cycle of an idle source, and of a blocked sink, or of a pause on each AXI
    /// channel: 0 up to 0.999
    #[arg(long, value_name = "P", default_value_t = TrafficOptions::default().stall)]
    pub stall: f64,
    /// Seeds the stalls, and the Verilog's state before reset
    #[arg(long, value_name = "N", default_value_t = TrafficOptions::default().seed)]
    pub seed: u64,
    /// With --bus axi: the cycles that memory takes to answer a burst [default: 20]
    #[arg(long, value_name = "CYCLES")]
    pub latency: Option<u32>,
    /// With --bus axi: memory serves one burst at a time, as a single port or a bridge does
    #[arg(long)]
    pub one_burst: bool,
    /// A source that cannot pause: it has a beat in the first ON cycles of every PERIOD. The result
    /// says how deep a FIFO it needs
    #[arg(long, value_name = "ON/PERIOD")]
    pub source: Option<Duty>,
    /// The sink is ready only in the first ON cycles of every PERIOD
    #[arg(long, value_name = "ON/PERIOD")]
    pub sink: Option<Duty>,
    /// With --link: each line of the input is a record
    #[arg(long, conflicts_with = "record")]
    pub lines: bool,
    /// With --link: each record has this many bytes [default: 65536]
    #[arg(long, value_name = "BYTES", value_parser = records::record_size)]
    pub record: Option<usize>,
    /// With --link: the level of its port flush_cycles [default: 0]
    #[arg(long, value_name = "CYCLES")]
    pub flush_cycles: Option<u32>,
}

impl Default for TrafficOptions {
    fn default() -> TrafficOptions {
        TrafficOptions {
            stall: 0.0,
            seed: 1,
            latency: None,
            one_burst: false,
            source: None,
            sink: None,
            lines: false,
            record: None,
            flush_cycles: None,
        }
    }
}

impl TrafficOptions {
    pub(crate) fn check(
        &self,
        &HardwareOptions { bus, link, .. }: &HardwareOptions,
    ) -> Result<(), Usage> {
        const LONGEST_LATENCY: u32 = 1_000_000;
        Err(Usage(match self.latency {
            _ if !(0.0..=0.999).contains(&self.stall) => {
                format!("--stall: must be 0 to 0.999, not {}", self.stall)
            }
            Some(cycles) if cycles > LONGEST_LATENCY => {
                format!("--latency: must be 0 to {LONGEST_LATENCY}, not {cycles}")
            }
            Some(_) if bus != Bus::Axi => "--latency: needs --bus axi".into(),
            _ if self.one_burst && bus != Bus::Axi => "--one-burst: needs --bus axi".into(),
            _ if self.source.or(self.sink).is_some() && bus == Bus::Axi => format!(
                "--{}: is for a stream core; with --bus axi, use --stall and --latency",
                if self.source.is_some() { "source" } else { "sink" }
            ),
            _ if !link && !self.record_options().is_empty() => format!(
                "{}: needs --link",
                self.record_options().split_whitespace().next().unwrap_or_default()
            ),
            _ if self.record.is_some_and(|size| !(1..=LONGEST_RECORD).contains(&size)) => {
                format!("--record: must be 1 to {LONGEST_RECORD} bytes")
            }
            _ if self.flush_cycles >= Some(1 << FLUSH_BITS) => {
                format!("--flush-cycles: must fit in {FLUSH_BITS} bits")
            }
            _ => return Ok(()),
        }))
    }

    fn record_options(&self) -> String {
        let record = self.record.map(|size| format!(" --record {size}"));
        let flush = self.flush_cycles.map(|cycles| format!(" --flush-cycles {cycles}"));
        [self.lines.then(|| " --lines".into()), record, flush].into_iter().flatten().collect()
    }

    /// The command-line options that give it again.
    pub(crate) fn options(&self) -> String {
        let latency = self.latency.map_or(String::new(), |cycles| format!(" --latency {cycles}"));
        let one_burst = if self.one_burst { " --one-burst" } else { "" };
        let [source, sink] = [("source", self.source), ("sink", self.sink)]
            .map(|(name, duty)| duty.map_or(String::new(), |duty| format!(" --{name} {duty}")));
        format!(
            "--stall {} --seed {}{latency}{one_burst}{source}{sink}{}",
            self.stall,
            self.seed,
            self.record_options()
        )
    }
}

/// All that [`Core::with_configuration`](crate::model::Core::with_configuration) needs. Each field
/// is an option of `lzwcore simulate`, and has the same default.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::Args)]
#[non_exhaustive]
pub struct Configuration {
    /// The engines, their width and their ports.
    #[command(flatten)]
    pub hardware: HardwareOptions,
    /// The format and its parameters.
    #[command(flatten)]
    pub stream: StreamOptions,
    /// The stalls and the memory that a run meets.
    #[command(flatten)]
    pub traffic: TrafficOptions,
    /// How a core for pictures reads them and lays them out.
    #[command(flatten)]
    pub picture: PictureOptions,
    /// A run fails when its output would have more bytes than this.
    #[arg(long, value_parser = byte_count::<u64>)]
    pub max_output: Option<u64>,
}

/// The options of the software codec, for `compress`, `decompress` and the bindings.
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct CodecOptions {
    /// Write a .Z stream without block mode, and so without CLEAR, as compress 2.0 did
    #[arg(short = 'C', long)]
    pub no_block_mode: bool,
    /// Fail when a file decompresses to more than this; K, M and G are powers of 1024
    #[arg(long, value_name = "BYTES", value_parser = byte_count::<u64>)]
    pub max_output: Option<u64>,
    /// The size of the output: stop there and ignore the rest, and fail if there is less
    #[arg(long, value_name = "BYTES", value_parser = byte_count::<u64>)]
    pub size: Option<u64>,
    #[command(flatten)]
    pub stream: StreamOptions,
}

impl CodecOptions {
    pub fn codec(&self) -> Options {
        Options {
            max_output: self.max_output,
            size: self.size,
            block_mode: !self.no_block_mode,
            ..self.stream.codec()
        }
    }
}
