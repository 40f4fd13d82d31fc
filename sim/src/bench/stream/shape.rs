//! What a design's ports allow, and what the bench holds it to.

use lzwcore_hw::{Config, Core, Port};

/// Each pair is of the design's input and its output.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The design is a user's own. It is held to AXI4-Stream, and to no habit of our cores.
    pub is_foreign: bool,
    pub data_bits: [usize; 2],
    pub has_keep: [bool; 2],
    pub has_two_clocks: bool,
    pub has_geometry: bool,
    pub has_literal_bits: bool,
    /// The cycles for which nothing may move.
    pub timeout: u64,
    /// The bytes that the design must take in each cycle while its sink never pauses.
    pub line_rate: Option<usize>,
}

impl Shape {
    pub fn of_core(config: &Config) -> Shape {
        let bytes =
            if config.is_link { [1, 1] } else { [config.input_bytes(), config.output_bytes()] };
        Shape {
            is_foreign: false,
            data_bits: bytes.map(|bytes| 8 * bytes),
            has_keep: [!config.is_link; 2],
            has_two_clocks: false,
            has_geometry: config.has_predictor(),
            has_literal_bits: config.literal_port_bits() > 0,
            // The slowest legal silence is a few codes that each walk the whole dictionary.
            timeout: 64 << config.max_bits,
            line_rate: None,
        }
    }

    /// A user's own design, which has `ports` and speaks what `config` does.
    pub fn of_foreign(ports: &[Port], config: &Config) -> Shape {
        let width =
            |name: &str| ports.iter().find(|port| port.name == name).map_or(0, |port| port.width);
        Shape {
            is_foreign: true,
            data_bits: ["s_axis_tdata", "m_axis_tdata"].map(width),
            has_keep: ["s_axis_tkeep", "m_axis_tkeep"].map(|name| width(name) > 0),
            has_two_clocks: width("m_clk") > 0,
            has_geometry: width("row_bytes") > 0,
            has_literal_bits: width("literal_bits") > 0,
            timeout: 64 << config.max_bits.max(12),
            line_rate: None,
        }
    }

    /// The bytes that a beat can carry. A word without `tkeep` is one code, which fits in two.
    pub fn bytes(&self) -> [usize; 2] {
        [0, 1].map(|side| match self.data_bits[side].div_ceil(8) {
            bytes if self.has_keep[side] => bytes,
            bytes => bytes.min(2),
        })
    }

    /// The width of the coded side, if each of its beats is one code.
    pub fn word_bits(&self, core: Core) -> Option<usize> {
        let coded = usize::from(core == Core::Encoder);
        Some(self.data_bits[coded]).filter(|bits| !self.has_keep[coded] && *bits > 8)
    }
}
