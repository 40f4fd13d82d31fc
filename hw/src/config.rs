//! What a core can be asked to be, and the numbers that follow from it.

use std::ops::RangeInclusive;

/// The bits of a literal, in every format but GIF.
pub const LITERAL_BITS: usize = 8;
pub const LITERALS: usize = 1 << LITERAL_BITS;
pub const GIF_LITERAL_BITS: RangeInclusive<usize> = 2..=LITERAL_BITS;
/// Bytes a beat on an engine's compressed side.
pub const CODED_BYTES: usize = 4;
pub const Z_MAGIC: [usize; 2] = [0x1f, 0x9d];
pub const Z_BLOCK_MODE_BIT: usize = 7;
pub const Z_CODE_BITS: RangeInclusive<usize> = 9..=16;
/// Under a header that says 9, classic `compress` still goes on to this many bits.
pub const Z_NARROWEST_TOP: usize = 10;
/// `.Z` codes come in groups of eight.
pub const Z_GROUP_BITS: usize = 3;
/// The fewest bytes that an RRLZW escape can name.
pub const SHORTEST_ESCAPE: usize = 2;

/// Which way a core converts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Core {
    #[default]
    Encoder,
    Decoder,
}

impl Core {
    pub fn name(self) -> &'static str {
        match self {
            Core::Encoder => "encoder",
            Core::Decoder => "decoder",
        }
    }
}

/// The code stream on a core's compressed side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Format {
    #[default]
    Z,
    Gif,
    Tiff,
    Pdf,
    Multilevel,
    Rrlzw,
    Recycle,
}

impl Format {
    pub const ALL: [Format; 7] = [
        Format::Z,
        Format::Gif,
        Format::Tiff,
        Format::Pdf,
        Format::Multilevel,
        Format::Rrlzw,
        Format::Recycle,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Format::Z => "z",
            Format::Gif => "gif",
            Format::Tiff => "tiff",
            Format::Pdf => "pdf",
            Format::Multilevel => "multilevel",
            Format::Rrlzw => "rrlzw",
            Format::Recycle => "recycle",
        }
    }

    /// Whether a stream opens with CLEAR and closes with an end code.
    pub fn has_end_code(self) -> bool {
        matches!(self, Format::Gif | Format::Tiff | Format::Pdf)
    }

    pub fn is_msb_first(self) -> bool {
        matches!(self, Format::Tiff | Format::Pdf)
    }

    /// How many codes lie between the literals and the first entry.
    pub fn control_codes(self) -> usize {
        match self {
            Format::Multilevel | Format::Rrlzw | Format::Recycle => 0,
            Format::Z => 1,
            Format::Gif | Format::Tiff | Format::Pdf => 2,
        }
    }
}

/// What an encoder does with a full dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WhenFull {
    Reset,
    Freeze,
}

impl WhenFull {
    pub fn name(self) -> &'static str {
        match self {
            WhenFull::Reset => "reset",
            WhenFull::Freeze => "freeze",
        }
    }
}

/// Which input beats may have null bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Keep {
    #[default]
    Last,
    Any,
}

impl Keep {
    pub fn name(self) -> &'static str {
        match self {
            Keep::Last => "last",
            Keep::Any => "any",
        }
    }
}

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
    pub keep: Keep,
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

/// A core that can be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Config {
    pub core: Core,
    pub format: Format,
    pub max_bits: usize,
    pub when_full: WhenFull,
    /// Whether codes widen one entry early.
    pub early_change: bool,
    pub bytes_per_cycle: usize,
    pub ways: usize,
    pub keep: Keep,
    pub lanes: usize,
    /// Only an array has one.
    pub segment: Option<usize>,
    /// The bytes of each lane's buffers.
    pub input_buffer: usize,
    pub output_buffer: usize,
    /// This is the encoder within a lane.
    pub is_lane: bool,
}

const MOST_WAYS: usize = 64;
const MOST_LANES: usize = 16;
const WIDEST_PORT_BYTES: usize = 16;
const USUAL_SEGMENT: usize = 8192;
const LARGEST_SEGMENT: usize = 1 << 20;
const BUFFER_SIZES: RangeInclusive<usize> = 32..=2 * LARGEST_SEGMENT;

pub(crate) fn require(
    holds: bool,
    option: &'static str,
    reason: String,
) -> Result<(), ConfigError> {
    if holds { Ok(()) } else { Err(ConfigError { option, reason }) }
}

