//! The one description of the registers and the descriptor. The circuit, the C header, the SystemRDL
//! file and the manual all come from it.

use crate::config::Accelerator;
use crate::config::Core;
use crate::engine::interface::Geometry;
use crate::kit::{Param, ones, param};

pub const IDENTITY: u32 = 0x4c5a_5731;
pub const OFFSET_BITS: usize = 12;
pub const LARGEST_ORDER: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Fixed when the Verilog is generated.
    Constant,
    ReadOnly,
    ReadWrite,
    /// Writing 1 starts something, and it reads 0.
    Trigger,
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub name: &'static str,
    pub low: usize,
    pub bits: usize,
    pub access: Access,
    pub meaning: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub struct Register {
    pub name: &'static str,
    pub offset: usize,
    pub fields: &'static [Field],
}

impl Register {
    pub(crate) fn param(&self) -> Param {
        param(self.offset)
    }
}

impl Field {
    pub(crate) fn param(&self) -> Param {
        param(self.low)
    }

    pub fn mask(&self) -> u32 {
        u32::MAX >> (32 - self.bits) << self.low
    }
}

const fn field(
    name: &'static str,
    low: usize,
    bits: usize,
    access: Access,
    meaning: &'static str,
) -> Field {
    Field { name, low, bits, access, meaning }
}

use Access::{Constant, ReadOnly, ReadWrite, Trigger};

pub const RUN: Field = field("RUN", 0, 1, ReadWrite, "start jobs; writing 0 also ends a halt");
pub const IRQ_ENABLE: Field = field("IRQ_ENABLE", 1, 1, ReadWrite, "allow `irq`");
pub const ABORT: Field = field("ABORT", 2, 1, Trigger, "abort every job submitted so far");
pub const BUSY: Field = field("BUSY", 0, 1, ReadOnly, "a job is under way, or about to start");
pub const HALTED: Field =
    field("HALTED", 1, 1, ReadOnly, "the ring itself could not be read or written");

macro_rules! registers {
    ($($offset:literal $name:ident $fields:tt)+) => {
        $(pub const $name: Register = Register { name: stringify!($name), offset: $offset, fields: &$fields };)+
        pub const REGISTERS: &[Register] = &[$($name,)+];
    };
}

registers! {
    0x00 ID [field("VALUE", 0, 32, Constant, "0x4c5a5731")]
    0x04 FEATURES [
        field("ENCODER", 0, 1, Constant, "the device can compress"),
        field("DECODER", 1, 1, Constant, "the device can decompress"),
        field("FORMAT", 2, 3, Constant, "0 z, 1 gif, 2 tiff, 3 pdf, 4 multilevel, 5 rrlzw, 6 recycle"),
        field("MAX_BITS", 5, 5, Constant, "`--max-bits`"),
        field("ADDRESS_BITS", 10, 7, Constant, "`--address-bits`"),
        field("BUS_BYTES", 17, 5, Constant, "the bytes of `m_axi_wdata`"),
        field("LANES", 22, 5, Constant, "`--lanes`"),
        field("SEGMENT_ORDER", 27, 5, Constant, "a segment has at least 2^order bytes; 31 without segments"),
    ]
    0x08 CONTROL [RUN, IRQ_ENABLE, ABORT]
    0x0c STATUS [BUSY, HALTED]
    0x10 RING_BASE_LOW [field("ADDRESS", 6, 26, ReadWrite, "the ring's address, a multiple of 64")]
    0x14 RING_BASE_HIGH [field("ADDRESS", 0, 32, ReadWrite, "the high word of the ring's address; bits that the bus lacks read 0")]
    0x18 RING_ORDER [field("ORDER", 0, 4, ReadWrite, "the ring has 2^order descriptors")]
    0x1c SUBMITTED [field("COUNT", 0, 32, ReadWrite, "the jobs submitted since reset, wrapping; writing it is the doorbell")]
    0x20 COMPLETED [field("COUNT", 0, 32, ReadOnly, "the jobs whose data and result are in memory, wrapping")]
    0x24 ACKNOWLEDGED [field("COUNT", 0, 32, ReadWrite, "the results that the host has seen; `irq` is high while it differs from `COMPLETED`")]
    0x28 FEATURES2 [
        field("PREDICTOR", 0, 1, Constant, "jobs may have a geometry"),
        field("MORE_ENGINES", 4, 4, Constant, "the engines of each kind, less one"),
    ]
}

/// The value of each field of `FEATURES`.
pub fn feature_values(accelerator: &Accelerator) -> [usize; 8] {
    let engine = accelerator.first_engine();
    let has = |core| accelerator.engine_for(core).is_some().into();
    [
        has(Core::Encoder),
        has(Core::Decoder),
        engine.format as usize,
        engine.max_bits,
        accelerator.address_bits,
        accelerator.bus_bytes(),
        engine.lanes,
        engine.segment().map_or(31, |bytes| bytes.ilog2() as usize),
    ]
}

