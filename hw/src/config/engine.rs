//! The numbers that follow from an engine's options.

use super::choices::{Core, CoreChoice, Keep};
use super::error::ConfigError;
use super::formats::{Format, WhenFull, Z_GROUP_BITS, Z_NARROWEST_TOP};
use super::options::{CODED_BYTES, Config, SMALLEST_BUFFER, Settings, WIDEST_PORT_BYTES};

impl Config {
    /// The request that gives this engine, for making one like it.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings { core: self.core.into(), ..Settings::default() };
        self.state(&mut settings);
        settings
    }

    /// The decoder of this encoder's streams.
    pub fn decoder(&self, bytes_per_cycle: usize) -> Result<Config, ConfigError> {
        let Settings { format, early_change, keep, image, reset, .. } = self.settings();
        Settings {
            core: CoreChoice::Decoder,
            max_bits: (!format.has_end_code()).then_some(self.max_bits),
            bytes_per_cycle: Some(bytes_per_cycle),
            format,
            early_change,
            keep,
            image,
            reset,
            ..Settings::default()
        }
        .build()
    }

    /// The encoder has the pipelined matcher, and not the wide one.
    pub fn is_pipelined(&self) -> bool {
        self.core == Core::Encoder && self.bytes_per_cycle == 1 && !self.recycles()
    }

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
        let codes = if self.joins_clear() || self.is_seamless() { 2 } else { 1 };
        codes * self.widest_code() + usize::from(self.format == Format::Multilevel)
    }

    /// A full table's CLEAR shares a word with the code before it, so that it costs no cycle.
    pub fn joins_clear(&self) -> bool {
        self.is_pipelined() && self.when_full == WhenFull::Reset && self.format.control_codes() > 0
    }

    /// The encoder is a lane that goes from one segment to the next in no cycle.
    pub fn is_seamless(&self) -> bool {
        self.is_lane && self.is_pipelined()
    }

    /// The encoder is a lane whose segments end with `.Z` padding.
    pub fn pads(&self) -> bool {
        self.is_lane && self.format == Format::Z
    }

    /// The most bits of that padding.
    pub fn most_padding(&self) -> usize {
        if self.pads() { ((1 << Z_GROUP_BITS) - 1) * self.widest_code() } else { 0 }
    }

    /// The cycles for which a stream top takes nothing after a packet. They pay for the pipelined matcher's
    /// opening of the packet, any end code and its last beat, so that no byte has to wait for those.
    pub fn packet_gap(&self) -> usize {
        match self.is_array() {
            true if self.guaranteed_bytes_per_cycle().is_some() => 3,
            false if self.is_pipelined() => 2 + usize::from(self.format.has_end_code()),
            _ => 0,
        }
    }

    /// The idle steps that a link's matcher takes after each record. They outlast the reads that still
    /// find a replaced pair, so that the wire never depends on when the next record comes.
    pub fn record_gap(&self) -> usize {
        if self.is_link { 2 } else { 0 }
    }

    /// The entry after which the encoder's dictionary is full. TIFF readers want two left spare.
    pub fn last_entry(&self) -> usize {
        (1 << self.max_bits) - if self.format.is_msb_first() { 3 } else { 1 }
    }

    /// A way of the wide matcher has a quarter as many slots as there are codes. One of the pipelined
    /// matcher has an eighth, but at least one for each value of a byte.
    pub fn slot_bits(&self) -> usize {
        if self.is_pipelined() { (self.max_bits - 3).max(8) } else { self.max_bits - 2 }
    }

    /// The cycles in which an encoder erases its dictionary: after reset, and for the wide matcher
    /// also when its epochs run out.
    pub fn sweep_cycles(&self) -> usize {
        (1 << self.slot_bits()) + usize::from(self.is_pipelined())
    }

    /// Six bits fill the second bank's two 18-bit block RAMs; a lone bank has room for more. The
    /// pipelined matcher erases every slot before its epoch can return, which takes one bit more than
    /// an address.
    pub fn epoch_bits(&self) -> usize {
        match self.bytes_per_cycle {
            _ if self.is_pipelined() => self.slot_bits() + 1,
            1 => 8,
            _ => 6,
        }
    }

    /// The bits that number the bytes of a decoder's reorder buffer. No string is as long as the table.
    pub fn reorder_bits(&self) -> usize {
        self.max_bits + 1
    }

    /// The bits that number the byte lanes.
    pub fn offset_bits(&self) -> usize {
        self.bytes_per_cycle.ilog2() as usize
    }

    /// Whether a stream top closes the gaps within its beats. A beat of one byte has none, and if that byte is
    /// null, the top only drops the beat.
    pub fn has_compactor(&self) -> bool {
        self.keep == Keep::Any && self.input_bytes() > 1
    }

    pub fn drops_null_beats(&self) -> bool {
        self.keep == Keep::Any && self.input_bytes() == 1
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
        let in_pipeline = match (self.is_pipelined(), self.is_array()) {
            (true, true) => 16,
            (true, false) => 8,
            (false, _) => 4,
        };
        (2 * self.lanes).next_power_of_two().max(in_pipeline)
    }

    pub fn is_array(&self) -> bool {
        self.segment_bytes > 0
    }

    pub fn segment(&self) -> Option<usize> {
        self.is_array().then_some(self.segment_bytes)
    }

    /// The encoder in each of an array's lanes.
    pub fn lane(&self) -> Config {
        Config { lanes: 1, segment_bytes: 0, is_lane: true, ..*self }
    }

    /// The bytes of an output buffer that are as wide as the port, and those in its narrow overflow
    /// FIFO, which is never left out.
    pub fn output_buffer_parts(&self) -> (usize, usize) {
        let wide = 1 << self.output_buffer.ilog2();
        (wide, (self.output_buffer - wide).max(SMALLEST_BUFFER))
    }

    fn port_bytes(&self, plain_side_of: Core) -> usize {
        match self.lanes {
            1 if self.core == plain_side_of => self.bytes_per_cycle,
            1 => CODED_BYTES,
            lanes => {
                // Noise expands, and at line rate that must not hold the lanes up.
                let growth = if self.is_line_rate && self.core != plain_side_of { 2 } else { 1 };
                (growth * lanes * self.bytes_per_cycle)
                    .next_power_of_two()
                    .clamp(CODED_BYTES, WIDEST_PORT_BYTES)
            }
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

    /// Engines that have the same circuit have the same canonical configuration.
    pub(crate) fn canonical(&self) -> Config {
        let is_tiff = self.core == Core::Encoder && self.format == Format::Pdf && self.early_change;
        let format = if is_tiff { Format::Tiff } else { self.format };
        Config { is_image: self.has_predictor(), format, ..*self }
    }
}
