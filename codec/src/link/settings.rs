//! The predictor of a link, and the byte that describes it.

use super::LONGEST_RECORD;
use crate::Error;
use crate::predictor::Geometry;

const BIG_ENDIAN: u8 = 0x40;
/// This bit of the settings is zero in every version so far.
pub const RESERVED: u8 = 0x80;

/// TIFF's predictor 2, to which a record is a row: each sample but the first pixel's has the one a
/// pixel before it subtracted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Predictor(u8);

impl Predictor {
    /// A pixel has 1 to 8 bytes, and is whole samples of 1, 2 or 4. Anything else is an [`Error::InvalidOption`].
    pub fn new(pixel_bytes: u8, sample_bytes: u8, is_big_endian: bool) -> Result<Predictor, Error> {
        if !((1..=8).contains(&pixel_bytes)
            && matches!(sample_bytes, 1 | 2 | 4)
            && pixel_bytes.is_multiple_of(sample_bytes))
        {
            let reason = format!(
                "must be 1 to 8 bytes in samples of 1, 2 or 4, not {pixel_bytes} in samples of {sample_bytes}"
            );
            return Err(Error::InvalidOption { option: "--pixel", reason });
        }
        Ok(Predictor(
            pixel_bytes | (sample_bytes / 2) << 4 | (u8::from(is_big_endian) * BIG_ENDIAN),
        ))
    }

    pub(super) fn settings(self) -> u8 {
        self.0
    }
}

/// What a byte of settings asks for, unless it has no predictor.
pub fn geometry(settings: u8) -> Option<Geometry> {
    let geometry = Geometry {
        row_bytes: LONGEST_RECORD,
        pixel_bytes: (settings & 15).into(),
        sample_bytes: 1 << (settings >> 4 & 3),
        is_big_endian: settings & BIG_ENDIAN != 0,
    };
    (geometry.pixel_bytes > 0).then_some(geometry)
}
