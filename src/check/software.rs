//! The software codec that stands beside a core.

use super::frame::Frame;
use crate::frame::{Header, Trailer};
use crate::options::Usage;
use crate::{Corruption, Encoder, Error, Format, Options, Reader, WhenFull};
use lzwcore_codec::predictor::Geometry;
use lzwcore_hw::Config;
use std::io::{self, BufRead, Read};

/// The geometry as software has it, unless it turns the predictor off or is invalid.
pub fn software_geometry(geometry: lzwcore_sim::Geometry) -> Option<Geometry> {
    (geometry.row_bytes > 0 && geometry.is_valid()).then_some(Geometry {
        row_bytes: geometry.row_bytes as usize,
        pixel_bytes: geometry.pixel_bytes.into(),
        sample_bytes: geometry.sample_bytes.into(),
        is_big_endian: geometry.big_endian,
    })
}

/// The codec and the circuits share no code, so each has its own list of the formats.
#[deny(clippy::wildcard_enum_match_arm, reason = "each of the codec's formats must have an arm")]
pub fn hardware_format(format: Format) -> Result<lzwcore_hw::Format, Usage> {
    Ok(match format {
        Format::Z => lzwcore_hw::Format::Z,
        Format::Gif => lzwcore_hw::Format::Gif,
        Format::Tiff => lzwcore_hw::Format::Tiff,
        Format::Pdf => lzwcore_hw::Format::Pdf,
        Format::Multilevel => lzwcore_hw::Format::Multilevel,
        Format::Rrlzw => lzwcore_hw::Format::Rrlzw,
        Format::Recycle => lzwcore_hw::Format::Recycle,
        _ => return Err(Usage(format!("--format: {} has no core", format.name()))),
    })
}

fn software_format(format: lzwcore_hw::Format) -> Format {
    match format {
        lzwcore_hw::Format::Z => Format::Z,
        lzwcore_hw::Format::Gif => Format::Gif,
        lzwcore_hw::Format::Tiff => Format::Tiff,
        lzwcore_hw::Format::Pdf => Format::Pdf,
        lzwcore_hw::Format::Multilevel => Format::Multilevel,
        lzwcore_hw::Format::Rrlzw => Format::Rrlzw,
        lzwcore_hw::Format::Recycle => Format::Recycle,
    }
}

/// The software codec that writes what `engine` writes, or reads what it reads.
pub fn software_of(engine: &Config) -> Options {
    let format = software_format(engine.format);
    let freezes = engine.when_full == lzwcore_hw::WhenFull::Freeze;
    let policy = if freezes { WhenFull::Freeze } else { WhenFull::Reset };
    Options {
        when_full: (!engine.recycles()).then_some(policy),
        early_change: (format == Format::Pdf).then_some(engine.early_change),
        segment: engine.segment().map(|bytes| bytes as u64),
        ..Options::new(format).max_bits(engine.max_bits as u8)
    }
}

pub fn with_literal_bits(options: &Options, literal_bits: u8) -> Options {
    Options { literal_bits: (options.format == Format::Gif).then_some(literal_bits), ..*options }
}

fn header_of(options: &Options) -> Option<Header> {
    Header::new(options.format, options.max_bits.unwrap_or_default())
}

/// What software makes of `plain`, without any frame.
pub fn encoded<'a>(options: &Options, plain: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
    payload(options, Reader::new(plain, Encoder::new(options)?))
}

/// What a software encoder writes, without any frame.
pub fn payload<'a>(options: &Options, file: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    Ok(match header_of(options) {
        Some(header) => Box::new(Frame::new(header).payload_of(file)?),
        None => Box::new(file),
    })
}

/// The stream of `plain`, without any frame. Each byte must fit in `literal_bits`.
pub fn software_stream(options: &Options, literal_bits: u8, plain: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    let options = with_literal_bits(options, literal_bits);
    encoded(&options, plain).and_then(|mut codes| codes.read_to_end(&mut stream)).ok();
    stream
}

/// What the software decoder wants before a core's stream, and after it.
pub fn frame_of(options: &Options) -> (Vec<u8>, Vec<u8>) {
    let frame = |header: Header| (header.to_bytes().into(), vec![0; Trailer::SIZE]);
    header_of(options).map(frame).unwrap_or_default()
}

/// The trailer is the host's business, so a made-up one stands in its place.
pub fn is_of_trailer(error: &Error) -> bool {
    matches!(error, Error::Corrupt { cause: Corruption::Trailer, .. })
}
