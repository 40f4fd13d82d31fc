//! A core that can be built, and the numbers that follow from it.

use super::formats::{Format, WhenFull, Z_NARROWEST_TOP};

/// Bytes a beat on an engine's compressed side.
pub const CODED_BYTES: usize = 4;
const WIDEST_PORT_BYTES: usize = 16;
pub(super) const SMALLEST_BUFFER: usize = 32;

/// Which way a core converts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Core {
    #[default]
    Encoder,
    Decoder,
}

impl Core {
    pub fn name(self) -> &'static str {
        match self {
            Core::Encoder => "encoder",
            Core::Decoder => "decoder",
        }
    }
}

/// Which input beats may have null bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Keep {
    #[default]
    Last,
    Any,
}

/// A core that can be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Config {
    pub core: Core,
    pub format: Format,
    pub max_bits: usize,
    pub when_full: WhenFull,
    /// Whether codes widen one entry early.
    pub early_change: bool,
    pub bytes_per_cycle: usize,
    pub ways: usize,
    /// The cycles that one step of an encoder's lookup loop takes.
    pub lookup_cycles: usize,
    pub keep: Keep,
    /// The core is for pictures, which in `tiff` and `pdf` gives it a predictor.
    pub is_image: bool,
    /// The top's reset is `rst_n`, active low.
    pub is_reset_low: bool,
    pub lanes: usize,
    /// The bytes of a segment. Only an array has segments.
    pub segment: Option<usize>,
    /// The bytes of each lane's buffers.
    pub input_buffer: usize,
    pub output_buffer: usize,
    /// This is the encoder within a lane.
    pub is_lane: bool,
    /// This is an engine in a pool, which gets one packet at a time, with options that are checked.
    pub is_pooled: bool,
}

impl Config {
    /// The width at which codes stop growing.
    pub fn widest_code(&self) -> usize {
        let outgrows_table = self.core == Core::Decoder || self.when_full == WhenFull::Freeze;
        if self.format == Format::Z && outgrows_table {
            self.max_bits.max(Z_NARROWEST_TOP)
        } else {
            self.max_bits
        }
    }

    /// The most bits that one word of the stream has.
    pub fn widest_word(&self) -> usize {
        self.widest_code() + usize::from(self.format == Format::Multilevel)
    }

    /// The entry after which the encoder's dictionary is full. TIFF readers want two left spare.
    pub fn last_entry(&self) -> usize {
        (1 << self.max_bits) - if self.format.is_msb_first() { 3 } else { 1 }
    }

    /// Each way has a quarter as many slots as there are codes.
    pub fn slot_bits(&self) -> usize {
        self.max_bits - 2
    }

    /// Six bits fill the second bank's two 18-bit block RAMs; a lone bank has room for more.
    pub fn epoch_bits(&self) -> usize {
        if self.bytes_per_cycle == 1 { 8 } else { 6 }
    }

    /// The bits that number the byte lanes.
    pub fn offset_bits(&self) -> usize {
        self.bytes_per_cycle.ilog2() as usize
    }

    pub fn has_lookup_register(&self) -> bool {
        self.lookup_cycles == 2
    }

    pub fn recycles(&self) -> bool {
        self.format == Format::Recycle
    }

    pub fn has_predictor(&self) -> bool {
        self.is_image && self.format.is_msb_first()
    }

    /// The engine behind, or before, the predictor.
    pub fn without_predictor(&self) -> Config {
        Config { is_image: false, ..*self }
    }

    /// How many packets an engine can keep busy: each lane can work on one while another waits.
    pub fn queued_packets(&self) -> usize {
        (2 * self.lanes).next_power_of_two().max(4)
    }

    pub fn is_array(&self) -> bool {
        self.segment.is_some()
    }

    /// The encoder in each of an array's lanes.
    pub fn lane(&self) -> Config {
        Config { lanes: 1, segment: None, is_lane: true, ..*self }
    }

    /// The default sizes of a lane's buffers: a segment going in, and nearly all that noise expands
    /// to coming out. A single lane needs only the smallest.
    pub(super) fn usual_buffers(&self) -> (usize, usize) {
        let smallest = SMALLEST_BUFFER;
        let input = self
            .segment
            .filter(|_| self.lanes > 1)
            .map_or(smallest, |bytes| bytes.next_power_of_two().max(smallest));
        (input, input + input / 4 / smallest * smallest)
    }

    /// The bytes of an output buffer that are as wide as the port, and those in its narrow overflow
    /// FIFO.
    pub fn output_buffer_parts(&self) -> (usize, usize) {
        let wide = 1 << self.output_buffer.ilog2();
        (wide, self.output_buffer - wide)
    }

    fn port_bytes(&self, plain_side_of: Core) -> usize {
        match self.lanes {
            1 if self.core == plain_side_of => self.bytes_per_cycle,
            1 => CODED_BYTES,
            lanes => (lanes * self.bytes_per_cycle)
                .next_power_of_two()
                .clamp(CODED_BYTES, WIDEST_PORT_BYTES),
        }
    }

    /// Bytes a beat on the uncompressed side.
    pub fn plain_bytes(&self) -> usize {
        self.port_bytes(self.core)
    }

    /// Bytes a beat on `s_axis`.
    pub fn input_bytes(&self) -> usize {
        self.port_bytes(Core::Encoder)
    }

    /// Bytes a beat on `m_axis`.
    pub fn output_bytes(&self) -> usize {
        self.port_bytes(Core::Decoder)
    }

    /// The width of the `literal_bits` port, which only `gif` has.
    pub fn literal_port_bits(&self) -> usize {
        if self.format == Format::Gif { 4 } else { 0 }
    }

    /// One configuration for all that give the same circuit.
    pub(crate) fn canonical(&self) -> Config {
        let own = Config { is_image: self.has_predictor(), ..*self };
        match (self.core, self.format) {
            (Core::Decoder, _) => {
                Config { ways: 1, lookup_cycles: 1, when_full: WhenFull::Reset, ..own }
            }
            (Core::Encoder, Format::Pdf) if self.early_change => {
                Config { format: Format::Tiff, ..own }
            }
            (Core::Encoder, _) => own,
        }
    }

    /// The command-line options that give this core.
    pub fn options(&self) -> String {
        self.options_as(self.core.name())
    }

    /// The command-line options, with `core` as the value of `--core`.
    pub(crate) fn options_as(&self, core: &str) -> String {
        let format = self.format.name();
        let mut text = format!("--core {core} --format {format} --max-bits {}", self.max_bits);
        text += &format!(" --bytes-per-cycle {}", self.bytes_per_cycle);
        if self.core == Core::Encoder {
            text += &format!(" --ways {}", self.ways);
            if self.has_lookup_register() {
                text += " --lookup-cycles 2";
            }
        }
        if self.when_full == WhenFull::Freeze && self.format.control_codes() > 0 {
            text += " --when-full freeze";
        }
        if self.format == Format::Pdf {
            text += &format!(" --early-change {}", u8::from(self.early_change));
        }
        if let Some(segment) = self.segment {
            text += &format!(" --lanes {} --segment {segment}", self.lanes);
            if (self.input_buffer, self.output_buffer) != self.usual_buffers() {
                text += &format!(
                    " --input-buffer {} --output-buffer {}",
                    self.input_buffer, self.output_buffer
                );
            }
        }
        if self.keep == Keep::Any {
            text += " --keep any";
        }
        if self.is_image {
            text += " --image";
        }
        if self.is_reset_low {
            text += " --reset low";
        }
        text
    }
}
