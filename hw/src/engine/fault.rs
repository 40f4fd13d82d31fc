//! Why a packet fails.

use crate::config::{Config, Core, Format};
use crate::kit::{Param, param};

/// In a lane of an array, a last beat's `fault` has this value if its segment is not the packet's
/// last. No encoder has a [`Fault`] of this value.
pub const SEGMENT_END: usize = 1;

/// The value of `error_code` on the last beat of an output packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Fault {
    BadCode = 1,
    BadHeader = 2,
    TooWide = 3,
    /// A packet's GIF literal width, or its geometry, is invalid.
    BadSetting = 4,
    WideByte = 5,
    LevelFlag = 6,
    CutEscape = 7,
}

impl std::fmt::Display for Fault {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} (error_code {})", self.meaning(), *self as u8)
    }
}

impl Fault {
    pub const BITS: usize = 3;

    pub const ALL: [Fault; 7] = [
        Fault::BadCode,
        Fault::BadHeader,
        Fault::TooWide,
        Fault::BadSetting,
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
            Fault::BadSetting => {
                "the GIF literal width is outside 2..8, or the geometry is invalid"
            }
            Fault::WideByte => "a byte is too wide for the GIF literal width",
            Fault::LevelFlag => "a multilevel flag disagrees with the dictionary's size",
            Fault::CutEscape => "the stream ends inside an RRLZW escape",
        }
    }

    pub fn can_occur_in(self, engine: &Config) -> bool {
        let reads = |format| engine.core == Core::Decoder && engine.format == format;
        match self {
            Fault::BadCode => engine.core == Core::Decoder,
            Fault::BadHeader | Fault::TooWide => reads(Format::Z),
            Fault::BadSetting => engine.format == Format::Gif || engine.has_predictor(),
            Fault::WideByte => engine.format == Format::Gif && engine.core == Core::Encoder,
            Fault::LevelFlag => reads(Format::Multilevel),
            Fault::CutEscape => reads(Format::Rrlzw),
        }
    }

    pub(crate) fn param(self) -> Param {
        param(self as usize)
    }
}
