//! The packets that an input makes for a core.

use super::frame::Frame;
use super::setup::Setup;
use super::software::hardware_format;
use crate::Format;
use crate::container::{self, Stream};
use crate::frame::Header;
use anyhow::{Result, bail};
use lzwcore_codec::bare::BareStreams;
use lzwcore_files::identified::{Identified, read_container};
use lzwcore_files::kind::Kind;
use lzwcore_files::spool::Spooled;
use lzwcore_hw::{Config, Design, Settings};
use lzwcore_sim::Job;
use std::cell::Cell;
use std::io::{self, BufRead, Cursor};

/// One packet.
pub struct InputPacket<'a> {
    pub config: Config,
    /// The top round that engine.
    pub design: Design,
    pub job: Job,
    pub content: Content<'a>,
}

pub enum Content<'a> {
    Stream(Stream<'a>),
    File(Box<WholeFile<'a>>),
    /// A part of a picture or of a capture, and for a decoder any declared size.
    Strip(Spooled, Option<u64>),
}

/// An input that is one packet.
pub struct WholeFile<'a> {
    payload: Cell<Option<Box<dyn BufRead + 'a>>>,
    pub frame: Option<Frame>,
    /// The code width that the file's own header asks for.
    pub stated_bits: Option<u8>,
}

impl<'a> InputPacket<'a> {
    /// The packet's bytes. Those of a whole file can be had once.
    pub fn bytes(&self) -> Box<dyn BufRead + '_> {
        match &self.content {
            Content::Stream(stream) => Box::new(Cursor::new(stream.codes())),
            Content::File(file) => file.payload.take().unwrap_or_else(|| Box::new(&[][..])),
            Content::Strip(bytes, _) => Box::new(bytes.reader()),
        }
    }

    /// The size that a container declares for the output.
    pub fn size(&self) -> Option<u64> {
        match &self.content {
            Content::Stream(stream) => stream.size,
            Content::File(_) => None,
            Content::Strip(_, size) => *size,
        }
    }

    pub fn stream(&self) -> Option<&Stream<'a>> {
        if let Content::Stream(stream) = &self.content { Some(stream) } else { None }
    }

    pub fn frame(&self) -> Option<&Frame> {
        if let Content::File(file) = &self.content { file.frame.as_ref() } else { None }
    }
}

/// All the packets of one input.
pub struct InputPackets<'a> {
    pub all: Vec<InputPacket<'a>>,
    /// What a damaged container lacks.
    pub losses: Vec<String>,
}

/// The decoder that the user asked for, in the format that a file brings.
pub(super) fn decoder_for(
    setup: &Setup,
    format: Format,
    max_bits: Option<usize>,
    early_change: Option<bool>,
) -> Result<Config> {
    let format = hardware_format(format)?;
    Ok(Settings { format, max_bits, early_change, ..setup.settings }.build()?)
}

impl<'a> InputPackets<'a> {
    /// The tops that the packets run on, each named once.
    pub fn designs(&self) -> Vec<Design> {
        let mut designs = Vec::new();
        for packet in &self.all {
            if !designs.contains(&packet.design) {
                designs.push(packet.design);
            }
        }
        designs
    }

    fn of_file(setup: &Setup, config: Config, file: WholeFile<'a>) -> InputPackets<'a> {
        let design = setup.design_for(&config);
        InputPackets {
            all: vec![InputPacket {
                config,
                design,
                job: setup.literal_bits.into(),
                content: Content::File(Box::new(file)),
            }],
            losses: Vec::new(),
        }
    }

    pub fn to_encode(setup: &Setup, plain: impl BufRead + 'a) -> InputPackets<'a> {
        let frame = Header::new(setup.software.format, setup.config.max_bits as u8).map(Frame::new);
        let payload: Box<dyn BufRead> = match &frame {
            Some(frame) => Box::new(frame.summing(plain)),
            None => Box::new(plain),
        };
        let file = WholeFile { payload: Some(payload).into(), frame, stated_bits: None };
        InputPackets::of_file(setup, setup.config, file)
    }

    /// Takes `input` for what its kind says, or else as a bare stream of the setup's format.
    /// A container is read into `storage`.
    pub fn to_decode(
        setup: &Setup,
        input: Identified<impl BufRead + 'a>,
        storage: &'a mut Vec<u8>,
    ) -> Result<InputPackets<'a>> {
        if input.kind.is_container() {
            *storage = read_container(input.into_reader())?;
            return InputPackets::of_container(setup, storage);
        }
        let mut config = setup.config;
        let mut stated_bits = None;
        let mut frame = None;
        match input.kind {
            Kind::Z => {
                config = decoder_for(setup, Format::Z, setup.settings.max_bits, None)?;
                stated_bits = input.start.get(2).map(|flags| flags & 0x1f);
            }
            kind if kind == Kind::Framed || setup.software.format.is_framed() => {
                let header = Header::parse(&input.start)?;
                let stated = usize::from(header.max_bits());
                config = decoder_for(
                    setup,
                    header.format(),
                    setup.settings.max_bits.or(Some(stated.min(16))),
                    None,
                )?;
                if config.max_bits > stated {
                    bail!("this file needs a core with --max-bits {stated}");
                }
                stated_bits = Some(header.max_bits());
                frame = Some(Frame::new(header));
            }
            Kind::Foreign(name) if setup.software.format == Format::Z => {
                bail!("a {name} file, not LZW")
            }
            _ => {}
        }
        let payload: Box<dyn BufRead> = match &frame {
            Some(frame) => Box::new(frame.payload_of(input.into_reader())?),
            None => Box::new(input.into_reader()),
        };
        let file = WholeFile { payload: Some(payload).into(), frame, stated_bits };
        Ok(InputPackets::of_file(setup, config, file))
    }

    /// A packet for each of the streams that `decompress` finds. A damaged one is left for the core to refuse.
    pub fn of_bare_streams(setup: &Setup, input: impl BufRead) -> Result<InputPackets<'a>> {
        let (file, mut places) = (Spooled::of(input)?, Vec::new());
        let mut streams = BareStreams::new(file.reader(), &setup.software, |it| places.push(it))?;
        let is_damaged = io::copy(&mut streams, &mut io::sink()).is_err();
        let (losses, open) = (streams.loss.take().into_iter().collect(), streams.open_stream());
        places.extend(open.filter(|_| is_damaged).map(|start| start..file.len()));
        let packet = |place| InputPacket {
            config: setup.config,
            design: setup.design(),
            job: setup.literal_bits.into(),
            content: Content::Strip(file.part(place), None),
        };
        Ok(InputPackets { all: places.into_iter().map(packet).collect(), losses })
    }

    pub fn of_container(setup: &Setup, file: &'a [u8]) -> Result<InputPackets<'a>> {
        let salvage = container::salvage(file, None)?;
        let packet = |stream: Stream<'a>| {
            let config = decoder_for(setup, stream.format, None, stream.early_change)?;
            Ok(InputPacket {
                config,
                design: setup.design_for(&config),
                job: stream.literal_bits.into(),
                content: Content::Stream(stream),
            })
        };
        Ok(InputPackets {
            all: salvage.streams.into_iter().map(packet).collect::<Result<_>>()?,
            losses: salvage.losses,
        })
    }
}
