//! What the lanes' buffers hold.

use crate::config::Config;
use crate::engine::interface::{Job, fault_mask};
use crate::resize::piece::Piece;

/// On the way in.
pub fn plain(config: &Config) -> Piece {
    Piece {
        fault: fault_mask(&config.lane()),
        job: Job::mask(&config.lane()),
        ..Piece::of(config.input_bytes(), 8)
    }
}

/// On the way out.
pub fn coded(config: &Config) -> Piece {
    Piece {
        fault: fault_mask(&config.lane()),
        ..Piece::of(config.output_bytes(), coded_unit_bits(config))
    }
}

/// A `.Z` segment ends on a byte, and the others on any bit.
pub fn coded_unit_bits(config: &Config) -> usize {
    if config.format.has_end_code() { 1 } else { 8 }
}
