//! The numbers that set one kind of code stream apart from another.

use super::error::Error;
use super::options::{Format, Options, WhenFull};
use std::ops::RangeInclusive;

pub const Z_MAGIC: [u8; 2] = [0x1f, 0x9d];
pub const Z_BLOCK_MODE: u8 = 0x80;

#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub format: Format,
    pub max_bits: u32,
    pub when_full: WhenFull,
    pub literal_bits: u32,
    /// 0 for none, 1 for CLEAR alone, 2 for CLEAR and an end code.
    pub control_codes: u32,
    /// 1 if codes widen one entry early.
    pub early: u32,
    pub msb_first: bool,
}

fn require(
    holds: bool,
    option: &'static str,
    reason: impl FnOnce() -> String,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::InvalidOption { option, reason: reason() }) }
}

impl Dialect {
    pub fn new(format: Format, max_bits: u8) -> Dialect {
        let msb_first = matches!(format, Format::Tiff | Format::Pdf);
        Dialect {
            format,
            max_bits: max_bits.into(),
            when_full: match format {
                Format::Z => WhenFull::Monitor,
                Format::Multilevel | Format::Recycle => WhenFull::Freeze,
                _ => WhenFull::Reset,
            },
            literal_bits: 8,
            control_codes: match format {
                Format::Z => 1,
                Format::Gif | Format::Tiff | Format::Pdf => 2,
                _ => 0,
            },
            early: u32::from(msb_first || format == Format::Multilevel),
            msb_first,
        }
    }

    pub fn for_encoder(options: &Options) -> Result<Dialect, Error> {
        let mut dialect = Dialect::checked(options, 2..=8)?;
        require(options.size.is_none(), "--size", || "applies to decompression".into())?;
        if !options.block_mode {
            let name = options.format.name();
            require(options.format == Format::Z, "--no-block-mode", || {
                format!("applies to z, not {name}")
            })?;
            require(
                matches!(options.when_full, None | Some(WhenFull::Freeze)),
                "--when-full",
                || "without block mode there is no CLEAR, so only freeze is possible".into(),
            )?;
            dialect.control_codes = 0;
            dialect.when_full = WhenFull::Freeze;
        }
        if let Some(bytes) = options.segment {
            require(bytes > 0, "--segment", || "must be at least 1".into())?;
            require(dialect.control_codes > 0, "--segment", || {
                let name =
                    if options.block_mode { options.format.name() } else { "z without block mode" };
                format!("segments are joined by CLEAR, which {name} does not have")
            })?;
        }
        Ok(dialect)
    }

    pub fn for_decoder(options: &Options) -> Result<Dialect, Error> {
        Ok(Dialect {
            max_bits: options.format.widest().into(),
            ..Dialect::checked(options, 1..=11)?
        })
    }

    fn checked(options: &Options, literal_range: RangeInclusive<u8>) -> Result<Dialect, Error> {
        let format = options.format;
        let name = options.format.name();
        let max_bits = options.max_bits.unwrap_or(format.default_max_bits());
        require((9..=format.widest()).contains(&max_bits), "--max-bits", || {
            format!("{name} takes 9 to {}, not {max_bits}", format.widest())
        })?;
        let mut dialect = Dialect::new(format, max_bits);
        if let Some(policy) = options.when_full {
            let is_its_own = policy == dialect.when_full && format != Format::Recycle;
            require(
                is_its_own || matches!(format, Format::Z | Format::Gif),
                "--when-full",
                || {
                    format!(
                        "{name} has its own rule for a full dictionary; only z and gif have a choice"
                    )
                },
            )?;
            require(is_its_own || format == Format::Z || max_bits == 12, "--when-full", || {
                "gif can keep only a full table, at --max-bits 12".into()
            })?;
            dialect.when_full = policy;
        }
        if let Some(bits) = options.literal_bits {
            require(format == Format::Gif, "--literal-bits", || {
                format!("applies to gif, not {name}")
            })?;
            require(literal_range.contains(&bits), "--literal-bits", || {
                format!("must be {} to {}, not {bits}", literal_range.start(), literal_range.end())
            })?;
            dialect.literal_bits = bits.into();
        }
        if let Some(early) = options.early_change {
            require(format == Format::Pdf, "--early-change", || {
                format!("applies to pdf, not {name}")
            })?;
            dialect.early = early.into();
        }
        Ok(dialect)
    }

    pub fn clear_code(&self) -> u32 {
        1 << self.literal_bits
    }

    pub fn first_entry(&self) -> u32 {
        self.clear_code() + self.control_codes
    }

    pub fn table_size(&self) -> u32 {
        1 << self.max_bits
    }

    /// The entry after which an encoder that resets does so. TIFF stops where libtiff does.
    pub fn last_entry(&self) -> u32 {
        self.table_size() - if self.msb_first { 3 } else { 1 }
    }

    /// The bits that a word has on top of its code: multilevel's flag.
    pub fn flag_bits(&self) -> u32 {
        u32::from(self.format == Format::Multilevel)
    }

    /// The entry whose code is the last of `width` bits, unless codes get no wider.
    pub fn widening_entry(&self, width: u32) -> Option<u32> {
        // Classic `compress -b9` goes on to 10 bits, and today's decoders expect that.
        let widest = if self.format == Format::Z { self.max_bits.max(10) } else { self.max_bits };
        (width < widest).then(|| (1 << width) - self.early)
    }
}
