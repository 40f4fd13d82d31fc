//! Every option of a design, declared once: its help, values, default and the cores that it is for.
//!
//! The parser, the builder, the refusals, the Verilog's header and the manual's table come from here.

use super::choices::{Bus, Core, CoreChoice, Keep, Reset};
use super::declare::options;
use super::error::{Check, ConfigError, flag_of, require};
use super::formats::{Format, WhenFull};
use super::rule::*;
use super::value::{Request, byte_count};

/// Bytes a beat on an engine's compressed side.
pub const CODED_BYTES: usize = 4;
pub(super) const WIDEST_PORT_BYTES: usize = 16;
pub const MOST_PIPELINED_WAYS: usize = 16;
const LARGEST_SEGMENT: usize = 1 << 20;
pub(super) const SMALLEST_BUFFER: usize = 32;
const LARGEST_BUFFER: usize = 2 * LARGEST_SEGMENT;

const ENCODER: Scope<Config> = Scope {
    title: "an encoder",
    holds: |it| it.core == Core::Encoder,
    refusal: Some("is for an encoder, and makes no difference to a decoder"),
};
const WIDE: Scope<Config> = Scope {
    title: "the wide matcher, which --bytes-per-cycle 2 or 4 and --format recycle have",
    holds: |it| it.core == Core::Encoder && !it.is_pipelined(),
    refusal: Some(
        "is for an encoder of 2 or 4 bytes a cycle, or of recycle. Leave it out: any other core is pipelined already",
    ),
};
const ARRAY: Scope<Config> = Scope {
    title: "an array",
    holds: Config::is_array,
    refusal: Some("applies to an array, which --lanes or --segment asks for"),
};
const WITH_KEEP: Scope<Config> = Scope { title: "", holds: |it| !it.is_link, refusal: None };
const PDF: Scope<Config> =
    Scope { title: "pdf", holds: |it| it.format == Format::Pdf, refusal: Some("applies to pdf") };
const BOTH: Scope<Accelerator> =
    Scope { title: "--core both", holds: Accelerator::is_both, refusal: Some("needs --core both") };

