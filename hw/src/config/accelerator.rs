//! The numbers that follow from a memory top's options.

use super::choices::{Bus, Core, CoreChoice, Keep};
use super::error::ConfigError;
use super::options::{Accelerator, CODED_BYTES, Config, Settings};

/// With several channels: how many jobs may have started behind the one whose result is being written.
pub const WINDOW: usize = 256;
/// The longest burst of a channel that is narrower than the bus, whose bursts wait in LUT RAM.
pub const STAGED_BEATS: usize = 16;
/// The beats in the read buffer, and in the write buffer: the least depth of a block RAM.
pub const BUFFER_BEATS: usize = 512;

impl Accelerator {
    /// The top round `engine`, by the bus's options in `settings`. With `--core both`, a decoder for
    /// the engine's streams stands beside it.
    pub fn new(engine: Config, settings: Settings) -> Result<Accelerator, ConfigError> {
        // Memory has no null bytes, so `--keep` makes no difference.
        let engine = Config { keep: Keep::default(), ..engine };
        let kinds = 1 + usize::from(settings.core == CoreChoice::Both);
        let mut top =
            Accelerator { engines: [engine; 2], kinds, ..Self::default() }.resolve(&settings)?;
        if top.is_both() {
            top.engines[1] = engine.decoder(top.decoder_width)?;
        }
        Ok(top)
    }

    /// The request that gives this top, for making one like it.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings { bus: Bus::Axi, ..self.engines[0].settings() };
        settings.core = if self.is_both() { CoreChoice::Both } else { settings.core };
        self.state(&mut settings);
        settings
    }

    pub fn bus_bytes(&self) -> usize {
        self.bus_bits / 8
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

    /// Several channels share the bus, and a dispatcher puts their results in order.
    pub fn is_pooled(&self) -> bool {
        self.pool_size > 1
    }

    /// The FIFOs round each engine are pipeline registers. A pool has many, and an encoder's lookup loop
    /// leaves time for their longer paths.
    pub fn has_pipeline_registers(&self) -> bool {
        let engine = self.first_engine();
        self.is_pooled() && engine.core == Core::Encoder && !engine.has_lookup_register()
    }

    /// The width at which a channel aligns and buffers. Several as wide as the bus would not fit a chip.
    fn channel_bytes(&self) -> usize {
        let widest = self.engines[0].plain_bytes().max(self.engines[1].plain_bytes());
        if self.is_pooled() {
            widest.clamp(CODED_BYTES, self.bus_bytes())
        } else {
            self.bus_bytes()
        }
    }

    /// This device as one of its channels sees it: with the same burst boundary, on a bus of the
    /// channel's own width.
    pub fn channel(&self) -> Accelerator {
        let bus_bytes = self.channel_bytes();
        let engines = self.engines.map(|engine| Config { is_pooled: self.is_pooled(), ..engine });
        Accelerator {
            engines,
            bus_bits: 8 * bus_bytes,
            max_burst: self.burst_bytes() / bus_bytes,
            ..*self
        }
    }

    pub fn engine_for(&self, core: Core) -> Option<Config> {
        self.engines().iter().copied().find(|engine| engine.core == core)
    }

    /// This device if it has `engine`, and otherwise the same bus with that engine alone.
    pub fn with_engine(&self, engine: Config) -> Accelerator {
        if self.engines().contains(&engine) {
            *self
        } else {
            Accelerator {
                engines: [engine; 2],
                kinds: 1,
                decoder_width: engine.bytes_per_cycle,
                ..*self
            }
        }
    }

    /// The address bits within a beat.
    pub fn offset_bits(&self) -> usize {
        self.bus_bytes().ilog2() as usize
    }

    /// The burst boundary: no burst crosses a multiple of this many bytes. Unless `max_burst` is
    /// less or the bursts are staged, that is 64, 128 or 256 beats: a wider bus serves a faster engine,
    /// which needs longer bursts from a memory that takes one at a time.
    pub fn burst_bytes(&self) -> usize {
        let usual = if self.channel_bytes() < self.bus_bytes() {
            STAGED_BEATS
        } else {
            16 * self.bus_bytes()
        };
        self.bus_bytes() << self.max_burst.min(usual).ilog2()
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

    /// Tops that have the same circuit have the same canonical configuration. `FEATURES` tells
    /// `pdf` from `tiff`.
    pub(crate) fn canonical(&self) -> Accelerator {
        let canonical = |engine: Config| Config { format: engine.format, ..engine.canonical() };
        Accelerator {
            engines: self.engines.map(canonical),
            max_burst: self.burst_bytes() / self.bus_bytes(),
            ..*self
        }
    }
}
