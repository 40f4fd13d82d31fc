//! What a compressed file is, and the packets that it makes for a decoder core.

use super::rig::Packet;
use super::setup::hardware_format;
use super::{Input, Refusal, Setup};
use crate::codec::dialect::Z_MAGIC;
use crate::container::{self, Stream};
use crate::frame::{self, Header, Trailer};
use crate::{Decoder, Format, Options, Reader};
use anyhow::Result;
use lzwcore_hw::{Config, Settings};
use std::io::{self, Cursor, Read};

/// A container is read whole. Classic TIFF ends at this size too.
const LARGEST_CONTAINER: u64 = 1 << 32;

/// What a file's magic number says that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Z,
    Framed,
    Container,
    /// Compressed by something other than LZW.
    Foreign(&'static str),
    Unknown,
}

impl Kind {
    pub fn read_start(reader: &mut impl Read) -> io::Result<Vec<u8>> {
        let mut start = Vec::new();
        reader.take(Header::SIZE as u64).read_to_end(&mut start)?;
        Ok(start)
    }

    pub fn of(start: &[u8]) -> Kind {
        match start {
            _ if start.starts_with(&Z_MAGIC) => Kind::Z,
            _ if start.starts_with(&frame::MAGIC) => Kind::Framed,
            _ if container::is_container(start) => Kind::Container,
            [0x1f, 0x8b, ..] => Kind::Foreign("gzip"),
            [b'B', b'Z', b'h', ..] => Kind::Foreign("bzip2"),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Kind::Foreign("xz"),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Kind::Foreign("Zstandard"),
            [b'P', b'K', 3, 4, ..] => Kind::Foreign("ZIP"),
            [0x89, b'P', b'N', b'G', ..] => Kind::Foreign("PNG"),
            _ => Kind::Unknown,
        }
    }

    pub fn is_lzw(self) -> bool {
        matches!(self, Kind::Z | Kind::Framed | Kind::Container)
    }
}

pub fn read_container(reader: impl Read) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    reader.take(LARGEST_CONTAINER + 1).read_to_end(&mut file)?;
    if file.len() as u64 > LARGEST_CONTAINER {
        return Err(Refusal("a GIF, TIFF or PDF file may have at most 4 GiB".into()).into());
    }
    Ok(file)
}

/// What to tell the user about a stream that gave `produced` bytes, if that is too few.
pub fn declared_size_warning(stream: &Stream, produced: u64) -> Option<String> {
    let size = stream.size.filter(|size| produced < *size)?;
    Some(format!("{} holds {produced} of the {size} bytes that the file declares", stream.label))
}

/// One packet for a decoder core.
pub struct Part<'a> {
    pub config: Config,
    /// `None` for a file that is one stream.
    pub stream: Option<Stream<'a>>,
}

pub struct Job<'a> {
    pub input: &'a Input,
    pub parts: Vec<Part<'a>>,
    pub header: Option<Header>,
    /// The code width that the file's own header asks for.
    pub stated_bits: Option<u8>,
    software: Options,
    literal_bits: u8,
}

fn refuse(cause: impl ToString) -> anyhow::Error {
    Refusal(cause.to_string()).into()
}

impl<'a> Job<'a> {
    /// Takes `input` for what `kind` says, or else as a bare stream of the setup's format.
    /// A container is read into `storage`.
    pub fn new(
        input: &'a Input,
        kind: Kind,
        setup: &Setup,
        storage: &'a mut Vec<u8>,
    ) -> Result<Job<'a>> {
        let core_for = |format: Format, max_bits: Option<usize>, early_change: Option<bool>| {
            let format = hardware_format(format)
                .ok_or_else(|| refuse("recycle is software-only; `lzwcore decompress` reads it"))?;
            Settings { format, max_bits, early_change, when_full: None, ..setup.settings }
                .build()
                .map_err(refuse)
        };
        let whole = |config: Config| vec![Part { config, stream: None }];
        let (start, chosen_bits) = (input.start()?, setup.settings.max_bits);
        let Setup { software, literal_bits, .. } = *setup;
        let bare = Job {
            input,
            parts: whole(setup.config),
            header: None,
            stated_bits: None,
            software,
            literal_bits,
        };
        Ok(match kind {
            Kind::Z => Job {
                parts: whole(core_for(Format::Z, chosen_bits, None)?),
                stated_bits: start.get(2).map(|flags| flags & 0x1f),
                software: Options::new(Format::Z),
                ..bare
            },
            Kind::Container => {
                *storage = read_container(input.open()?)?;
                let part = |stream: Stream<'a>| {
                    Ok(Part {
                        config: core_for(stream.format, None, stream.early_change)?,
                        stream: Some(stream),
                    })
                };
                let streams = container::streams(storage).map_err(refuse)?;
                Job { parts: streams.into_iter().map(part).collect::<Result<_>>()?, ..bare }
            }
            _ if kind == Kind::Framed || software.format.is_framed() => {
                let header = Header::parse(&start).map_err(refuse)?;
                let stated = usize::from(header.max_bits());
                let config = core_for(header.format(), chosen_bits.or(Some(stated.min(16))), None)?;
                if config.max_bits > stated {
                    return Err(refuse(format!("this file needs a core with --max-bits {stated}")));
                }
                let (stated_bits, software) =
                    (Some(header.max_bits()), Options::new(header.format()));
                Job { parts: whole(config), header: Some(header), stated_bits, software, ..bare }
            }
            Kind::Foreign(name) if software.format == Format::Z => {
                return Err(refuse(format!("a {name} file, not LZW")));
            }
            _ => bare,
        })
    }

    fn payload_size(&self) -> u64 {
        self.input.size.saturating_sub((Header::SIZE + Trailer::SIZE) as u64)
    }

    fn open_at(&self, offset: u64) -> io::Result<Box<dyn io::BufRead + 'a>> {
        let mut reader = self.input.open()?;
        io::copy(&mut reader.by_ref().take(offset), &mut io::sink())?;
        Ok(reader)
    }

    pub fn packet<'p>(&'p self, part: &'p Part) -> Packet<'p> {
        Ok(match (&part.stream, self.header) {
            (Some(stream), _) => (Box::new(Cursor::new(stream.codes())), stream.literal_bits),
            (None, Some(_)) => {
                (Box::new(self.open_at(Header::SIZE as u64)?.take(self.payload_size())), 8)
            }
            (None, None) => (self.input.open()?, self.literal_bits),
        })
    }

    pub fn stored_trailer(&self) -> io::Result<Vec<u8>> {
        let mut trailer = Vec::new();
        self.open_at(Header::SIZE as u64 + self.payload_size())?.read_to_end(&mut trailer)?;
        Ok(trailer)
    }

    /// The software decoder's output, a reader for each part.
    pub fn software_readers(&self) -> impl Iterator<Item = io::Result<Box<dyn Read + '_>>> {
        self.parts.iter().map(|part| -> io::Result<Box<dyn Read>> {
            Ok(match &part.stream {
                Some(stream) => Box::new(stream.reader()?),
                None => Box::new(Reader::new(self.input.open()?, Decoder::new(&self.software)?)),
            })
        })
    }
}