options! {
    /// An engine that can be built.
    Config for "" {
        pub core: Core,
        /// The engine is the encoder within a lane of an array.
        pub is_lane: bool,
        /// The engine is in a pool, and so gets one packet at a time, with options that are checked.
        pub is_pooled: bool,
    }
    options {
        format: Format => format: Format = any().stated(|_| true);
        max_bits: Option<usize> => max_bits: usize = any().default(12).stated(|_| true).check(code_width);
        /// The bytes of the uncompressed side, or with --lanes those of each lane
        #[arg(long, value_name = "N")]
        bytes_per_cycle: Option<usize> => bytes_per_cycle: usize =
            one_of([1, 2, 4, 8]).described("1, 2 or 4; a decoder also takes 8").default(1).stated(|_| true).check(port_width);
        /// The hash ways in each bank of the dictionary
        #[arg(long, value_name = "N")]
        ways: Option<usize> => ways: usize = within(1..=64).only_for(ENCODER).stated(|_| true)
            .described("1 to 16, or for the wide matcher up to 64").check(|it| require(
                !it.is_pipelined() || it.ways <= MOST_PIPELINED_WAYS,
                format!("must be 1 to {MOST_PIPELINED_WAYS} at one byte a cycle, not {}", it.ways),
            ))
            .default_by("9 for the default core; `simulate` prints that of any other", usual_ways);
        /// The cycles of a lookup. Two halve the bytes a cycle, and allow a faster clock
        #[arg(long, value_name = "N")]
        lookup_cycles: Option<usize> => lookup_cycles: usize = one_of([1, 2]).default(1).only_for(WIDE);
        /// Require a byte a lane in every cycle, on any data. Several lanes then get a wider output, which noise needs
        #[arg(long)]
        line_rate: bool => is_line_rate: bool = flag().check(rate_holds);
        when_full: Option<WhenFull> => when_full: WhenFull =
            any().default_by("", usual_policy).only_for(ENCODER).check(policy);
        early_change: Option<bool> => early_change: bool = any().only_for(PDF).stated(|_| true)
            .default_by("", |it| it.format.is_msb_first() || it.format == Format::Multilevel);
        /// The encoders of an array, which work on one packet's segments side by side
        #[arg(long, value_name = "N")]
        lanes: Option<usize> => lanes: usize = within(1..=16).default(1).stated(Config::is_array).check(|it| {
            require(it.lanes == 1 || it.core == Core::Encoder, "only the encoder has lanes")?;
            if it.lanes > 1 { has_clear(it) } else { Ok(()) }
        });
        segment: Option<usize> => segment_bytes: usize = any().only_for(ENCODER).stated(Config::is_array)
            .default_by("", |it| if it.lanes > 1 { 8192 } else { 0 }).check(segment_size);
        /// Each lane's input buffer, a power of two
        #[arg(long, value_name = "BYTES", value_parser = byte_count::<usize>)]
        input_buffer: Option<usize> => input_buffer: usize = within(SMALLEST_BUFFER..=LARGEST_BUFFER)
            .only_for(ARRAY).default_by("a segment", usual_input_buffer)
            .check(|it| require(it.input_buffer.is_power_of_two(), "must be a power of two"));
        /// Each lane's output buffer, a power of two or the sum of two
        #[arg(long, value_name = "BYTES", value_parser = byte_count::<usize>)]
        output_buffer: Option<usize> => output_buffer: usize = within(SMALLEST_BUFFER..=LARGEST_BUFFER)
            .only_for(ARRAY).default_by("1.25 segments, or 2 where --line-rate needs them", usual_output_buffer).check(|it| require(
                it.output_buffer.count_ones() <= 2 && it.output_buffer.is_multiple_of(SMALLEST_BUFFER),
                format!("must be a power of two, or the sum of two, each at least {SMALLEST_BUFFER}"),
            ));
        /// The input beats that may have null bytes
        #[arg(long, value_enum, default_value_t)]
        keep: Keep => keep: Keep = any().only_for(WITH_KEEP);
        /// A core for pictures: its format is tiff unless pdf or gif is given, and for tiff and pdf it has
        /// TIFF's predictor 2. Inputs are taken as pictures
        #[arg(long)]
        image: bool => is_image: bool = flag().check(|it: &Config| {
            require(it.format.has_end_code(), format!("pictures are tiff, pdf or gif, not {}", it.format.name()))
        });
        /// A link: records in, and out a framed stream of bytes, for a UART, a FIFO or a radio. Its codes are
        /// tiff's, and with --image it has the predictor
        #[arg(long)]
        link: bool => is_link: bool = flag().check(link_top);
        /// The level at which the reset is active
        #[arg(long, value_enum, default_value_t)]
        reset: Reset => reset: Reset = any();
    }

    /// A memory top that can be built.
    Accelerator for "--bus axi" {
        /// The first `kinds` of these are the engines of a DMA channel.
        pub(super) engines: [Config; 2],
        pub(super) kinds: usize,
    }
    options {
        /// The width of the AXI4 data
        #[arg(long, value_name = "N")]
        bus_bits: Option<usize> => bus_bits: usize = one_of([32, 64, 128]).stated(|_| true)
            .default_by("that of all engines' uncompressed sides", usual_bus_bits);
        /// The width of the AXI4 addresses
        #[arg(long, value_name = "N")]
        address_bits: Option<usize> => address_bits: usize = within(16..=64).default(32).stated(|_| true);
        /// The bytes of the decoder's uncompressed side
        #[arg(long, value_name = "N")]
        decoder_bytes_per_cycle: Option<usize> => decoder_width: usize = one_of([1, 2, 4, 8]).only_for(BOTH)
            .default_by("--bytes-per-cycle", |it| it.engines[0].bytes_per_cycle)
            .check(|it| port_width(&Config { core: Core::Decoder, bytes_per_cycle: it.decoder_width, ..it.engines[0] }));
        /// How many of each engine there are, each on a job of its own
        #[arg(long, value_name = "N")]
        engines: Option<usize> => pool_size: usize = within(1..=16).default(1);
        /// The most beats of an AXI4 burst. An AXI3 port needs 16
        #[arg(long, value_name = "BEATS")]
        max_burst: Option<usize> => max_burst: usize = within(1..=256).default(256);
        // The default is normal memory, not bufferable: a status relies on responses from the
        // memory itself.
        /// The value of AWCACHE and ARCACHE
        #[arg(long, value_name = "N")]
        axi_cache: Option<usize> => cache: usize = within(0..=15).default(2).check(|it: &Accelerator| require(
            !(4..16).contains(&it.cache) || it.cache & 2 != 0,
            format!("AXI reserves {}, which allocates without being modifiable", it.cache),
        ));
        // The default is data, not secure, not privileged.
        /// The value of AWPROT and ARPROT
        #[arg(long, value_name = "N")]
        axi_prot: Option<usize> => prot: usize = within(0..=7).default(2);
    }
}

fn code_width(&Config { core, format, max_bits, .. }: &Config) -> Check {
    let (name, widest) = (format.name(), if format.has_end_code() { 12 } else { 16 });
    let reason = format!("a {name} core takes 9 to {widest}, not {max_bits}");
    require((9..=widest).contains(&max_bits), reason)?;
    let reason = format!("{name} streams reach 12 bits, so the decoder needs 12");
    require(core == Core::Encoder || !format.has_end_code() || max_bits == 12, reason)
}

