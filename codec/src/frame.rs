//! The file frame of the `multilevel`, `rrlzw` and `recycle` formats.
//!
//! The encoder and the decoder handle it themselves. A host that drives a hardware core, which
//! knows only the payload, puts a [`Header`] in front and a [`Trailer`] behind.

use super::error::{Corruption, Error};
use super::options::Format;

#[doc(hidden)]
pub const MAGIC: [u8; 4] = *b"\x89LZW";
const VERSION: u8 = 1;
const VARIANTS: [(u8, Format); 3] =
    [(1, Format::Multilevel), (2, Format::Rrlzw), (3, Format::Recycle)];

/// Magic, version, variant, `max_bits`, and a check byte over the last three.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    variant: u8,
    format: Format,
    max_bits: u8,
}

impl Header {
    /// The header's size in bytes.
    pub const SIZE: usize = 8;

    /// `None` if `format` has no frame, or cannot have `max_bits`.
    pub fn new(format: Format, max_bits: u8) -> Option<Header> {
        let (variant, _) = VARIANTS.into_iter().find(|(_, known)| *known == format)?;
        (9..=format.widest()).contains(&max_bits).then_some(Header { variant, format, max_bits })
    }

    /// Reads the header at the start of `bytes`.
    pub fn parse(bytes: &[u8]) -> Result<Header, Error> {
        if !bytes.iter().zip(MAGIC).all(|(byte, expected)| *byte == expected) {
            return Err(Corruption::Magic.at(0));
        }
        let Some(&[.., version, variant, max_bits, check]) =
            bytes.first_chunk::<{ Header::SIZE }>()
        else {
            return Err(Corruption::Truncated.at(8 * bytes.len() as u64));
        };
        if version != VERSION {
            return Err(Corruption::Version(version).at(32));
        }
        let format = VARIANTS.into_iter().find(|(known, _)| *known == variant);
        let (_, format) = format
            .filter(|_| check == !(version ^ variant ^ max_bits))
            .ok_or(Corruption::Header.at(40))?;
        Header::new(format, max_bits).ok_or(Corruption::MaxBits(max_bits).at(48))
    }

    /// The variant.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The dictionary has 2^`max_bits` codes.
    pub fn max_bits(&self) -> u8 {
        self.max_bits
    }

    /// The header as it is stored.
    pub fn to_bytes(&self) -> [u8; Header::SIZE] {
        let [a, b, c, d] = MAGIC;
        [
            a,
            b,
            c,
            d,
            VERSION,
            self.variant,
            self.max_bits,
            !(VERSION ^ self.variant ^ self.max_bits),
        ]
    }
}

/// The length (8 bytes) and the CRC-32 (4 bytes) of the uncompressed data, both little-endian.
#[derive(Clone, Debug, Default)]
pub struct Trailer {
    length: u64,
    crc: crc32fast::Hasher,
}

impl Trailer {
    /// The trailer's size in bytes.
    pub const SIZE: usize = 12;

    /// Takes in the next piece of the uncompressed data.
    pub fn update(&mut self, data: &[u8]) {
        self.length += data.len() as u64;
        self.crc.update(data);
    }

    /// The trailer as it is stored.
    pub fn to_bytes(&self) -> [u8; Trailer::SIZE] {
        let mut bytes = [0; Trailer::SIZE];
        bytes[..8].copy_from_slice(&self.length.to_le_bytes());
        bytes[8..].copy_from_slice(&self.crc.clone().finalize().to_le_bytes());
        bytes
    }
}
