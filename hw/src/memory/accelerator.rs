//! What a memory top can be asked to be, and the numbers that follow from it.

use crate::config::{CODED_BYTES, Config, ConfigError, Core, Keep, Settings, require};
use std::ops::RangeInclusive;

const ADDRESS_BITS: RangeInclusive<usize> = 16..=64;
const MOST_CHANNELS: usize = 16;
/// With several channels: how many jobs may have started behind the one whose result is being written.
pub const WINDOW: usize = 256;
/// The longest burst of a channel that is narrower than the bus, whose bursts wait in LUT RAM.
pub const STAGED_BEATS: usize = 16;
const LONGEST_BURST: usize = 256;
/// Normal memory, not bufferable: a status relies on responses that come from the memory itself.
const USUAL_CACHE: usize = 2;
/// Data, not secure, not privileged.
const USUAL_PROT: usize = 2;
const DECODER_WIDTH: &str = "--decoder-bytes-per-cycle";
/// The beats in the read buffer, and in the write buffer: the least depth of a block RAM.
pub const BUFFER_BEATS: usize = 512;

/// A request for a memory top. `None` takes the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BusSettings {
    /// The engine is the encoder, and a decoder for its streams stands beside it.
    pub is_both: bool,
    /// With `is_both`: the decoder's bytes a cycle, which are otherwise the encoder's.
    pub decoder_width: Option<usize>,
    /// How many of each kind of engine there are.
    pub engines: Option<usize>,
    pub bus_bits: Option<usize>,
    pub address_bits: Option<usize>,
    pub max_burst: Option<usize>,
    pub cache: Option<usize>,
    pub prot: Option<usize>,
}

fn within(
    option: &'static str,
    range: RangeInclusive<usize>,
    value: usize,
) -> Result<usize, ConfigError> {
    let reason = format!("must be {} to {}, not {value}", range.start(), range.end());
    require(range.contains(&value), option, reason).map(|()| value)
}

/// A memory top that can be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Accelerator {
    /// The first `kinds` of these are the engines of a DMA channel.
    engines: [Config; 2],
    kinds: usize,
    /// The DMA channels, each of which works on a job of its own.
    pub channels: usize,
    pub bus_bytes: usize,
    pub address_bits: usize,
    /// No burst has more beats.
    pub max_burst: usize,
    /// The value of AxCACHE.
    pub cache: usize,
    /// The value of AxPROT.
    pub prot: usize,
}

impl Accelerator {
    pub fn new(engine: Config, bus: BusSettings) -> Result<Accelerator, ConfigError> {
        require(
            engine.keep == Keep::Last,
            "--keep",
            "memory has no null bytes, so it applies to --bus stream".into(),
        )?;
        let decoder = Settings {
            core: Core::Decoder,
            max_bits: (!engine.format.has_end_code()).then_some(engine.max_bits),
            when_full: None,
            bytes_per_cycle: bus.decoder_width.or(Some(engine.bytes_per_cycle)),
            lanes: None,
            input_buffer: None,
            output_buffer: None,
            ..engine.settings()
        };
        require(
            bus.is_both || bus.decoder_width.is_none(),
            DECODER_WIDTH,
            "needs --core both".into(),
        )?;
        let last = if bus.is_both { decoder.build() } else { Ok(engine) };
        let engines =
            [engine, last.map_err(|error| ConfigError { option: DECODER_WIDTH, ..error })?];
        let channels = within("--engines", 1..=MOST_CHANNELS, bus.engines.unwrap_or(1))?;
        let all_plain = channels * engines[0].plain_bytes().max(engines[1].plain_bytes());
        let usual_bytes = all_plain.next_power_of_two().clamp(CODED_BYTES, 16);
        let bus_bits = bus.bus_bits.unwrap_or(8 * usual_bytes);
        require(
            [32, 64, 128].contains(&bus_bits),
            "--bus-bits",
            format!("must be 32, 64 or 128, not {bus_bits}"),
        )?;
        let cache = within("--axi-cache", 0..=15, bus.cache.unwrap_or(USUAL_CACHE))?;
        let reason = format!("AXI reserves {cache}, which allocates without being modifiable");
        require(cache < 4 || cache & 2 != 0, "--axi-cache", reason)?;
        Ok(Accelerator {
            engines,
            kinds: 1 + usize::from(bus.is_both),
            channels,
            bus_bytes: bus_bits / 8,
            address_bits: within("--address-bits", ADDRESS_BITS, bus.address_bits.unwrap_or(32))?,
            max_burst: within(
                "--max-burst",
                1..=LONGEST_BURST,
                bus.max_burst.unwrap_or(LONGEST_BURST),
            )?,
            cache,
            prot: within("--axi-prot", 0..=7, bus.prot.unwrap_or(USUAL_PROT))?,
        })
    }

