//! Why a packet fails.

use crate::kit::{Param, param};

/// In a lane of an array, the fault value that ends a segment which is not its packet's last. No
/// encoder has a real fault of this value.
pub const MORE_FOLLOWS: usize = Fault::BadCode as usize;

/// The value of `error_code` on the last beat of an output packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Fault {
    BadCode = 1,
    BadHeader = 2,
    TooWide = 3,
    /// Any bad setting of a packet: a GIF literal width, or a geometry.
    LiteralBits = 4,
    WideByte = 5,
    LevelFlag = 6,
    CutEscape = 7,
}

impl Fault {
    pub const BITS: usize = 3;

    pub const ALL: [Fault; 7] = [
        Fault::BadCode,
        Fault::BadHeader,
        Fault::TooWide,
        Fault::LiteralBits,
        Fault::WideByte,
        Fault::LevelFlag,
        Fault::CutEscape,
    ];

    pub fn from_code(code: u8) -> Option<Fault> {
        Fault::ALL.into_iter().find(|fault| *fault as u8 == code)
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Fault::BadCode => "a code that cannot exist yet",
            Fault::BadHeader => "not a .Z header",
            Fault::TooWide => "the .Z header asks for wider codes than the core has",
            Fault::LiteralBits => "the GIF literal width is outside 2..8",
            Fault::WideByte => "a byte is too wide for the GIF literal width",
            Fault::LevelFlag => "a multilevel flag disagrees with the dictionary's size",
            Fault::CutEscape => "the stream ends inside an RRLZW escape",
        }
    }

    pub(crate) fn param(self) -> Param {
        param(self as usize)
    }
}
