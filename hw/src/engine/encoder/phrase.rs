//! What a matcher hands to the formatter.

use crate::config::{Config, WhenFull};
use crate::engine::interface::{Job, fault_mask};
use crate::kit::*;

record! {
    /// A phrase, or the start of a packet.
    Phrase {
        /// A packet starts, and there is no code.
        opens: bool,
        code: Word,
        /// The dictionary restarts after this code.
        clears: bool,
        /// The packet ends here.
        closes: bool,
        /// The job of the packet that starts with this phrase, or right behind it.
        job: Job,
        fault: Word,
    }
}

impl Phrase {
    pub fn mask(config: &Config) -> Phrase {
        Phrase {
            opens: true,
            code: ones(config.max_bits),
            clears: config.when_full == WhenFull::Reset,
            closes: true,
            job: Job::mask(config),
            fault: fault_mask(config),
        }
    }
}
