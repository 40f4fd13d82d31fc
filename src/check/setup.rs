//! A user's options as a design that can be built, with the software codec that matches it.

use crate::image::{self, FileFormat, PictureOptions};
use crate::options::{Bus, Configuration, Engines, Keep, Reset, Usage, parse};
use crate::{Encoder, Format, Options, WhenFull};
use anyhow::{Result, bail};
use lzwcore_hw::{Accelerator, BusSettings, Config, ConfigError, Core, Design, Settings};

const LONGEST_LATENCY: u32 = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Setup {
    /// What was asked for. A real file given to a decoder brings its own format.
    pub settings: Settings,
    pub config: Config,
    pub literal_bits: u8,
    /// The software encoder that writes what this core writes, or reads.
    pub software: Options,
    pub accelerator: Option<Accelerator>,
    pub picture: PictureOptions,
}

pub fn hardware_format(format: Format) -> lzwcore_hw::Format {
    match format {
        Format::Z => lzwcore_hw::Format::Z,
        Format::Gif => lzwcore_hw::Format::Gif,
        Format::Tiff => lzwcore_hw::Format::Tiff,
        Format::Pdf => lzwcore_hw::Format::Pdf,
        Format::Multilevel => lzwcore_hw::Format::Multilevel,
        Format::Rrlzw => lzwcore_hw::Format::Rrlzw,
        Format::Recycle => lzwcore_hw::Format::Recycle,
    }
}

/// Refuses the options that only a memory top has.
fn check_stream_top(Configuration { hardware, traffic, .. }: &Configuration) -> Result<(), Usage> {
    let bus_options = [
        (hardware.core == Engines::Both, "--core both"),
        (hardware.engines.is_some(), "--engines"),
        (hardware.decoder_bytes_per_cycle.is_some(), "--decoder-bytes-per-cycle"),
        (hardware.bus_bits.is_some(), "--bus-bits"),
        (hardware.address_bits.is_some(), "--address-bits"),
        (hardware.max_burst.is_some(), "--max-burst"),
        (hardware.axi_cache.is_some(), "--axi-cache"),
        (hardware.axi_prot.is_some(), "--axi-prot"),
        (traffic.latency.is_some(), "--latency"),
        (traffic.one_burst, "--one-burst"),
    ];
    match bus_options.into_iter().find(|(is_given, _)| *is_given) {
        Some((_, option)) => Err(Usage(format!("{option}: needs --bus axi"))),
        None => Ok(()),
    }
}

impl Setup {
    pub fn parse(options: &str) -> Result<Setup> {
        Setup::new(&parse(options)?)
    }

    pub fn new(configuration: &Configuration) -> Result<Setup> {
        let Configuration { hardware, traffic, .. } = configuration;
        if !(0.0..=0.999).contains(&traffic.stall) {
            bail!(Usage(format!("--stall: must be 0 to 0.999, not {}", traffic.stall)));
        } else if let Some(cycles) = traffic.latency.filter(|cycles| *cycles > LONGEST_LATENCY) {
            bail!(Usage(format!("--latency: must be 0 to {LONGEST_LATENCY}, not {cycles}")));
        }
        if let Some(option) =
            configuration.picture.options().split_whitespace().next().filter(|_| !hardware.image)
        {
            bail!(Usage(format!("{option}: needs --image")));
        }
        let setup = Setup::of_engine(configuration)?;
        // Only an encoder's output is known by now, and every option suits a TIFF.
        let format =
            if hardware.core == Engines::Encoder { setup.file_format() } else { FileFormat::Tiff };
        image::Options { picture: setup.picture, ..image::Options::new(format) }.check()?;
        let accelerator = match hardware.bus {
            Bus::Stream => check_stream_top(configuration).map(|()| None)?,
            Bus::Axi => Some(Accelerator::new(
                setup.config,
                BusSettings {
                    is_both: hardware.core == Engines::Both,
                    decoder_width: hardware.decoder_bytes_per_cycle,
                    engines: hardware.engines,
                    bus_bits: hardware.bus_bits,
                    address_bits: hardware.address_bits,
                    max_burst: hardware.max_burst,
                    cache: hardware.axi_cache,
                    prot: hardware.axi_prot,
                },
            )?),
        };
        Ok(Setup { accelerator, ..setup })
    }

    /// The first engine alone, which with `--core both` is the encoder.
    fn of_engine(configuration: &Configuration) -> Result<Setup> {
        let hardware = &configuration.hardware;
        let mut stream = configuration.stream;
        stream.format = stream.format.or(hardware.image.then_some(Format::Tiff));
        let options = Options { max_output: configuration.max_output, ..stream.codec() };
        let core = if hardware.core == Engines::Decoder { Core::Decoder } else { Core::Encoder };
        let settings = Settings {
            core,
            bytes_per_cycle: hardware.bytes_per_cycle,
            ways: hardware.ways,
            lookup_cycles: hardware.lookup_cycles,
            is_reset_low: hardware.reset == Reset::Low,
            is_image: hardware.image,
            lanes: hardware.lanes,
            input_buffer: hardware.input_buffer,
            output_buffer: hardware.output_buffer,
            keep: match hardware.keep {
                Keep::Last => lzwcore_hw::Keep::Last,
                Keep::Any => lzwcore_hw::Keep::Any,
            },
            format: hardware_format(options.format),
            max_bits: options.max_bits.map(usize::from),
            early_change: options.early_change,
            segment: options.segment.map(|bytes| bytes.try_into().unwrap_or(usize::MAX)),
            when_full: match options.when_full {
                Some(WhenFull::Reset) => Some(lzwcore_hw::WhenFull::Reset),
                Some(WhenFull::Freeze) => Some(lzwcore_hw::WhenFull::Freeze),
                Some(WhenFull::Monitor) if core == Core::Encoder => {
                    let reason = "monitor is software-only; `lzwcore compress` has it".into();
                    return Err(ConfigError { option: "--when-full", reason }.into());
                }
                Some(WhenFull::Monitor) | None => None,
            },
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
            picture: configuration.picture,
        })
    }

    /// The kind of file that holds the streams of an image core.
    pub fn file_format(&self) -> FileFormat {
        match self.software.format {
            Format::Gif => FileFormat::Gif,
            Format::Pdf => FileFormat::Pdf,
            _ => FileFormat::Tiff,
        }
    }

    /// The top that has `config` as an engine, which for a decoder a file may have chosen.
    pub fn design_for(&self, config: &Config) -> Design {
        self.accelerator.map_or(config.into(), |own| Design::Memory(own.with_engine(*config)))
    }

    pub fn design(&self) -> Design {
        self.design_for(&self.config)
    }

    /// This setup, and with `--core both` a second one whose core is the decoder.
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
        text + &self.picture.options()
    }
}
