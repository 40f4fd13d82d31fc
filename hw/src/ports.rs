//! The outside of a core: its ports and what their values mean.

use crate::Config;
use crate::kit::{Param, param};

/// The value of `error_code` on the last beat of an output packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Fault {
    BadCode = 1,
    BadHeader = 2,
    TooWide = 3,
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

/// The value of `stall`: why the dictionary did no work in the previous cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Stall {
    None = 0,
    Input = 1,
    Output = 2,
    Dictionary = 3,
}

/// One port of a generated core.
#[derive(Clone, Debug)]
pub struct Port {
    pub name: String,
    pub width: usize,
    pub is_input: bool,
    pub meaning: &'static str,
    /// The output that says in which cycles this one counts, if it does not in all.
    pub valid: Option<String>,
}

impl Port {
    pub fn is_clock(&self) -> bool {
        self.name == "clk"
    }
}

const MEANINGS: [(&str, &str); 18] = [
    ("clk", "the only clock, rising edge"),
    ("rst", "synchronous reset, active high"),
    ("s_axis_tdata", "input bytes, the first in the low lane"),
    ("s_axis_tkeep", "lanes in use, from the low end; read on the last beat only"),
    ("s_axis_tvalid", "an input beat is offered"),
    ("s_axis_tready", "the core takes the beat"),
    ("s_axis_tlast", "last beat of a packet; one packet is one stream"),
    ("literal_bits", "GIF minimum code size, 2..8; read with a packet's first beat"),
    ("m_axis_tdata", "output bytes, the first in the low lane"),
    ("m_axis_tkeep", "lanes in use; all of them, except on the last beat"),
    ("m_axis_tvalid", "an output beat is offered"),
    ("m_axis_tready", "the sink takes the beat"),
    ("m_axis_tlast", "last beat of a packet"),
    ("error_code", "nonzero with the last beat of a packet that failed"),
    ("stall", "last cycle: 0 worked, 1 no input, 2 output full, 3 dictionary busy"),
    ("code_count", "data codes since reset"),
    ("clear_count", "dictionary restarts within packets since reset"),
    ("dropped_entries", "strings that found no free way since reset"),
];

pub(crate) fn is_port(name: &str) -> bool {
    MEANINGS.iter().any(|(port, _)| *port == name)
}

/// The ports of a core, read from its circuit.
pub fn ports(config: &Config) -> Vec<Port> {
    let signals = crate::verilog::ports_of(&crate::shell::Shell::new(config));
    let valid_of = |name: &str| {
        let outputs = signals.iter().filter(|(own, _, is_input)| !is_input && own != name);
        let mut valids = outputs.map(|(own, ..)| own);
        valids
            .find(|own| own.strip_suffix("valid").is_some_and(|channel| name.starts_with(channel)))
            .cloned()
    };
    let describe = |(name, width, is_input): (String, usize, bool)| {
        let meaning = match MEANINGS.iter().find(|(port, _)| *port == name) {
            Some(("s_axis_tkeep", _)) if config.keep == crate::Keep::Any => {
                "lanes in use; any beat may leave any out"
            }
            found => found.map_or("", |(_, text)| text),
        };
        Port { valid: valid_of(&name).filter(|_| !is_input), name, width, is_input, meaning }
    };
    std::iter::once(("clk".into(), 1, true)).chain(signals.clone()).map(describe).collect()
}
