//! What a memory top can be asked to be, and the numbers that follow from it.

use crate::config::{Config, ConfigError, Core, Keep, Settings, require};
use std::ops::RangeInclusive;

const ADDRESS_BITS: RangeInclusive<usize> = 16..=64;
const LONGEST_BURST: usize = 256;
/// Normal memory, not bufferable: a status relies on responses that come from the memory itself.
const USUAL_CACHE: usize = 2;
/// Data, not secure, not privileged.
const USUAL_PROT: usize = 2;
/// The beats in the read buffer, and in the write buffer: the least depth of a block RAM.
pub const BUFFER_BEATS: usize = 512;

/// A request for a memory top. `None` takes the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BusSettings {
    /// The engine is the encoder, and a decoder for its streams stands beside it.
    pub is_both: bool,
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
    engine: Config,
    /// With `--core both`.
    second: Option<Config>,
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
            lanes: None,
            input_buffer: None,
            output_buffer: None,
            ..engine.settings()
        };
        let second = bus.is_both.then(|| decoder.build()).transpose()?;
        let bus_bits = bus.bus_bits.unwrap_or(8 * engine.input_bytes().max(engine.output_bytes()));
        require(
            [32, 64, 128].contains(&bus_bits),
            "--bus-bits",
            format!("must be 32, 64 or 128, not {bus_bits}"),
        )?;
        let cache = within("--axi-cache", 0..=15, bus.cache.unwrap_or(USUAL_CACHE))?;
        let reason = format!("AXI reserves {cache}, which allocates without being modifiable");
        require(cache < 4 || cache & 2 != 0, "--axi-cache", reason)?;
        Ok(Accelerator {
            engine,
            second,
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
            bus_bits: Some(8 * self.bus_bytes),
            address_bits: Some(self.address_bits),
            max_burst: Some(self.max_burst),
            cache: Some(self.cache),
            prot: Some(self.prot),
        }
    }

    /// The device's one or two engines, the encoder first.
    pub fn engines(&self) -> Vec<Config> {
        std::iter::once(self.engine).chain(self.second).collect()
    }

    pub fn first_engine(&self) -> &Config {
        &self.engine
    }

    pub fn is_both(&self) -> bool {
        self.second.is_some()
    }

    pub fn engine_for(&self, core: Core) -> Option<Config> {
        self.engines().into_iter().find(|engine| engine.core == core)
    }

    /// This device if it has `engine`, and otherwise the same bus with that engine alone.
    pub fn with_engine(&self, engine: Config) -> Accelerator {
        if self.engines().contains(&engine) {
            *self
        } else {
            Accelerator { engine, second: None, ..*self }
        }
    }

    /// The address bits within a beat.
    pub fn offset_bits(&self) -> usize {
        self.bus_bytes.ilog2() as usize
    }

    /// The burst boundary: no burst crosses a multiple of this many bytes. Unless `max_burst` is
    /// less, that is 64, 128 or 256 beats: a wider bus serves a faster engine, which needs longer
    /// bursts from a memory that takes one at a time.
    pub fn burst_bytes(&self) -> usize {
        self.bus_bytes << self.max_burst.min(16 * self.bus_bytes).ilog2()
    }

    pub fn burst_bits(&self) -> usize {
        self.burst_bytes().ilog2() as usize
    }

    /// The depth of the queues of jobs.
    pub fn queued_jobs(&self) -> usize {
        self.engine.queued_packets()
    }

    /// The bits that tell apart all jobs under way.
    pub fn tag_bits(&self) -> usize {
        self.queued_jobs().ilog2() as usize + 1
    }

    /// One configuration for all that give the same circuit. `FEATURES` tells `pdf` from `tiff`.
    pub(crate) fn canonical(&self) -> Accelerator {
        let canonical = |engine: Config| Config { format: engine.format, ..engine.canonical() };
        Accelerator {
            engine: canonical(self.engine),
            second: self.second.map(canonical),
            max_burst: self.burst_bytes() / self.bus_bytes,
            ..*self
        }
    }

    /// The command-line options that give this device.
    pub fn options(&self) -> String {
        let core = if self.is_both() { "both" } else { self.engine.core.name() };
        let engine = self.engine.options_as(core);
        let mut text = format!(
            "{engine} --bus axi --bus-bits {} --address-bits {}",
            8 * self.bus_bytes,
            self.address_bits
        );
        for (option, value, usual) in [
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
