//! What the lanes' buffers hold.

use crate::config::Config;
use crate::engine::interface::{Job, fault_mask};
use crate::resize::sized_beat::SizedBeat;

/// The mask of a beat in a lane's input buffer.
pub fn plain(config: &Config) -> SizedBeat {
    SizedBeat {
        fault: fault_mask(&config.lane()),
        job: Job::mask(&config.lane()),
        ..SizedBeat::of(config.input_bytes(), 8)
    }
}

/// The mask of a row in a lane's output buffer.
pub fn coded(config: &Config) -> SizedBeat {
    SizedBeat {
        fault: fault_mask(&config.lane()),
        ..SizedBeat::of(config.output_bytes(), coded_unit_bits(config))
    }
}

/// The unit of a row's size. A `.Z` segment ends on a byte, and the others on any bit.
pub fn coded_unit_bits(config: &Config) -> usize {
    if config.format.has_end_code() { 1 } else { 8 }
}
