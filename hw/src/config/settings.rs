//! A request for a core, its defaults, and why one is refused.

use super::checked::{Config, Core, Keep, SMALLEST_BUFFER};
use super::formats::{Format, WhenFull};
use std::ops::RangeInclusive;

/// A request for a core. `None` takes the default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub core: Core,
    pub format: Format,
    pub max_bits: Option<usize>,
    pub when_full: Option<WhenFull>,
    pub early_change: Option<bool>,
    pub bytes_per_cycle: Option<usize>,
    pub ways: Option<usize>,
    pub lookup_cycles: Option<usize>,
    pub keep: Keep,
    pub is_image: bool,
    pub is_reset_low: bool,
    pub lanes: Option<usize>,
    pub segment: Option<usize>,
    pub input_buffer: Option<usize>,
    pub output_buffer: Option<usize>,
}

/// An impossible request.
#[derive(Debug, thiserror::Error, PartialEq, Eq)]
#[error("{option}: {reason}")]
pub struct ConfigError {
    pub option: &'static str,
    pub reason: String,
}

const MOST_WAYS: usize = 64;
const MOST_LANES: usize = 16;
const USUAL_SEGMENT: usize = 8192;
const LARGEST_SEGMENT: usize = 1 << 20;
const BUFFER_SIZES: RangeInclusive<usize> = SMALLEST_BUFFER..=2 * LARGEST_SEGMENT;

pub(crate) fn require(
    holds: bool,
    option: &'static str,
    reason: String,
) -> Result<(), ConfigError> {
    if holds { Ok(()) } else { Err(ConfigError { option, reason }) }
}

impl Settings {
    pub fn build(self) -> Result<Config, ConfigError> {
        let Settings { core, format, keep, is_image, is_reset_low, .. } = self;
        let name = format.name();
        let bytes_per_cycle = self.bytes_per_cycle.unwrap_or(1);
        let max_bits = self.max_bits.unwrap_or(12);
        // A segment seldom fills a dictionary, and block RAM is what limits the lanes.
        // A recycled one is always full.
        let wide_ways = match format {
            Format::Recycle => 5,
            _ if self.lanes > Some(1) => 3,
            _ => 4,
        };
        let ways = self.ways.unwrap_or(if bytes_per_cycle == 1 { 8 } else { wide_ways });
        let usual = if matches!(format, Format::Multilevel | Format::Recycle) {
            WhenFull::Freeze
        } else {
            WhenFull::Reset
        };
        let when_full = self.when_full.unwrap_or(usual);

        let reason = format!("pictures are tiff, pdf or gif, not {name}");
        require(!is_image || format.has_end_code(), "--image", reason)?;
        let widest = if format.has_end_code() { 12 } else { 16 };
        let reason = format!("a {name} core takes 9 to {widest}, not {max_bits}");
        require((9..=widest).contains(&max_bits), "--max-bits", reason)?;
        let (widest, widths) = match (core, format) {
            (Core::Encoder, Format::Recycle) => (2, "1 or 2"),
            (Core::Encoder, _) => (4, "1, 2 or 4"),
            (Core::Decoder, _) => (8, "1, 2, 4 or 8"),
        };
        let reason = format!("the {name} {} takes {widths}, not {bytes_per_cycle}", core.name());
        require(
            bytes_per_cycle.is_power_of_two() && bytes_per_cycle <= widest,
            "--bytes-per-cycle",
            reason,
        )?;
        let reason = format!("must be 1 to {MOST_WAYS}, not {ways}");
        require((1..=MOST_WAYS).contains(&ways), "--ways", reason)?;
        let lookup_cycles = self.lookup_cycles.unwrap_or(1);
        let reason = format!("must be 1 or 2, not {lookup_cycles}");
        require((1..=2).contains(&lookup_cycles), "--lookup-cycles", reason)?;
        let reason =
            format!("{name} has its own rule for a full dictionary; only z and gif have a choice");
        require(
            when_full == usual || matches!(format, Format::Z | Format::Gif),
            "--when-full",
            reason,
        )?;
        let reason = format!("applies to pdf, not {name}");
        require(self.early_change.is_none() || format == Format::Pdf, "--early-change", reason)?;
        if format.has_end_code() && max_bits < 12 {
            let reason = format!("{name} streams reach 12 bits, so the decoder needs 12");
            require(core == Core::Encoder, "--max-bits", reason)?;
            let reason = "gif can freeze only a full table, at --max-bits 12".into();
            require(when_full == WhenFull::Reset, "--when-full", reason)?;
        }

        let is_early = matches!(format, Format::Tiff | Format::Pdf | Format::Multilevel);
        let early_change = self.early_change.unwrap_or(is_early);
        let lanes = 1;
        let segment = None;
        let input_buffer = 0;
        let output_buffer = 0;
        let is_lane = false;
        self.with_lanes(Config {
            core,
            format,
            max_bits,
            when_full,
            early_change,
            bytes_per_cycle,
            ways,
            lookup_cycles,
            keep,
            is_image,
            is_reset_low,
            lanes,
            segment,
            input_buffer,
            output_buffer,
            is_lane,
            is_pooled: false,
        })
    }

