//! Why a conversion fails.

/// An error of the codec.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The [`Options`](crate::Options) cannot be met.
    #[error("{option}: {reason}")]
    InvalidOption {
        /// The option's name, as the command line spells it.
        option: &'static str,
        /// What the option allows.
        reason: String,
    },
    /// The compressed stream is damaged, or of another format.
    #[error("{cause} (at bit {bit_offset})")]
    Corrupt {
        /// What is wrong.
        cause: Corruption,
        /// Where the faulty field starts, counted from the start of the stream.
        bit_offset: u64,
    },
    /// A byte of the encoder's input does not fit the GIF literal width.
    #[error("byte {byte:#04x} at offset {offset} does not fit in {literal_bits} literal bits")]
    WideByte {
        /// The byte's value.
        byte: u8,
        /// The byte's position in the input.
        offset: u64,
        /// The literal width.
        literal_bits: u8,
    },
    /// The stream holds more than [`Options::max_output`](crate::Options::max_output) allows.
    #[error("the output is longer than the limit of {limit} bytes")]
    OutputLimit {
        /// The most bytes of output.
        limit: u64,
    },
    /// The stream ends before [`Options::size`](crate::Options::size) is reached.
    #[error("the stream ends after {produced} of its {size} bytes")]
    OutputShort {
        /// The bytes that it holds.
        produced: u64,
        /// The bytes that were due.
        size: u64,
    },
}

/// What is wrong with a compressed stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Corruption {
    /// The magic number is not this format's.
    #[error("not in compressed format: the magic number is wrong")]
    Magic,
    /// The header or the trailer is incomplete, or an RRLZW escape is.
    #[error("the stream is cut short")]
    Truncated,
    /// The header names a code width that the format does not have.
    #[error("the header asks for {0}-bit codes, which this format does not have")]
    MaxBits(u8),
    /// The frame is of a version that this release does not know.
    #[error("the file has format version {0}, which needs a newer lzwcore")]
    Version(u8),
    /// The frame's header fails its check, or names no variant.
    #[error("the header is corrupt")]
    Header,
    /// A code names an entry that does not exist yet, or stands where it may not.
    #[error("corrupt stream: code {0} cannot occur here")]
    Code(u32),
    /// A GIF literal is too large for a byte.
    #[error("literal {0} does not fit in a byte")]
    WideLiteral(u32),
    /// A multilevel flag disagrees with the size of the dictionary.
    #[error("corrupt stream: a level flag disagrees with the dictionary's size")]
    LevelFlag,
    /// The data's length or CRC-32 is not the one in the frame's trailer, or its padding is not zero.
    #[error("the file is cut short or corrupt: its length or CRC-32 does not match the data")]
    Trailer,
}

impl Corruption {
    pub(crate) fn at(self, bit_offset: u64) -> Error {
        Error::Corrupt { cause: self, bit_offset }
    }
}

impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        std::io::Error::new(std::io::ErrorKind::InvalidData, error)
    }
}
