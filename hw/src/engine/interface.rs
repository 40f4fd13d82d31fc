//! What crosses an engine's boundary.

use super::fault::Fault;
use crate::config::{Config, Core, Format};
use crate::kit::*;

/// The most bytes of a pixel that the predictor takes.
pub const WIDEST_PIXEL: usize = 8;
/// The most bytes of a sample that the predictor takes.
pub const WIDEST_SAMPLE: usize = 4;
pub const ROW_BYTES_BITS: usize = 24;

record! {
    /// How TIFF's predictor 2 sees a packet.
    Geometry {
        /// Zero turns the predictor off.
        row_bytes: Word,
        pixel_bytes: Word,
        sample_bytes: Word,
        big_endian: bool,
    }
}

impl Geometry {
    pub fn mask(config: &Config) -> Geometry {
        if config.has_predictor() { Geometry::whole() } else { Geometry::default() }
    }

    pub fn whole() -> Geometry {
        Geometry {
            row_bytes: ones(ROW_BYTES_BITS),
            pixel_bytes: ones(bit_length(WIDEST_PIXEL)),
            sample_bytes: ones(bit_length(WIDEST_SAMPLE)),
            big_endian: true,
        }
    }
}

record! {
    /// The options of one packet. The record travels whole beside the data, through every FIFO and
    /// width converter, and counts on the packet's first beat.
    Job {
        /// GIF's minimum code size.
        literal_bits: Word,
        /// In a lane of an array: the packet is a later segment of its stream, so it opens with no
        /// CLEAR. In a link: the record keeps the dictionary.
        resumes: bool,
        /// In a device with both engines: the packet is for the decoder.
        decodes: bool,
        geometry: Geometry,
    }
}

impl Job {
    pub fn mask(config: &Config) -> Job {
        Job {
            literal_bits: ones(config.literal_port_bits()),
            resumes: config.is_link || (config.is_lane && config.format.has_end_code()),
            decodes: false,
            geometry: Geometry::mask(config),
        }
    }
}

record! {
    /// One transfer of a packet. All beats but the last are full.
    Beat {
        data: Word,
        /// A bit for each byte in use, set from the lowest up. An engine reads it only with `last`.
        keep: Word,
        last: bool,
        /// With `last`: a [`Fault`], or zero. On the input, only a lane has it, and passes it on.
        fault: Word,
        /// With `last`, from a lane: the beat's bits, and those of any padding that must follow them.
        size: Word,
        /// The packet's options. Only an input beat has them.
        job: Job,
    }
}

impl Beat {
    pub fn of(bytes: usize) -> Beat {
        Beat { data: ones(8 * bytes), keep: ones(bytes), last: true, ..Beat::default() }
    }

    pub fn input(config: &Config) -> Beat {
        Beat {
            fault: if config.is_lane { fault_mask(config) } else { Word(0) },
            job: Job::mask(config),
            ..Beat::of(config.input_bytes())
        }
    }

    pub fn output(config: &Config) -> Beat {
        let bits = 8 * config.output_bytes() + config.most_padding();
        let size = ones(if config.is_lane { bit_length(bits) } else { 0 });
        Beat { fault: fault_mask(config), size, ..Beat::of(config.output_bytes()) }
    }
}

/// The mask of an engine's fault. Every decoder can be given bad input, and of the encoders
/// `gif` and those with a predictor. A lane of an array also needs `SEGMENT_END`.
pub fn fault_mask(config: &Config) -> Word {
    ones(
        if config.core == Core::Decoder || config.format == Format::Gif || config.has_predictor() {
            Fault::BITS
        } else {
            config.is_lane.into()
        },
    )
}

record! {
    /// What an engine does in this cycle.
    Events {
        codes: Word,
        clears: Word,
        drops: Word,
        starved: bool,
        blocked: bool,
        /// The dictionary itself holds the pipeline up.
        waiting: bool,
    }
}

impl Events {
    pub fn mask(config: &Config) -> Events {
        let count = ones(bit_length(config.lanes));
        let drops = if config.core == Core::Encoder { count } else { Word(0) };
        Events { codes: count, clears: count, drops, starved: true, blocked: true, waiting: true }
    }
}
