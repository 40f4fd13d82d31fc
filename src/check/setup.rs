//! The user's choice of core, and the software options that go with it.

use crate::{Encoder, Format, Options, WhenFull};
use lzwcore_hw::{Accelerator, Config, ConfigError, Core, Design, Settings};

#[derive(Clone, Copy, Debug)]
pub struct Setup {
    /// What was asked for. A real file given to a decoder brings its own format.
    pub settings: Settings,
    pub config: Config,
    pub literal_bits: u8,
    /// The software encoder that writes what this core writes, or reads.
    pub software: Options,
    pub accelerator: Option<Accelerator>,
}

/// A request for a memory top.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bus {
    pub is_both: bool,
    pub data_bits: Option<usize>,
    pub address_bits: Option<usize>,
}

pub fn hardware_format(format: Format) -> lzwcore_hw::Format {
    lzwcore_hw::Format::ALL
        .into_iter()
        .find(|known| known.name() == format.name())
        .unwrap_or_default()
}

impl Setup {
    /// `settings` gives the core and its shape; `options` the stream.
    pub fn new(settings: Settings, options: Options) -> anyhow::Result<Setup> {
        let settings = Settings {
            format: hardware_format(options.format),
            max_bits: options.max_bits.map(usize::from),
            early_change: options.early_change,
            segment: options.segment.map(|bytes| bytes.try_into().unwrap_or(usize::MAX)),
            when_full: match options.when_full {
                Some(WhenFull::Reset) => Some(lzwcore_hw::WhenFull::Reset),
                Some(WhenFull::Freeze) => Some(lzwcore_hw::WhenFull::Freeze),
                Some(WhenFull::Monitor) if settings.core == Core::Encoder => {
                    let reason = "monitor is software-only; `lzwcore compress` has it".into();
                    return Err(ConfigError { option: "--when-full", reason }.into());
                }
                _ => None,
            },
            ..settings
        };
        let config = settings.build()?;
        let policy = if config.when_full == lzwcore_hw::WhenFull::Reset {
            WhenFull::Reset
        } else {
            WhenFull::Freeze
        };
        let software = Options {
            when_full: options.when_full.or((!config.recycles()).then_some(policy)),
            ..options.max_bits(config.max_bits as u8)
        };
        let software = config.segment.map_or(software, |bytes| software.segment(bytes as u64));
        Encoder::new(&software)?;
        Ok(Setup {
            settings,
            config,
            literal_bits: options.literal_bits.unwrap_or(8),
            software,
            accelerator: None,
        })
    }

    pub fn on_bus(self, bus: Bus) -> Result<Setup, ConfigError> {
        let accelerator =
            Accelerator::new(self.config, bus.is_both, bus.data_bits, bus.address_bits)?;
        Ok(Setup { accelerator: Some(accelerator), ..self })
    }

    /// The top that has `config` as an engine, which for a decoder a file may have chosen.
    pub fn design_for(&self, config: &Config) -> Design {
        self.accelerator.map_or(config.into(), |own| Design::Memory(own.with_engine(*config)))
    }

    pub fn design(&self) -> Design {
        self.design_for(&self.config)
    }

    /// Itself, and with `--core both` then the same with the decoder as its core.
    pub fn directions(&self) -> Vec<Setup> {
        let decoder = self
            .accelerator
            .filter(Accelerator::is_both)
            .and_then(|both| both.engine_for(Core::Decoder));
        let reversed = decoder.map(|config| Setup {
            settings: Settings { when_full: None, ..config.settings() },
            config,
            ..*self
        });
        std::iter::once(*self).chain(reversed).collect()
    }

    /// Whether `design` has the format that was asked for. A compressed file may have chosen another.
    pub fn has_format_of(&self, design: &Design) -> bool {
        let engine = design.engine();
        engine.format == self.config.format
            && self.settings.early_change.is_none_or(|is_early| is_early == engine.early_change)
    }

    /// The command-line options that give this setup again.
    pub fn options(&self) -> String {
        let mut text = self.design().options();
        if self.software.when_full == Some(WhenFull::Monitor) {
            text += " --when-full monitor";
        }
        if let Some(bytes) = self.software.segment.filter(|_| !self.design().engine().is_array()) {
            text += &format!(" --segment {bytes}");
        }
        if self.literal_bits != 8 {
            text += &format!(" --literal-bits {}", self.literal_bits);
        }
        text
    }
}
