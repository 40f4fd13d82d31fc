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
}

impl Format {
    pub const ALL: [Format; 6] =
        [Format::Z, Format::Gif, Format::Tiff, Format::Pdf, Format::Multilevel, Format::Rrlzw];

    pub fn name(self) -> &'static str {
        match self {
            Format::Z => "z",
            Format::Gif => "gif",
            Format::Tiff => "tiff",
            Format::Pdf => "pdf",
            Format::Multilevel => "multilevel",
            Format::Rrlzw => "rrlzw",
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
            Format::Multilevel | Format::Rrlzw => 0,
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
}

const MOST_WAYS: usize = 64;

fn require(holds: bool, option: &'static str, reason: String) -> Result<(), ConfigError> {
    if holds { Ok(()) } else { Err(ConfigError { option, reason }) }
}

impl Settings {
    pub fn build(self) -> Result<Config, ConfigError> {
        let Settings { core, format, keep, .. } = self;
        let name = format.name();
        let bytes_per_cycle = self.bytes_per_cycle.unwrap_or(1);
        let max_bits = self.max_bits.unwrap_or(12);
        let ways = self.ways.unwrap_or(if bytes_per_cycle == 1 { 8 } else { 4 });
        let usual = if format == Format::Multilevel { WhenFull::Freeze } else { WhenFull::Reset };
        let when_full = self.when_full.unwrap_or(usual);

        let widest = if format.has_end_code() { 12 } else { 16 };
        let reason = format!("a {name} core takes 9 to {widest}, not {max_bits}");
        require((9..=widest).contains(&max_bits), "--max-bits", reason)?;
        let reason = format!("must be 1, 2 or 4, not {bytes_per_cycle}");
        require(matches!(bytes_per_cycle, 1 | 2 | 4), "--bytes-per-cycle", reason)?;
        let reason = format!("must be 1 to {MOST_WAYS}, not {ways}");
        require((1..=MOST_WAYS).contains(&ways), "--ways", reason)?;
        let reason = format!("{name} allows only {}", usual.name());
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
        Ok(Config { core, format, max_bits, when_full, early_change, bytes_per_cycle, ways, keep })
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

    /// Bytes a beat on `s_axis`.
    pub fn input_bytes(&self) -> usize {
        if self.core == Core::Encoder { self.bytes_per_cycle } else { CODED_BYTES }
    }

    /// Bytes a beat on `m_axis`.
    pub fn output_bytes(&self) -> usize {
        if self.core == Core::Encoder { CODED_BYTES } else { self.bytes_per_cycle }
    }

    /// The width of the `literal_bits` port, which only `gif` has.
    pub fn literal_port_bits(&self) -> usize {
        if self.format == Format::Gif { 4 } else { 0 }
    }

    /// The command-line options that give this core.
    pub fn options(&self) -> String {
        let (core, format) = (self.core.name(), self.format.name());
        let mut text = format!("--core {core} --format {format} --max-bits {}", self.max_bits);
        text += &format!(" --bytes-per-cycle {}", self.bytes_per_cycle);
        if self.core == Core::Encoder {
            text += &format!(" --ways {}", self.ways);
        }
        if self.when_full == WhenFull::Freeze && self.format != Format::Multilevel {
            text += " --when-full freeze";
        }
        if self.format == Format::Pdf {
            text += &format!(" --early-change {}", u8::from(self.early_change));
        }
        if self.keep == Keep::Any {
            text += " --keep any";
        }
        text
    }
}