    fn with_lanes(self, single: Config) -> Result<Config, ConfigError> {
        let lanes = self.lanes.unwrap_or(1);
        require(
            (1..=MOST_LANES).contains(&lanes),
            "--lanes",
            format!("must be 1 to {MOST_LANES}, not {lanes}"),
        )?;
        require(
            lanes == 1 || self.core == Core::Encoder,
            "--lanes",
            "only the encoder has lanes".into(),
        )?;
        // A decoder reads a stream of segments as it does any other.
        let segment = self
            .segment
            .or((lanes > 1).then_some(USUAL_SEGMENT))
            .filter(|_| self.core == Core::Encoder);
        let Some(segment) = segment else {
            let reason = || "applies to an array, which --lanes or --segment asks for".to_string();
            require(self.input_buffer.is_none(), "--input-buffer", reason())?;
            return require(self.output_buffer.is_none(), "--output-buffer", reason())
                .map(|()| single);
        };
        let reason =
            format!("segments are joined by CLEAR, which {} does not have", self.format.name());
        require(
            self.format.control_codes() > 0,
            if lanes > 1 { "--lanes" } else { "--segment" },
            reason,
        )?;
        let array = Config { lanes, segment: Some(segment), ..single };
        let beat = array.input_bytes();
        let reason = format!(
            "must be a multiple of the port's {beat} bytes, up to {LARGEST_SEGMENT}, not {segment}"
        );
        require(
            segment.is_multiple_of(beat) && (1..=LARGEST_SEGMENT).contains(&segment),
            "--segment",
            reason,
        )?;

        let (usual_input, usual_output) = array.usual_buffers();
        let input_buffer = self.input_buffer.unwrap_or(usual_input);
        let output_buffer = self.output_buffer.unwrap_or(usual_output);
        let sizes = format!("from {} to {}", BUFFER_SIZES.start(), BUFFER_SIZES.end());
        let reason = format!("must be a power of two {sizes}, not {input_buffer}");
        require(
            BUFFER_SIZES.contains(&input_buffer) && input_buffer.is_power_of_two(),
            "--input-buffer",
            reason,
        )?;
        let reason =
            format!("must be a power of two, or the sum of two, each {sizes}, not {output_buffer}");
        let is_sum =
            output_buffer.count_ones() <= 2 && output_buffer.is_multiple_of(*BUFFER_SIZES.start());
        require(BUFFER_SIZES.contains(&output_buffer) && is_sum, "--output-buffer", reason)?;
        Ok(Config { input_buffer, output_buffer, ..array })
    }
}

impl Config {
    /// The request that gives this core, for making one like it.
    pub fn settings(&self) -> Settings {
        let has_own_buffers =
            self.is_array() && (self.input_buffer, self.output_buffer) != self.usual_buffers();
        Settings {
            core: self.core,
            format: self.format,
            max_bits: Some(self.max_bits),
            when_full: Some(self.when_full),
            early_change: (self.format == Format::Pdf).then_some(self.early_change),
            bytes_per_cycle: Some(self.bytes_per_cycle),
            ways: Some(self.ways),
            lookup_cycles: Some(self.lookup_cycles),
            keep: self.keep,
            is_reset_low: self.is_reset_low,
            is_image: self.is_image,
            lanes: Some(self.lanes),
            segment: self.segment,
            input_buffer: has_own_buffers.then_some(self.input_buffer),
            output_buffer: has_own_buffers.then_some(self.output_buffer),
        }
    }
}
