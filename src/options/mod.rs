//! The one description of the options that choose a core, a stream and traffic.
//!
//! Each struct here is the command's arguments, the grammar of the bindings' option strings, and the
//! Rust model's typed configuration. Its doc comments are the command's help.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "the rest serves the command")
)]

mod parse;

pub use parse::{FORMATS, Usage, byte_count, format_parser, parse, picture_size};

use crate::image::PictureOptions;
use crate::{Format, Options, WhenFull};
use parse::{buffer_size, policy_parser, switch_parser};

/// Which engines a design has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engines {
    /// It compresses
    #[default]
    Encoder,
    /// It decompresses
    Decoder,
    /// It does both, and needs the AXI bus
    Both,
}

/// Which ports a design has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Bus {
    /// AXI4-Stream in and out
    #[default]
    Stream,
    /// AXI4-Lite registers, a descriptor ring and AXI4 DMA
    Axi,
}

/// Which input beats may have null bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Keep {
    /// Only a packet's last beat, at its end
    #[default]
    Last,
    /// Any beat, in any byte
    Any,
}

/// The level at which a design's reset is active.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Reset {
    /// The port is rst
    #[default]
    High,
    /// The port is rst_n
    Low,
}

/// The options that shape the hardware. `None` takes the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::Args)]
#[command(next_help_heading = "Core", about = None, long_about = None)]
#[non_exhaustive]
pub struct HardwareOptions {
    /// Which core
    #[arg(long, value_enum, default_value_t)]
    pub core: Engines,
    /// Its ports
    #[arg(long, value_enum, default_value_t)]
    pub bus: Bus,
    /// With --bus axi: how many of each engine there are, 1 to 16, each on a job of its own [default: 1]
    #[arg(long, value_name = "N")]
    pub engines: Option<usize>,
    /// With --core both: the decoder's width, 1, 2, 4 or 8 [default: --bytes-per-cycle]
    #[arg(long, value_name = "N")]
    pub decoder_bytes_per_cycle: Option<usize>,
    /// The width of the AXI4 data: 32, 64 or 128 [default: that of all engines' uncompressed sides]
    #[arg(long, value_name = "N")]
    pub bus_bits: Option<usize>,
    /// The width of the AXI4 addresses: 16 to 64 [default: 32]
    #[arg(long, value_name = "N")]
    pub address_bits: Option<usize>,
    /// The most beats of an AXI4 burst: 1 to 256; 16 for an AXI3 port [default: 256]
    #[arg(long, value_name = "BEATS")]
    pub max_burst: Option<usize>,
    /// The value of AWCACHE and ARCACHE: 0 to 15 [default: 2]
    #[arg(long, value_name = "N")]
    pub axi_cache: Option<usize>,
    /// The value of AWPROT and ARPROT: 0 to 7 [default: 2]
    #[arg(long, value_name = "N")]
    pub axi_prot: Option<usize>,
    /// The level at which the reset is active
    #[arg(long, value_enum, default_value_t)]
    pub reset: Reset,
    /// The width of the uncompressed side: 1, 2 or 4, and for the decoder 8. With --lanes, each lane's
    /// [default: 1]
    #[arg(long, value_name = "N")]
    pub bytes_per_cycle: Option<usize>,
    /// The encoder's hash ways in each bank [default: 8 at one byte a cycle, else 4; 3 with
    /// several lanes; 5 for recycle]
    #[arg(long, value_name = "N")]
    pub ways: Option<usize>,
    /// The cycles of an encoder's lookup. 2 halves its bytes a cycle, and allows a faster clock
    /// [default: 1]
    #[arg(long, value_name = "1|2")]
    pub lookup_cycles: Option<usize>,
    /// An array of this many encoders, 1 to 16, which work on one packet's segments side by side
    /// [default: 1]
    #[arg(long, value_name = "N")]
    pub lanes: Option<usize>,
    /// Each lane's input buffer: a power of two [default: a segment]
    #[arg(long, value_name = "BYTES", value_parser = buffer_size)]
    pub input_buffer: Option<usize>,
    /// Each lane's output buffer: a power of two, or the sum of two [default: 1.25 segments]
    #[arg(long, value_name = "BYTES", value_parser = buffer_size)]
    pub output_buffer: Option<usize>,
    /// The input beats that may have null bytes
    #[arg(long, value_enum, default_value_t)]
    pub keep: Keep,
    /// A core for pictures: its format is tiff unless pdf or gif is given, and for tiff and pdf it has
    /// TIFF's predictor 2. Inputs are taken as pictures
    #[arg(long)]
    pub image: bool,
}

/// The options of the compressed stream. `None` takes the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::Args)]
#[command(next_help_heading = "Stream", about = None, long_about = None)]
#[non_exhaustive]
pub struct StreamOptions {
    /// The stream's format; gif, tiff and pdf mean the bare code stream. A compressed file that
    /// has a magic number is read as what it is [default: z]
    #[arg(long, value_parser = format_parser())]
    pub format: Option<Format>,
    /// The dictionary has 2^N codes [default: 12 in hardware; in software 16 for z and recycle, 24
    /// for multilevel, else 12]
    #[arg(short = 'b', long, value_name = "N")]
    pub max_bits: Option<u8>,
    /// What a z or gif encoder does with a full dictionary [default: reset; monitor for software z]
    #[arg(long, value_name = "POLICY", value_parser = policy_parser())]
    pub when_full: Option<WhenFull>,
    /// GIF's minimum code size, 2 to 8 [default: 8]
    #[arg(long, value_name = "N")]
    pub literal_bits: Option<u8>,
    /// PDF's EarlyChange [default: 1]
    #[arg(long, value_name = "0|1", value_parser = switch_parser(), hide_possible_values = true)]
    pub early_change: Option<bool>,
    /// Send CLEAR after every S bytes, so that the segments can be encoded side by side; K and M are
    /// powers of 1024 [default: none; 8K with --lanes; 4M with --threads]
    #[arg(long, value_name = "S", value_parser = byte_count)]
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
}

impl Default for TrafficOptions {
    fn default() -> TrafficOptions {
        TrafficOptions { stall: 0.0, seed: 1, latency: None, one_burst: false }
    }
}

impl TrafficOptions {
    /// The command-line options that give it again.
    pub(crate) fn options(&self) -> String {
        let latency = self.latency.map_or(String::new(), |cycles| format!(" --latency {cycles}"));
        let one_burst = if self.one_burst { " --one-burst" } else { "" };
        format!("--stall {} --seed {}{latency}{one_burst}", self.stall, self.seed)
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
    #[arg(long, value_parser = byte_count)]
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
    #[arg(long, value_name = "BYTES", value_parser = byte_count)]
    pub max_output: Option<u64>,
    /// The size of the output: stop there and ignore the rest, and fail if there is less
    #[arg(long, value_name = "BYTES", value_parser = byte_count)]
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
