//! A descriptor as the host writes and reads it.

use crate::model::engine::interface::Geometry;
use lzwcore_hw::memory::map::{self, DESCRIPTOR_BYTES, Member};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Request {
    pub source: u64,
    pub destination: u64,
    pub length: u32,
    pub capacity: u32,
    pub operation: u8,
    pub literal_bits: u8,
    pub geometry: Geometry,
    /// Bits to set in the reserved bytes, beside those of `geometry`.
    pub reserved: u64,
}

impl Request {
    pub fn to_bytes(self) -> [u8; DESCRIPTOR_BYTES] {
        let mut bytes = [0; DESCRIPTOR_BYTES];
        let Geometry { row_bytes, pixel_bytes, sample_bytes, big_endian } = self.geometry;
        for (member, value) in [
            (map::SOURCE, self.source),
            (map::DESTINATION, self.destination),
            (map::LENGTH, self.length.into()),
            (map::CAPACITY, self.capacity.into()),
            (map::OPERATION, self.operation.into()),
            (map::LITERAL_BITS, self.literal_bits.into()),
            (map::RESERVED, self.reserved),
            (map::PIXEL_BYTES, pixel_bytes.into()),
            (
                map::SAMPLE_BYTES,
                u64::from(sample_bytes) | u64::from(big_endian) << map::BIG_ENDIAN_BIT,
            ),
            (map::ROW_BYTES, row_bytes.into()),
        ] {
            bytes[member.range()]
                .iter_mut()
                .zip(value.to_le_bytes())
                .for_each(|(byte, bits)| *byte |= bits);
        }
        bytes
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    pub status: u32,
    pub written: u32,
    pub crc: u32,
    pub cycles: u32,
    pub failed_address: u64,
}

impl Outcome {
    pub fn from_bytes(bytes: &[u8]) -> Outcome {
        let field = |member: Member| {
            bytes[member.range()].iter().rev().fold(0, |value, byte| value << 8 | u64::from(*byte))
        };
        let [status, written, crc, cycles] =
            [map::RESULT, map::WRITTEN, map::CRC, map::CYCLES].map(|member| field(member) as u32);
        Outcome { status, written, crc, cycles, failed_address: field(map::FAILED_ADDRESS) }
    }
}
