//! What the formatters hand to the packer.

use crate::config::{Config, Format, Z_BLOCK_MODE_BIT, Z_MAGIC};
use crate::engine::interface::fault_mask;
use crate::kit::*;

record! {
    CodeWord {
        /// No bit is set above `width`.
        value: Word,
        width: Word,
        last: bool,
        /// The fault counts only on the last word.
        fault: Word,
        /// On the last word: how many zeros must follow it.
        padding: Word,
    }
}

impl CodeWord {
    pub fn mask(config: &Config) -> CodeWord {
        let widest = config.widest_word();
        CodeWord {
            value: ones(widest),
            width: ones(bit_length(widest)),
            last: true,
            fault: fault_mask(config),
            padding: ones(if config.pads() { bit_length(config.most_padding()) } else { 0 }),
        }
    }
}

/// The bits that every packet starts with, and how many they are: the `.Z` header.
/// An array's collector adds it in its lanes' place.
pub fn preamble(config: &Config) -> (usize, usize) {
    let header = Z_MAGIC[0] | Z_MAGIC[1] << 8 | (1 << Z_BLOCK_MODE_BIT | config.max_bits) << 16;
    if config.format == Format::Z && !config.is_lane { (header, 24) } else { (0, 0) }
}
