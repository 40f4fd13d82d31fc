//! What crosses an engine's boundary.

use super::fault::Fault;
use crate::config::{Config, Core, Format};
use crate::kit::*;

record! {
    /// One transfer of a packet. All but its last are full.
    Beat {
        data: Word,
        /// Set from the low lane up. An engine reads it only with `last`.
        keep: Word,
        last: bool,
        /// With `last`: a [`Fault`], or zero. Only a lane has it on the input, and passes it on.
        fault: Word,
        /// With `last`, from a lane: the bits of the last byte that are only filling.
        spare_bits: Word,
    }
}

impl Beat {
    pub fn of(bytes: usize) -> Beat {
        Beat { data: ones(8 * bytes), keep: ones(bytes), last: true, ..Beat::default() }
    }

    pub fn input(config: &Config) -> Beat {
        Beat {
            fault: if config.is_lane { fault_mask(config) } else { Word(0) },
            ..Beat::of(config.input_bytes())
        }
    }

    pub fn output(config: &Config) -> Beat {
        let spare_bits = ones(if config.is_lane && config.format.has_end_code() { 3 } else { 0 });
        Beat { fault: fault_mask(config), spare_bits, ..Beat::of(config.output_bytes()) }
    }
}

/// Only a `gif` encoder can be given bad input; every decoder can. A lane also has `MORE_FOLLOWS`.
pub fn fault_mask(config: &Config) -> Word {
    ones(if config.core == Core::Decoder || config.format == Format::Gif {
        Fault::BITS
    } else {
        config.is_lane.into()
    })
}

record! {
    /// What belongs to a whole packet. It is read with the packet's first beat.
    Job {
        /// GIF's minimum code size.
        literal_bits: Word,
        /// For a lane: the packet is a later segment of its stream, and so opens with no CLEAR.
        resumes: bool,
    }
}

impl Job {
    pub fn mask(config: &Config) -> Job {
        Job {
            literal_bits: ones(config.literal_port_bits()),
            resumes: config.is_lane && config.format.has_end_code(),
        }
    }
}

record! {
    /// An input beat with the job beside it, for a queue that keeps the two together.
    JobBeat {
        data: Word,
        keep: Word,
        last: bool,
        fault: Word,
        literal_bits: Word,
        resumes: bool,
    }
}

impl JobBeat {
    pub fn mask(config: &Config) -> JobBeat {
        let (Beat { data, keep, last, fault, .. }, Job { literal_bits, resumes }) =
            (Beat::input(config), Job::mask(config));
        JobBeat { data, keep, last, fault, literal_bits, resumes }
    }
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
