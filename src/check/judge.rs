//! What the software codec says of a core's packet.

use super::picture::software_geometry;
use crate::frame::{Header, Trailer};
use crate::{Corruption, Decoder, Error, Format, Options, Reader, compress};
use lzwcore_hw::{Config, Fault};
use lzwcore_sim::{Geometry, Job, Packet};
use serde::{Deserialize, Serialize};
use std::io::Read;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Input {
    pub decodes: bool,
    pub literal_bits: u8,
    /// A stream top is reset in place of its last beat.
    pub is_abandoned: bool,
    pub bytes: Vec<u8>,
    /// The values of `row_bytes`, `pixel_bytes`, `sample_bytes` and `big_endian`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub geometry: Option<(u32, u8, u8, bool)>,
}

impl Input {
    pub fn job(&self) -> Job {
        let (row_bytes, pixel_bytes, sample_bytes, big_endian) = self.geometry.unwrap_or_default();
        Job::from(self.literal_bits).with_geometry(Geometry {
            row_bytes,
            pixel_bytes,
            sample_bytes,
            big_endian,
        })
    }
}

fn with_literal_bits(options: &Options, literal_bits: u8) -> Options {
    Options { literal_bits: (options.format == Format::Gif).then_some(literal_bits), ..*options }
}

/// The stream of `data` up to any byte that is too wide, without a frame, and those bytes.
pub fn software_stream<'a>(
    options: &Options,
    literal_bits: u8,
    data: &'a [u8],
) -> (Vec<u8>, &'a [u8]) {
    let fitting =
        &data[..data.iter().take_while(|byte| u16::from(**byte) >> literal_bits == 0).count()];
    let mut stream =
        compress(fitting, &with_literal_bits(options, literal_bits)).unwrap_or_default();
    if options.format.is_framed() {
        stream = stream[Header::SIZE..stream.len() - Trailer::SIZE].to_vec();
    }
    (stream, fitting)
}

/// What a stream without a frame decodes to, and whether software finds no fault in it.
pub fn software_output(options: &Options, literal_bits: u8, stream: &[u8]) -> (Vec<u8>, bool) {
    let header = Header::new(options.format, options.max_bits.unwrap_or_default());
    let file = header.map_or(stream.to_vec(), |header| {
        [&header.to_bytes()[..], stream, &[0; Trailer::SIZE]].concat()
    });
    let (mut output, Ok(decoder)) =
        (Vec::new(), Decoder::new(&with_literal_bits(options, literal_bits)))
    else {
        return (Vec::new(), false);
    };
    let error = Reader::new(&file[..], decoder).read_to_end(&mut output).err();
    // The trailer is the host's business.
    let is_trailer = |error: &std::io::Error| {
        matches!(
            error.get_ref().and_then(|inner| inner.downcast_ref()),
            Some(Error::Corrupt { cause: Corruption::Trailer, .. })
        )
    };
    (output, error.as_ref().is_none_or(is_trailer))
}

/// An encoder's bytes must be the software's only if it `is_exact`, having dropped no entry.
pub fn judge(
    options: &Options,
    engine: &Config,
    input: &Input,
    packet: &Packet,
    is_exact: bool,
) -> Result<(), &'static str> {
    let is_possible = (2..=8).contains(&input.literal_bits) && input.job().geometry().is_possible();
    let geometry = software_geometry(input.job().geometry());
    if input.decodes {
        let is_too_wide = options.format == Format::Z
            && input.bytes.get(2).is_some_and(|flags| usize::from(flags & 31) > engine.max_bits);
        let (mut output, is_sound) = if is_possible && !is_too_wide {
            software_output(options, input.literal_bits, &input.bytes)
        } else {
            (Vec::new(), false)
        };
        geometry.inspect(|geometry| geometry.accumulate(&mut output));
        return match (packet.bytes == output, packet.fault.is_none() == is_sound) {
            (false, _) => Err("the output is not the software's"),
            (_, false) => Err("only one of the core and the software refuses the stream"),
            _ => Ok(()),
        };
    }
    let differences = geometry.map(|geometry| geometry.differences(&input.bytes));
    let data = differences.as_ref().unwrap_or(&input.bytes);
    let (literal_bits, data) =
        if is_possible { (input.literal_bits, &data[..]) } else { (8, &[][..]) };
    let (stream, fitting) = software_stream(options, literal_bits, data);
    let fault = (!is_possible)
        .then_some(Fault::LiteralBits)
        .or((fitting.len() < data.len()).then_some(Fault::WideByte));
    if packet.fault != fault {
        Err("error_code is not the one that the input calls for")
    } else if packet.bytes == stream {
        Ok(())
    } else if is_exact {
        Err("the output is not the software encoder's")
    } else if software_output(options, literal_bits, &packet.bytes) != (fitting.to_vec(), true) {
        Err("the output does not decode to the input")
    } else {
        Ok(())
    }
}