fn port_width(&Config { core, format, bytes_per_cycle, .. }: &Config) -> Check {
    let (widest, widths) = match (core, format) {
        (Core::Encoder, Format::Recycle) => (2, "1 or 2"),
        (Core::Encoder, _) => (4, "1, 2 or 4"),
        (Core::Decoder, _) => (8, "1, 2, 4 or 8"),
    };
    let reason =
        format!("the {} {} takes {widths}, not {bytes_per_cycle}", format.name(), core.name());
    require(bytes_per_cycle.is_power_of_two() && bytes_per_cycle <= widest, reason)
}

/// A segment seldom fills a dictionary, and block RAM is what limits the lanes. The dictionary of
/// `recycle` is always full.
fn usual_ways(config: &Config) -> usize {
    match (config.is_pipelined(), config.max_bits, config.lanes > 1) {
        (true, 9, _) => 4,
        (true, 10, _) => 6,
        (true, _, true) => 8,
        // Periodic data makes only longer strings, and would fill eight ways to 94%.
        (true, _, false) => 9,
        _ if config.bytes_per_cycle == 1 => 8,
        _ if config.recycles() => 5,
        (false, _, true) => 3,
        (false, _, false) => 4,
    }
}

fn rate_holds(config: &Config) -> Check {
    let conflicts = [
        (config.core == Core::Decoder, "is for an encoder; a decoder needs no option for its rate"),
        (config.recycles(), "does not hold for --format recycle; choose another format"),
        (
            config.bytes_per_cycle > 1,
            "takes one byte a lane; use --lanes in place of --bytes-per-cycle",
        ),
    ];
    conflicts.into_iter().try_for_each(|(holds, reason)| require(!holds, reason))
}

fn link_top(config: &Config) -> Check {
    let conflicts = [
        (
            config.core == Core::Decoder,
            "has no decoder in hardware; `lzwcore receive` reads its wire",
        ),
        (config.format != Format::Tiff, "has the codes of tiff; leave --format out"),
        (config.is_array(), "keeps one dictionary; leave --lanes and --segment out"),
        (config.bytes_per_cycle > 1, "takes a byte a cycle; leave --bytes-per-cycle out"),
    ];
    conflicts.into_iter().try_for_each(|(holds, reason)| require(!holds, reason))
}

fn usual_policy(config: &Config) -> WhenFull {
    let freezes = matches!(config.format, Format::Multilevel | Format::Recycle);
    if freezes { WhenFull::Freeze } else { WhenFull::Reset }
}

fn policy(config: &Config) -> Check {
    let name = config.format.name();
    match config.format {
        _ if config.when_full == usual_policy(config) => Ok(()),
        Format::Z => Ok(()),
        Format::Gif => {
            require(config.max_bits == 12, "gif can freeze only a full table, at --max-bits 12")
        }
        _ => Err(format!(
            "{name} has its own rule for a full dictionary; only z and gif have a choice"
        )),
    }
}

fn has_clear(config: &Config) -> Check {
    let reason =
        format!("segments are joined by CLEAR, which {} does not have", config.format.name());
    require(config.format.control_codes() > 0, reason)
}

fn segment_size(config: &Config) -> Check {
    has_clear(config)?;
    let (bytes, beat) = (config.segment_bytes, config.input_bytes());
    let reason = format!(
        "must be a multiple of the port's {beat} bytes, up to {LARGEST_SEGMENT}, not {bytes}"
    );
    require(bytes.is_multiple_of(beat) && (1..=LARGEST_SEGMENT).contains(&bytes), reason)
}

/// A lane works beside the others only if it can hold a segment. A single lane need not.
pub(super) fn usual_input_buffer(config: &Config) -> usize {
    if config.lanes > 1 { config.segment_bytes.next_power_of_two() } else { 0 }.max(SMALLEST_BUFFER)
}

/// Nearly all that a segment of noise expands to.
fn usual_output_buffer(config: &Config) -> usize {
    let input = usual_input_buffer(config);
    let output_buffer = input + input / 4 / SMALLEST_BUFFER * SMALLEST_BUFFER;
    let suffices = !config.is_line_rate || Config { output_buffer, ..*config }.holds_expansion();
    if suffices { output_buffer } else { 2 * input }
}

fn usual_bus_bits(top: &Accelerator) -> usize {
    let widest = top.engines[0].plain_bytes().max(top.decoder_width);
    8 * widest
        .saturating_mul(top.pool_size.max(1))
        .clamp(CODED_BYTES, WIDEST_PORT_BYTES)
        .next_power_of_two()
}