    /// The request that gives this top, for making one like it.
    pub fn settings(&self) -> BusSettings {
        BusSettings {
            is_both: self.is_both(),
            decoder_width: self.decoder_width(),
            engines: Some(self.channels),
            bus_bits: Some(8 * self.bus_bytes),
            address_bits: Some(self.address_bits),
            max_burst: Some(self.max_burst),
            cache: Some(self.cache),
            prot: Some(self.prot),
        }
    }

    /// The one or two engines of a channel, the encoder first.
    pub fn engines(&self) -> &[Config] {
        &self.engines[..self.kinds]
    }

    pub fn first_engine(&self) -> &Config {
        &self.engines[0]
    }

    pub fn is_both(&self) -> bool {
        self.kinds == 2
    }

    fn decoder_width(&self) -> Option<usize> {
        Some(self.engines[1].bytes_per_cycle)
            .filter(|width| *width != self.engines[0].bytes_per_cycle)
    }

    /// The channels share the bus, and a dispatcher puts their results in order.
    pub fn is_shared(&self) -> bool {
        self.channels > 1
    }

    /// The FIFOs round each engine are pipeline registers. A pool has many, and an encoder's lookup loop
    /// leaves time for their longer paths.
    pub fn has_pipeline_registers(&self) -> bool {
        let engine = self.first_engine();
        self.is_shared() && engine.core == Core::Encoder && !engine.has_lookup_register()
    }

    /// The width at which a channel aligns and buffers. Several as wide as the bus would not fit a chip.
    fn channel_bytes(&self) -> usize {
        let widest = self.engines[0].plain_bytes().max(self.engines[1].plain_bytes());
        if self.is_shared() { widest.clamp(CODED_BYTES, self.bus_bytes) } else { self.bus_bytes }
    }

    /// This device as one of its channels sees it: with the same burst boundary, on a bus of the
    /// channel's own width.
    pub fn channel(&self) -> Accelerator {
        let bus_bytes = self.channel_bytes();
        let engines = self.engines.map(|engine| Config { is_pooled: self.is_shared(), ..engine });
        Accelerator { engines, bus_bytes, max_burst: self.burst_bytes() / bus_bytes, ..*self }
    }

    pub fn engine_for(&self, core: Core) -> Option<Config> {
        self.engines().iter().copied().find(|engine| engine.core == core)
    }

    /// This device if it has `engine`, and otherwise the same bus with that engine alone.
    pub fn with_engine(&self, engine: Config) -> Accelerator {
        if self.engines().contains(&engine) {
            *self
        } else {
            Accelerator { engines: [engine; 2], kinds: 1, ..*self }
        }
    }

    /// The address bits within a beat.
    pub fn offset_bits(&self) -> usize {
        self.bus_bytes.ilog2() as usize
    }

    /// The burst boundary: no burst crosses a multiple of this many bytes. Unless `max_burst` is
    /// less or the bursts are staged, that is 64, 128 or 256 beats: a wider bus serves a faster engine,
    /// which needs longer bursts from a memory that takes one at a time.
    pub fn burst_bytes(&self) -> usize {
        let usual =
            if self.channel_bytes() < self.bus_bytes { STAGED_BEATS } else { 16 * self.bus_bytes };
        self.bus_bytes << self.max_burst.min(usual).ilog2()
    }

    pub fn burst_bits(&self) -> usize {
        self.burst_bytes().ilog2() as usize
    }

    /// The depth of the queues of jobs.
    pub fn queued_jobs(&self) -> usize {
        self.first_engine().queued_packets()
    }

    /// The bits that tell apart all jobs under way in a channel.
    pub fn tag_bits(&self) -> usize {
        self.queued_jobs().ilog2() as usize + 1
    }

    /// One configuration for all that give the same circuit. `FEATURES` tells `pdf` from `tiff`.
    pub(crate) fn canonical(&self) -> Accelerator {
        let canonical = |engine: Config| Config { format: engine.format, ..engine.canonical() };
        Accelerator {
            engines: self.engines.map(canonical),
            max_burst: self.burst_bytes() / self.bus_bytes,
            ..*self
        }
    }

    /// The command-line options that give this device.
    pub fn options(&self) -> String {
        let core = if self.is_both() { "both" } else { self.first_engine().core.name() };
        let engine = self.first_engine().options_as(core);
        let mut text = format!(
            "{engine} --bus axi --bus-bits {} --address-bits {}",
            8 * self.bus_bytes,
            self.address_bits
        );
        for (option, value, usual) in [
            (DECODER_WIDTH, self.engines[1].bytes_per_cycle, self.engines[0].bytes_per_cycle),
            ("--engines", self.channels, 1),
            ("--max-burst", self.max_burst, LONGEST_BURST),
            ("--axi-cache", self.cache, USUAL_CACHE),
            ("--axi-prot", self.prot, USUAL_PROT),
        ] {
            if value != usual {
                text += &format!(" {option} {value}");
            }
        }
        text
    }
}
