//! What passes between the link's blocks.

use crate::config::Config;
use crate::kit::*;

pub const LONGEST_RECORD: usize = 1 << 16;
pub const FLUSH_BITS: usize = 24;
pub const FLAG: u8 = 0x7e;
pub const ESCAPE: u8 = 0x7d;
pub const ESCAPE_MASK: u8 = 0x20;

record! {
    /// What a frame says of its record, but for the restart, which the engine decides.
    RecordHeader {
        is_marked: bool,
        settings: Word,
    }
}

impl RecordHeader {
    pub fn mask(config: &Config) -> RecordHeader {
        RecordHeader { is_marked: true, settings: ones(if config.has_predictor() { 7 } else { 0 }) }
    }
}

record! {
    /// A byte of a frame, or a flag.
    WireByte {
        data: Word,
        is_flag: bool,
        last: bool,
    }
}

impl WireByte {
    pub fn mask() -> WireByte {
        WireByte { data: ones(8), is_flag: true, last: true }
    }
}
