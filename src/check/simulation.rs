//! One input through one core, as `simulate` and the library run it.

use super::harness::Harness;
use super::link;
use super::packet::InputPackets;
use super::picture::{Conversion, PictureFile};
use super::run::{Delivery, run};
use super::setup::Setup;
use crate::container;
use crate::image::FileFormat;
use anyhow::{Context, Result};
use lzwcore_files::identified::{Identified, holds_lzw, read_container};
use lzwcore_files::kind::Kind;
use lzwcore_hw::{Core, Design};
use lzwcore_sim::Report;
use std::io::{BufRead, Write};

pub struct Simulation {
    /// The kind of engine that the input went to.
    pub core: Core,
    /// The tops that got its packets. A compressed file chooses its own decoder.
    pub ran_on: Vec<Design>,
    pub report: Report,
    /// The output is worth having despite any losses, which half of one damaged stream is not.
    pub is_partly_sound: bool,
    /// Why the output is not whole.
    pub losses: Vec<String>,
    pub warnings: Vec<String>,
    /// What the host has done that is beyond an image core.
    pub host_work: Vec<String>,
}

/// `output` gets what `compress`, `decompress` or `send` would write.
pub fn simulate(
    harness: &Harness,
    setup: &Setup,
    input: impl BufRead,
    progress: &dyn Fn(u64),
    output: &mut dyn Write,
) -> Result<Simulation> {
    if setup.config.is_link {
        return Ok(Simulation {
            core: Core::Encoder,
            ran_on: vec![setup.design()],
            report: link::run(harness, setup, input, progress, output)?,
            is_partly_sound: false,
            losses: Vec::new(),
            warnings: Vec::new(),
            host_work: Vec::new(),
        });
    }
    let input = Identified::new(input)?;
    let mut storage = Vec::new();
    let is_bare = setup.software.format.has_end_code()
        && matches!(input.kind, Kind::Unknown | Kind::Pnm | Kind::Foreign(_));
    let packets = match setup.directions()[..] {
        [encoder, decoder] if input.kind.is_container() => {
            storage = read_container(input.into_reader())?;
            if holds_lzw(&storage) {
                InputPackets::of_container(&decoder, &storage)?
            } else {
                InputPackets::to_encode(&encoder, &storage[..])
            }
        }
        [_, decoder] if matches!(input.kind, Kind::Z | Kind::Framed) => {
            InputPackets::to_decode(&decoder, input, &mut storage)?
        }
        _ if setup.config.core == Core::Decoder && is_bare => {
            InputPackets::of_bare_streams(setup, input.into_reader())?
        }
        _ if setup.config.core == Core::Decoder => {
            InputPackets::to_decode(setup, input, &mut storage)?
        }
        _ => InputPackets::to_encode(setup, input.into_reader()),
    };
    let mut delivery = Delivery::to(output);
    let report = run(harness, &packets.all, progress, &mut delivery)?;
    let predictor = packets.all.iter().find_map(|packet| packet.stream()?.predictor);
    delivery.warnings.extend(predictor.map(container::predictor_warning));
    Ok(Simulation {
        core: packets.all.first().map_or(setup.config.core, |packet| packet.config.core),
        ran_on: packets.designs(),
        report,
        is_partly_sound: delivery.losses.is_empty()
            || packets.all.iter().any(|packet| packet.stream().is_some()),
        losses: [delivery.losses, packets.losses].concat(),
        warnings: delivery.warnings,
        host_work: Vec::new(),
    })
}

/// `output` gets what `image` would write. Without a `format`, that is an encoder's own, or a
/// decoder's raw pixels. `progress` is told of `total` in all.
pub fn simulate_picture(
    harness: &Harness,
    setup: &Setup,
    (input, format): (&mut dyn PictureFile, Option<FileFormat>),
    progress: (&dyn Fn(u64), u64),
    output: &mut dyn Write,
) -> Result<Simulation> {
    let decode = |decoder: &Setup, input: &mut dyn PictureFile| {
        Conversion::to_decode(decoder, input, format.unwrap_or(FileFormat::Raw))?
            .context("it has no LZW for a decoder; `lzwcore image` makes a TIFF file that has")
    };
    let conversion = match setup.directions()[..] {
        [decoder] if decoder.config.core == Core::Decoder => decode(&decoder, input)?,
        [encoder, decoder] => match Conversion::of_lzw(&decoder, input) {
            Ok(Some(_)) => decode(&decoder, input)?,
            _ => Conversion::to_encode(&encoder, input, format)?,
        },
        _ => Conversion::to_encode(setup, input, format)?,
    };
    let strips = &conversion.strips;
    let (replies, mut report) = strips.run(harness, progress)?;
    let (size, said) = conversion.finish(replies, input, output)?;
    if strips.config.core == Core::Encoder {
        report.output_bytes = size;
    }
    Ok(Simulation {
        core: strips.config.core,
        ran_on: vec![strips.design],
        report,
        is_partly_sound: true,
        losses: said.losses,
        warnings: said.notes,
        host_work: strips.host_work(),
    })
}
