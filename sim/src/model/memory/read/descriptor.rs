//! The first half of a descriptor, and what it asks for.

use crate::model::engine::interface::{Geometry, Job};
use lzwcore_hw::memory::map::{self, Member, REQUEST_BYTES};
use lzwcore_hw::{Accelerator, Core, Format};

#[derive(Clone, Copy, Default)]
pub struct Descriptor {
    pub is_bad: bool,
    /// The descriptor could not be read, and no other field counts.
    pub is_lost: bool,
    pub source: u64,
    pub length: u32,
    pub destination: u64,
    pub capacity: u32,
    pub job: Job,
}

/// The bytes of a descriptor as they arrive.
#[derive(Default)]
pub struct Arriving([u8; REQUEST_BYTES]);

impl Arriving {
    pub fn shift_in(&mut self, word: u128, byte_lanes: usize) {
        self.0.copy_within(byte_lanes.., 0);
        self.0[REQUEST_BYTES - byte_lanes..].copy_from_slice(&word.to_le_bytes()[..byte_lanes]);
    }

    pub fn descriptor(&self, accelerator: &Accelerator, is_lost: bool) -> Descriptor {
        Descriptor { is_lost, ..Descriptor::read(&self.0, accelerator) }
    }
}

impl Descriptor {
    pub fn read(bytes: &[u8; REQUEST_BYTES], accelerator: &Accelerator) -> Descriptor {
        let field = |member: Member| {
            bytes[member.range()].iter().rev().fold(0, |value, byte| value << 8 | u128::from(*byte))
        };
        let source = field(map::SOURCE);
        let destination = field(map::DESTINATION);
        let top = 1 << accelerator.address_bits;
        let engine = [Core::Encoder, Core::Decoder]
            .get(field(map::OPERATION) as usize)
            .and_then(|core| accelerator.engine_for(*core));
        let literal_bits = field(map::LITERAL_BITS) as u8;
        let suits = engine.is_some_and(|engine| {
            if engine.format == Format::Gif {
                (2..=8).contains(&literal_bits)
            } else {
                literal_bits == 0
            }
        });
        let has_reserved_bit = field(map::RESERVED) as u64 & map::reserved_bits(accelerator) != 0;
        let geometry = Geometry {
            row_bytes: field(map::ROW_BYTES) as u32 & 0xff_ffff,
            pixel_bytes: field(map::PIXEL_BYTES) as u8 & 15,
            sample_bytes: field(map::SAMPLE_BYTES) as u8 & 7,
            big_endian: field(map::SAMPLE_BYTES) >> map::BIG_ENDIAN_BIT == 1,
        };
        let is_in_reach = source < top && source + field(map::LENGTH) <= top && destination < top;
        Descriptor {
            is_bad: !suits || !is_in_reach || has_reserved_bit || !geometry.is_valid(),
            is_lost: false,
            source: source as u64,
            length: field(map::LENGTH) as u32,
            destination: destination as u64,
            capacity: field(map::CAPACITY).min(top.saturating_sub(destination)) as u32,
            job: Job {
                literal_bits,
                decodes: accelerator.is_both() && field(map::OPERATION) == 1,
                ..Job::default()
            }
            .with_geometry(geometry),
        }
    }
}
