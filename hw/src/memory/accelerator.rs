//! What a memory top can be asked to be, and the numbers that follow from it.

use crate::config::{Config, ConfigError, Core, Keep, Settings, require};
use std::ops::RangeInclusive;

const ADDRESS_BITS: RangeInclusive<usize> = 16..=64;
/// The beats in the read buffer, and in the write buffer: the least depth of a block RAM.
pub const BUFFER_BEATS: usize = 512;

/// A memory top that can be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Accelerator {
    engine: Config,
    /// With `--core both`.
    second: Option<Config>,
    pub bus_bytes: usize,
    pub address_bits: usize,
}

impl Accelerator {
    /// With `is_both`, `engine` is the encoder, and a decoder for its streams stands beside it.
    pub fn new(
        engine: Config,
        is_both: bool,
        bus_bits: Option<usize>,
        address_bits: Option<usize>,
    ) -> Result<Accelerator, ConfigError> {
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
        let second = is_both.then(|| decoder.build()).transpose()?;
        let bus_bits = bus_bits.unwrap_or(8 * engine.input_bytes().max(engine.output_bytes()));
        require(
            [32, 64, 128].contains(&bus_bits),
            "--bus-bits",
            format!("must be 32, 64 or 128, not {bus_bits}"),
        )?;
        let address_bits = address_bits.unwrap_or(32);
        let reason = format!(
            "must be {} to {}, not {address_bits}",
            ADDRESS_BITS.start(),
            ADDRESS_BITS.end()
        );
        require(ADDRESS_BITS.contains(&address_bits), "--address-bits", reason)?;
        Ok(Accelerator { engine, second, bus_bytes: bus_bits / 8, address_bits })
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

    /// The burst boundary: no burst crosses a multiple of this many bytes, which is 64, 128 or 256
    /// beats. A wider bus serves a faster engine, which needs longer bursts from a memory that
    /// takes one at a time.
    pub fn burst_bytes(&self) -> usize {
        16 * self.bus_bytes * self.bus_bytes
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
        Accelerator { engine: canonical(self.engine), second: self.second.map(canonical), ..*self }
    }

    /// The command-line options that give this device.
    pub fn options(&self) -> String {
        let core = if self.is_both() { "both" } else { self.engine.core.name() };
        let engine = self.engine.options_as(core);
        format!(
            "{engine} --bus axi --bus-bits {} --address-bits {}",
            8 * self.bus_bytes,
            self.address_bits
        )
    }
}
