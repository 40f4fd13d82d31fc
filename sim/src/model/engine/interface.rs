//! What crosses an engine's boundary.

use crate::model::kit::valid::{Bits, packed};
use lzwcore_hw::Stall;
use lzwcore_hw::engine::interface::{ROW_BYTES_BITS, WIDEST_PIXEL};

/// How TIFF's predictor 2 sees a packet. The default turns it off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Geometry {
    pub row_bytes: u32,
    pub pixel_bytes: u8,
    pub sample_bytes: u8,
    pub big_endian: bool,
}

impl Geometry {
    /// The geometry whose fields are these bits, from `row_bytes` up.
    #[inline(always)]
    pub fn of_bits(bits: u32) -> Geometry {
        Geometry::from_bits(bits.into())
    }

    /// Whether a core takes this geometry.
    pub fn is_valid(&self) -> bool {
        let sample = u32::from(self.sample_bytes);
        self.row_bytes == 0
            || (self.row_bytes >> ROW_BYTES_BITS == 0
                && (1..=WIDEST_PIXEL).contains(&self.pixel_bytes.into())
                && matches!(sample, 1 | 2 | 4)
                && (self.row_bytes | u32::from(self.pixel_bytes)).is_multiple_of(sample))
    }
}

/// The options of one packet. They travel whole beside its data, and count on its first beat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Job {
    pub literal_bits: u8,
    pub resumes: bool,
    pub decodes: bool,
    /// A [`Geometry`] as one word. As four fields it slowed every core's model by a fifth.
    pub geometry_bits: u32,
}

impl Job {
    pub fn geometry(&self) -> Geometry {
        Geometry::of_bits(self.geometry_bits)
    }

    /// Each of the geometry's fields must fit its port.
    #[inline(always)]
    pub fn with_geometry(self, geometry: Geometry) -> Job {
        Job { geometry_bits: geometry.to_bits() as u32, ..self }
    }
}

/// A job of this GIF literal width.
impl From<u8> for Job {
    fn from(literal_bits: u8) -> Job {
        Job { literal_bits, ..Job::default() }
    }
}

impl From<Geometry> for Job {
    fn from(geometry: Geometry) -> Job {
        Job::from(8).with_geometry(geometry)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Beat {
    pub data: u128,
    pub keep: u16,
    pub last: bool,
    pub fault: u8,
    pub job: Job,
}

/// A single encoder's beat, or a decoder's input. It has at most four bytes, which are cheaper to move than sixteen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NarrowBeat {
    pub data: u32,
    pub keep: u8,
    pub last: bool,
    pub fault: u8,
    /// From a lane: the bits of a last beat, with any padding.
    pub size: u8,
    pub job: Job,
}

packed!(Geometry { row_bytes: 24, pixel_bytes: 4, sample_bytes: 3, big_endian: 1 });
packed!(Job { literal_bits: 4, resumes: 1, decodes: 1, geometry_bits: Geometry::WIDTH });
packed!(Beat { data: u128; keep: 16, fault: 3, last: 1, job: Job::WIDTH });
packed!(NarrowBeat { data: u32; keep: 4, fault: 3, size: 8, last: 1, job: Job::WIDTH });

impl From<Beat> for NarrowBeat {
    #[inline(always)]
    fn from(Beat { data, keep, last, fault, job }: Beat) -> NarrowBeat {
        NarrowBeat { data: data as u32, keep: keep as u8 & 15, last, fault, size: 0, job }
    }
}

impl From<NarrowBeat> for Beat {
    #[inline(always)]
    fn from(NarrowBeat { data, keep, last, fault, job, .. }: NarrowBeat) -> Beat {
        Beat { data: data.into(), keep: keep.into(), last, fault, job }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Events {
    pub codes: u8,
    pub clears: u8,
    pub drops: u8,
    pub starved: bool,
    pub blocked: bool,
    pub waiting: bool,
}

impl Events {
    #[inline(always)]
    pub fn stall(&self) -> Stall {
        const BY_CAUSES: [Stall; 8] = {
            use Stall::{Dictionary, Input, None, Output};
            [None, Input, Output, Output, Dictionary, Dictionary, Dictionary, Dictionary]
        };
        BY_CAUSES[usize::from(self.waiting) << 2
            | usize::from(self.blocked) << 1
            | usize::from(self.starved)]
    }
}
