//! The formats, and their facts.

use std::ops::RangeInclusive;

/// The bits of a literal, in every format but GIF.
pub const LITERAL_BITS: usize = 8;
pub const LITERALS: usize = 1 << LITERAL_BITS;
pub const GIF_LITERAL_BITS: RangeInclusive<usize> = 2..=LITERAL_BITS;
pub const Z_MAGIC: [usize; 2] = [0x1f, 0x9d];
pub const Z_BLOCK_MODE_BIT: usize = 7;
pub const Z_CODE_BITS: RangeInclusive<usize> = 9..=16;
/// Under a header that says 9, classic `compress` still goes on to this many bits.
pub const Z_NARROWEST_TOP: usize = 10;
/// `.Z` codes come in groups of eight.
pub const Z_GROUP_BITS: usize = 3;
/// The fewest bytes that an RRLZW escape can name.
pub const SHORTEST_ESCAPE: usize = 2;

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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum WhenFull {
    #[default]
    Reset,
    Freeze,
}
