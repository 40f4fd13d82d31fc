//! What a receiver says of the frames that it drops.

use std::fmt;

/// What began a loss.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The first frames came before the receiver listened.
    #[error("the wire was joined after its start")]
    LateStart,
    /// A frame's number is not the next one.
    #[error("a frame's number is missing")]
    Number,
    /// A frame's CRC is not that of its record.
    #[error("a frame's check failed")]
    Check,
    /// A frame has a code that cannot occur, or no code, or bits left over.
    #[error("a frame's codes are damaged")]
    Codes,
    /// A frame is too short, ends within an escape, or has settings that are invalid.
    #[error("a frame is malformed")]
    Malformed,
    /// No flag came within the length of the longest frame.
    #[error("a frame is longer than any can be")]
    LongFrame,
    /// A frame expands past the longest record.
    #[error("a frame expands past 65,536 bytes")]
    LongRecord,
    /// A frame's settings have the bit that is kept for later versions.
    #[error("a frame is damaged, or of a later version of the format")]
    Version,
    /// The wire ends within a frame.
    #[error("the last frame is cut short")]
    CutShort,
}

/// All that was dropped between two good frames, or before the first or after the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// What began the loss.
    pub cause: Cause,
    /// Where the loss begins, in bytes of the wire.
    pub offset: u64,
    /// The frames that came and were dropped. Damage may have split or joined some.
    pub frames: u64,
    /// At least this many records are missing. The frames' numbers wrap at 64, so it may be more.
    pub records: u64,
}

impl fmt::Display for Loss {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Loss { cause, offset, frames, records } = self;
        write!(
            formatter,
            "at byte {offset}, {cause}; frames dropped: {frames}, records lost: at least {records}"
        )
    }
}