pub fn features(accelerator: &Accelerator) -> u32 {
    FEATURES
        .fields
        .iter()
        .zip(feature_values(accelerator))
        .map(|(field, value)| (value as u32) << field.low)
        .sum()
}

pub fn features2(accelerator: &Accelerator) -> u32 {
    let [predictor, more_engines] = [0, 1].map(|index| FEATURES2.fields[index].low);
    u32::from(accelerator.first_engine().has_predictor()) << predictor
        | (accelerator.pool_size as u32 - 1) << more_engines
}

pub const DESCRIPTOR_BYTES: usize = 64;
/// The bit of `SAMPLE_BYTES` that holds `big_endian`.
pub const BIG_ENDIAN_BIT: usize = 7;

/// The bits of `RESERVED` that must be zero on this device.
pub fn reserved_bits(accelerator: &Accelerator) -> u64 {
    let geometry = Geometry::mask(accelerator.first_engine());
    let order = u128::from(geometry.big_endian) << BIG_ENDIAN_BIT;
    let fields = [
        (PIXEL_BYTES, geometry.pixel_bytes.0),
        (SAMPLE_BYTES, geometry.sample_bytes.0 | order),
        (ROW_BYTES, geometry.row_bytes.0),
    ];
    let used: u128 =
        fields.iter().map(|(member, bits)| bits << (8 * (member.offset - RESERVED.offset))).sum();
    (ones(8 * RESERVED.bytes).0 & !used) as u64
}
/// The host writes this much of a descriptor, and the device only what follows.
pub const REQUEST_BYTES: usize = 32;

/// A little-endian field of a descriptor.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub name: &'static str,
    pub offset: usize,
    pub bytes: usize,
    pub meaning: &'static str,
}

impl Member {
    /// The field's first bit within its 16-byte quarter of the descriptor.
    pub(crate) fn param(&self) -> Param {
        param(8 * (self.offset % 16))
    }

    pub fn range(&self) -> std::ops::Range<usize> {
        self.offset..self.offset + self.bytes
    }
}

macro_rules! members {
    ($($offset:literal $bytes:literal $name:ident $meaning:literal)+) => {
        $(pub const $name: Member = Member { name: stringify!($name), offset: $offset, bytes: $bytes, meaning: $meaning };)+
        pub const MEMBERS: &[Member] = &[$($name,)+];
    };
}

members! {
    0 8 SOURCE "the input's address, at any byte"
    8 8 DESTINATION "the output's address, at any byte"
    16 4 LENGTH "the input's bytes, which may be 0"
    20 4 CAPACITY "the most bytes to write"
    24 1 OPERATION "0 compress, 1 decompress"
    25 1 LITERAL_BITS "for `gif` the literal width, 2..8; else 0"
    26 6 RESERVED "must be 0, but for the bits of the next three fields on a device with a predictor"
    26 1 PIXEL_BYTES "bits 3..0: the bytes of a pixel, 1..8, a multiple of those of a sample"
    27 1 SAMPLE_BYTES "bits 2..0: the bytes of a sample, 1, 2 or 4; bit 7: it is big-endian"
    28 4 ROW_BYTES "bits 23..0: the bytes of a row, or 0 for no predictor"
    32 4 RESULT "the status; the host zeroes it, and it becomes nonzero only when all else is in memory"
    36 4 WRITTEN "the bytes written"
    40 4 CRC "CRC-32, as in gzip, of the uncompressed side; valid with status 1"
    44 4 CYCLES "the cycles from reading the descriptor to writing the result"
    48 8 FAILED_ADDRESS "the address of the burst that failed, for a read or write error; else 0"
}

/// How a job ends. A fault in the stream is `Stream` plus its `error_code`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Status {
    Done = 1,
    Full = 2,
    BadDescriptor = 3,
    ReadError = 4,
    WriteError = 5,
    Aborted = 6,
    Stream = 16,
}

impl Status {
    pub const BITS: usize = 5;
    /// Each with its name and meaning.
    pub const ALL: [(Status, &str, &str); 7] = [
        (Status::Done, "DONE", "the job succeeded"),
        (
            Status::Full,
            "FULL",
            "the output did not fit; the destination holds its first `capacity` bytes",
        ),
        (Status::BadDescriptor, "BAD_DESCRIPTOR", "the descriptor is bad; no data was touched"),
        (Status::ReadError, "READ_ERROR", "the source could not be read"),
        (Status::WriteError, "WRITE_ERROR", "the destination could not be written"),
        (Status::Aborted, "ABORTED", "the host aborted the job"),
        (
            Status::Stream,
            "STREAM",
            "the stream has a fault; the status is 16 plus its `error_code`, and the output before the fault is written",
        ),
    ];

    pub(crate) fn param(self) -> Param {
        param(self as usize)
    }
}