impl Settings {
    pub fn build(self) -> Result<Config, ConfigError> {
        let Settings { core, format, keep, .. } = self;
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
        let (lanes, segment, input_buffer, output_buffer, is_lane) = (1, None, 0, 0, false);
        self.with_lanes(Config {
            core,
            format,
            max_bits,
            when_full,
            early_change,
            bytes_per_cycle,
            ways,
            keep,
            lanes,
            segment,
            input_buffer,
            output_buffer,
            is_lane,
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
        let (input_buffer, output_buffer) =
            (self.input_buffer.unwrap_or(usual_input), self.output_buffer.unwrap_or(usual_output));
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
    /// The width at which codes stop growing.
    pub fn widest_code(&self) -> usize {
        let outgrows_table = self.core == Core::Decoder || self.when_full == WhenFull::Freeze;
        if self.format == Format::Z && outgrows_table {
            self.max_bits.max(Z_NARROWEST_TOP)
        } else {
            self.max_bits
        }
    }

    /// The most bits that one word of the stream has.
    pub fn widest_word(&self) -> usize {
        self.widest_code() + usize::from(self.format == Format::Multilevel)
    }

    /// The entry after which the encoder's dictionary is full. TIFF readers want two left spare.
    pub fn last_entry(&self) -> usize {
        (1 << self.max_bits) - if self.format.is_msb_first() { 3 } else { 1 }
    }

    /// Each way has a quarter as many slots as there are codes.
    pub fn slot_bits(&self) -> usize {
        self.max_bits - 2
    }

    /// Six bits fill the second bank's two 18-bit block RAMs; a lone bank has room for more.
    pub fn epoch_bits(&self) -> usize {
        if self.bytes_per_cycle == 1 { 8 } else { 6 }
    }

    /// The bits that number the byte lanes.
    pub fn lane_bits(&self) -> usize {
        self.bytes_per_cycle.ilog2() as usize
    }

    pub fn recycles(&self) -> bool {
        self.format == Format::Recycle
    }

    pub fn is_array(&self) -> bool {
        self.segment.is_some()
    }

    /// The encoder in each of an array's lanes.
    pub fn lane(&self) -> Config {
        Config { lanes: 1, segment: None, is_lane: true, ..*self }
    }

    /// Room for a segment going in, and for nearly all that noise makes of it. One lane needs none.
    fn usual_buffers(&self) -> (usize, usize) {
        let smallest = *BUFFER_SIZES.start();
        let input = self
            .segment
            .filter(|_| self.lanes > 1)
            .map_or(smallest, |bytes| bytes.next_power_of_two().max(smallest));
        (input, input + input / 4 / smallest * smallest)
    }

    /// The bytes of an output buffer that are as wide as the port, and those in its narrow spill.
    pub fn output_buffer_parts(&self) -> (usize, usize) {
        let wide = 1 << self.output_buffer.ilog2();
        (wide, self.output_buffer - wide)
    }

    fn port_bytes(&self, plain_side_of: Core) -> usize {
        match self.lanes {
            1 if self.core == plain_side_of => self.bytes_per_cycle,
            1 => CODED_BYTES,
            lanes => (lanes * self.bytes_per_cycle)
                .next_power_of_two()
                .clamp(CODED_BYTES, WIDEST_PORT_BYTES),
        }
    }

    /// Bytes a beat on `s_axis`.
    pub fn input_bytes(&self) -> usize {
        self.port_bytes(Core::Encoder)
    }

    /// Bytes a beat on `m_axis`.
    pub fn output_bytes(&self) -> usize {
        self.port_bytes(Core::Decoder)
    }

    /// The width of the `literal_bits` port, which only `gif` has.
    pub fn literal_port_bits(&self) -> usize {
        if self.format == Format::Gif { 4 } else { 0 }
    }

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
            keep: self.keep,
            lanes: Some(self.lanes),
            segment: self.segment,
            input_buffer: has_own_buffers.then_some(self.input_buffer),
            output_buffer: has_own_buffers.then_some(self.output_buffer),
        }
    }

    /// The command-line options that give this core.
    pub fn options(&self) -> String {
        let (core, format) = (self.core.name(), self.format.name());
        let mut text = format!("--core {core} --format {format} --max-bits {}", self.max_bits);
        text += &format!(" --bytes-per-cycle {}", self.bytes_per_cycle);
        if self.core == Core::Encoder {
            text += &format!(" --ways {}", self.ways);
        }
        if self.when_full == WhenFull::Freeze && self.format.control_codes() > 0 {
            text += " --when-full freeze";
        }
        if self.format == Format::Pdf {
            text += &format!(" --early-change {}", u8::from(self.early_change));
        }
        if let Some(segment) = self.segment {
            text += &format!(" --lanes {} --segment {segment}", self.lanes);
            if (self.input_buffer, self.output_buffer) != self.usual_buffers() {
                text += &format!(
                    " --input-buffer {} --output-buffer {}",
                    self.input_buffer, self.output_buffer
                );
            }
        }
        if self.keep == Keep::Any {
            text += " --keep any";
        }
        text
    }
}
