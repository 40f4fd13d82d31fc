//! A user's options as a design that can be built, with the software codec that matches it.

use super::claims::Claims;
use super::software::{hardware_format, software_of};
use crate::image::{self, FileFormat, PictureOptions};
use crate::options::{Configuration, CoreChoice, HardwareOptions, Usage, parse};
use crate::{Encoder, Format, Options, WhenFull};
use anyhow::{Result, bail};
use lzwcore_hw::{Accelerator, Config, Core, Design, Settings};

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
    /// What a user says of their own design.
    pub claims: Claims,
}

/// What the options ask of the hardware. A decoder has no policy and no segments: those are for the software
/// that compresses its input.
fn request(hardware: HardwareOptions, stream: &Options) -> Result<Settings, Usage> {
    let encoder = Some(stream).filter(|_| hardware.core != CoreChoice::Decoder);
    Ok(Settings {
        format: hardware_format(stream.format)?,
        max_bits: stream.max_bits.map(usize::from),
        early_change: stream.early_change,
        segment: encoder.and_then(|it| it.segment).map(|it| it.try_into().unwrap_or(usize::MAX)),
        when_full: match encoder.and_then(|it| it.when_full) {
            None => None,
            Some(WhenFull::Reset) => Some(lzwcore_hw::WhenFull::Reset),
            Some(WhenFull::Freeze) => Some(lzwcore_hw::WhenFull::Freeze),
            Some(_) => {
                let cause = "--when-full: monitor is software-only; `lzwcore compress` has it";
                return Err(Usage(cause.into()));
            }
        },
        ..hardware.into()
    })
}

impl Setup {
    pub fn parse(options: &str) -> Result<Setup> {
        Setup::new(&parse(options)?)
    }

    pub fn new(configuration: &Configuration) -> Result<Setup> {
        let Configuration { mut hardware, mut stream, traffic, picture, max_output } =
            *configuration;
        traffic.check(&hardware)?;
        // A link's input is no picture, and its pixels ask for the predictor.
        let mut layout = picture;
        layout.pixel = None;
        if let Some(option) = layout.options().split_whitespace().next().filter(|_| hardware.link) {
            bail!(Usage(format!("{option}: is for a picture, and a link takes records")));
        }
        hardware.image |= hardware.link && picture.pixel.is_some();
        if let Some(option) =
            picture.options().split_whitespace().next().filter(|_| !hardware.image)
        {
            bail!(Usage(format!("{option}: needs --image")));
        }
        stream.format = stream.format.or((hardware.image || hardware.link).then_some(Format::Tiff));
        let options = Options { max_output, ..stream.codec() };
        let settings = request(hardware, &options)?;
        let design = Design::new(&settings)?;
        let config = *design.engine();
        let own = software_of(&config);
        let software = Options {
            when_full: options.when_full.or(own.when_full),
            segment: options.segment.or(own.segment),
            max_bits: own.max_bits,
            ..options
        };
        Encoder::new(&software)?;
        let accelerator = if let Design::Memory(own) = design { Some(own) } else { None };
        let literal_bits = options.literal_bits.unwrap_or(8);
        let setup = Setup {
            settings,
            config,
            literal_bits,
            software,
            accelerator,
            picture,
            claims: Claims::default(),
        };
        // Only an encoder's output is known by now, and every option suits a TIFF.
        let format = if hardware.core == CoreChoice::Encoder {
            setup.file_format()
        } else {
            FileFormat::Tiff
        };
        let mut conversion = image::Options::new(format);
        conversion.picture = if hardware.link { layout } else { picture };
        conversion.check()?;
        Ok(setup)
    }

    /// The inputs are picture files.
    pub fn takes_pictures(&self) -> bool {
        self.config.is_image && !self.config.is_link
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
        let reversed = decoder.map(|config| Setup { settings: config.settings(), config, ..*self });
        std::iter::once(*self).chain(reversed).collect()
    }

    /// Whether `design` has the format that was asked for. A compressed file may have chosen another.
    pub fn has_format_of(&self, design: &Design) -> bool {
        let engine = design.engine();
        engine.format == self.config.format
            && self.settings.early_change.is_none_or(|is_early| is_early == engine.early_change)
    }

    /// The name of the format that was asked for.
    pub fn format_name(&self) -> &'static str {
        self.claims.fixed.map_or(self.config.format.name(), |_| "fixed")
    }

    /// The command-line options that give this setup again.
    pub fn options(&self) -> String {
        let line_rate = self.claims.is_line_rate || self.config.is_line_rate;
        let mut text = Settings { line_rate, ..self.design().settings() }.to_string();
        if let Some(fixed) = self.claims.fixed {
            return text.replace("--format z", "--format fixed") + &fixed.options();
        } else if self.claims.names_policy && self.software.when_full == Some(WhenFull::Reset) {
            text += " --when-full reset";
        }
        // A decoder has no policy and no segments, but the software that writes its input does.
        match self.software.when_full.filter(|_| self.design().engine().core == Core::Decoder) {
            Some(WhenFull::Monitor) => text += " --when-full monitor",
            Some(WhenFull::Freeze) if !self.software.format.is_framed() => {
                text += " --when-full freeze"
            }
            _ => {}
        }
        if let Some(bytes) = self.software.segment.filter(|_| !self.design().engine().is_array()) {
            text += &format!(" --segment {bytes}");
        }
        if self.literal_bits != 8 || self.claims.names_literal_bits {
            text += &format!(" --literal-bits {}", self.literal_bits);
        }
        text + &self.picture.options()
    }
}
