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
        /// On the output, with `last`: a [`Fault`], or zero.
        fault: Word,
    }
}

impl Beat {
    pub fn of(bytes: usize) -> Beat {
        Beat { data: ones(8 * bytes), keep: ones(bytes), last: true, ..Beat::default() }
    }

    pub fn input(config: &Config) -> Beat {
        Beat::of(config.input_bytes())
    }

    pub fn output(config: &Config) -> Beat {
        Beat { fault: fault_mask(config), ..Beat::of(config.output_bytes()) }
    }
}

/// Only a `gif` encoder can be given bad input; every decoder can.
pub fn fault_mask(config: &Config) -> Word {
    ones(if config.core == Core::Decoder || config.format == Format::Gif { Fault::BITS } else { 0 })
}

record! {
    /// What belongs to a whole packet. It is read with the packet's first beat.
    Job {
        /// GIF's minimum code size.
        literal_bits: Word,
    }
}

impl Job {
    pub fn mask(config: &Config) -> Job {
        Job { literal_bits: ones(config.literal_port_bits()) }
    }
}

record! {
    /// An input beat with the job beside it, for a queue that keeps the two together.
    JobBeat {
        data: Word,
        keep: Word,
        last: bool,
        literal_bits: Word,
    }
}

impl JobBeat {
    pub fn mask(config: &Config) -> JobBeat {
        let Beat { data, keep, last, .. } = Beat::input(config);
        JobBeat { data, keep, last, literal_bits: Job::mask(config).literal_bits }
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
        let drops = ones((config.core == Core::Encoder).into());
        Events {
            codes: ones(1),
            clears: ones(1),
            drops,
            starved: true,
            blocked: true,
            waiting: true,
        }
    }
}
