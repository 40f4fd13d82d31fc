//! What the caller chooses.

/// A kind of LZW stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A `.Z` file of compress(1), header included.
    Z,
    /// A GIF image's codes, without the minimum code size and the sub-block lengths.
    Gif,
    /// One TIFF strip or tile. The decoder also recognises the old style.
    Tiff,
    /// The data of a PDF `LZWDecode` filter.
    Pdf,
    /// Multilevel LZW, in a [`frame`](crate::frame).
    Multilevel,
    /// Redundant Reduced LZW, in a [`frame`](crate::frame).
    Rrlzw,
    /// LZW that reuses the codes of leaves, in a [`frame`](crate::frame).
    Recycle,
}

impl Format {
    /// The name that the command line uses.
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

    #[doc(hidden)]
    pub fn is_framed(self) -> bool {
        matches!(self, Format::Multilevel | Format::Rrlzw | Format::Recycle)
    }

    /// Whether a stream opens with CLEAR and closes with an end code.
    #[doc(hidden)]
    pub fn has_end_code(self) -> bool {
        matches!(self, Format::Gif | Format::Tiff | Format::Pdf)
    }

    /// RRLZW's escapes get dearer as its dictionary grows, so it does best with a small one.
    pub(crate) fn default_max_bits(self) -> u8 {
        if self == Format::Rrlzw { 12 } else { self.widest() }
    }

    /// The largest `max_bits`.
    #[doc(hidden)]
    pub fn widest(self) -> u8 {
        match self {
            Format::Gif | Format::Tiff | Format::Pdf => 12,
            Format::Z | Format::Rrlzw | Format::Recycle => 16,
            Format::Multilevel => 24,
        }
    }
}

/// What the encoder does with a full dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WhenFull {
    /// Start again with an empty one.
    Reset,
    /// Keep it to the end.
    Freeze,
    /// Keep it until the ratio falls, as compress(1) does.
    Monitor,
}

/// A format and its parameters. They are checked when an encoder or a decoder is made.
///
/// ```
/// # use lzwcore_codec as lzwcore;
/// use lzwcore::{Format, Options, WhenFull};
///
/// let options = Options::new(Format::Z).max_bits(12).when_full(WhenFull::Reset);
/// assert_eq!(lzwcore::compress(b"", &options)?, [0x1f, 0x9d, 0x8c]);
/// # Ok::<(), lzwcore::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    #[doc(hidden)]
    pub format: Format,
    #[doc(hidden)]
    pub max_bits: Option<u8>,
    #[doc(hidden)]
    pub when_full: Option<WhenFull>,
    #[doc(hidden)]
    pub literal_bits: Option<u8>,
    #[doc(hidden)]
    pub early_change: Option<bool>,
    #[doc(hidden)]
    pub max_output: Option<u64>,
    #[doc(hidden)]
    pub size: Option<u64>,
    #[doc(hidden)]
    pub block_mode: bool,
    #[doc(hidden)]
    pub segment: Option<u64>,
}

impl Options {
    /// The defaults of `format`.
    pub fn new(format: Format) -> Options {
        Options {
            format,
            max_bits: None,
            when_full: None,
            literal_bits: None,
            early_change: None,
            max_output: None,
            size: None,
            block_mode: true,
            segment: None,
        }
    }

    /// The encoder's dictionary has 2^`bits` codes. From 9 up to 12 for GIF, TIFF and PDF, 24 for
    /// multilevel and 16 for the rest. The default is that limit, or 12 for RRLZW. A decoder
    /// follows the stream.
    pub fn max_bits(self, bits: u8) -> Options {
        Options { max_bits: Some(bits), ..self }
    }

    /// The encoder's policy. Only `.Z` (default `Monitor`) and GIF (default `Reset`) have a choice.
    pub fn when_full(self, policy: WhenFull) -> Options {
        Options { when_full: Some(policy), ..self }
    }

    /// GIF's minimum code size: 2 to 8 for the encoder, 1 to 11 for the decoder. The default is 8.
    pub fn literal_bits(self, bits: u8) -> Options {
        Options { literal_bits: Some(bits), ..self }
    }

    /// PDF's `EarlyChange`. The default is true.
    pub fn early_change(self, early: bool) -> Options {
        Options { early_change: Some(early), ..self }
    }

    /// With `false`, a `.Z` encoder writes the stream of compress 2.0, which has no CLEAR and so
    /// keeps a full dictionary. A decoder follows the stream.
    pub fn block_mode(self, is_on: bool) -> Options {
        Options { block_mode: is_on, ..self }
    }

    /// Makes the encoder end its phrase and send CLEAR after every `bytes` bytes, if more follow.
    /// This is the stream of the hardware's array, and every decoder reads it. It applies to `.Z`,
    /// GIF, TIFF and PDF.
    pub fn segment(self, bytes: u64) -> Options {
        Options { segment: Some(bytes), ..self }
    }

    /// Tells the decoder the size of the output, as a container does. The decoder stops there and
    /// ignores the rest of the stream. Fewer bytes are an error.
    pub fn size(self, bytes: u64) -> Options {
        Options { size: Some(bytes), ..self }
    }

    /// Makes the decoder fail once it has delivered `bytes` bytes and the stream holds more.
    pub fn max_output(self, bytes: u64) -> Options {
        Options { max_output: Some(bytes), ..self }
    }
}
