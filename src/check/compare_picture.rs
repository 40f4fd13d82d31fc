//! The three-way check of a picture: model, Verilog, and the software's predictor and codec.

use super::harness::Harness;
use super::input::Input;
use super::picture::{Conversion, Strips};
use super::setup::Setup;
use super::verdict::{Verdict, disagree};
use crate::image::offload::{Packet, Reply};
use crate::image::predictor::Geometry;
use crate::{Decoder, Format, Options, compress};
use lzwcore_hw::Core;
use lzwcore_sim::Report;
use std::io::Read;

const SAMPLE_PACKET_BYTES: usize = 2003;

/// A built-in sample as packets that go through every size of sample and pixel, in both byte orders.
fn sample_packets(bytes: &[u8]) -> Vec<Packet> {
    let sizes = [1, 2, 4]
        .into_iter()
        .flat_map(|sample| (sample..=8).step_by(sample).map(move |pixel| (sample, pixel)));
    let pieces = bytes.chunks(SAMPLE_PACKET_BYTES).chain(bytes.is_empty().then_some(bytes));
    let packet =
        |(index, (piece, (sample_bytes, pixel_bytes))): (usize, (&[u8], (usize, usize)))| {
            let row_bytes = pixel_bytes * [1, 2, 3, 37, 101][index % 5];
            let geometry =
                Geometry { row_bytes, pixel_bytes, sample_bytes, is_big_endian: index % 3 == 1 };
            Packet::of_rows(piece.into(), (index % 17 != 16).then_some(geometry))
        };
    pieces.zip(sizes.cycle()).enumerate().map(packet).collect()
}

/// A picture's packets for one engine, with what the software needs to check its replies.
pub struct PictureCheck {
    pub strips: Strips,
    software: Options,
    pub was_compressed_first: bool,
    /// What a damaged picture lacks.
    losses: Vec<String>,
}

impl PictureCheck {
    pub fn new(setup: &Setup, input: &Input) -> Result<PictureCheck, Verdict> {
        let decodes = setup.config.core == Core::Decoder;
        let mut file = input.seekable()?;
        let (packets, losses) = if input.is_sample {
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes)?;
            (sample_packets(&bytes), Vec::new())
        } else if decodes
            && let Some(Conversion { strips, report, .. }) = Conversion::of_lzw(setup, &mut *file)?
        {
            let software = Options::new(Format::Tiff);
            return Ok(PictureCheck {
                strips,
                software,
                was_compressed_first: false,
                losses: report.losses,
            });
        } else {
            let Conversion { strips, report, .. } = Conversion::to_encode(setup, &mut *file, None)?;
            (strips.packets, report.losses)
        };
        let strips = Strips::new(setup, setup.config, packets);
        let mut check = PictureCheck {
            strips,
            software: setup.software,
            was_compressed_first: decodes,
            losses,
        };
        for index in (0..check.strips.packets.len()).filter(|_| decodes) {
            check.strips.packets[index].bytes = check.stream_of(&check.strips.packets[index])?;
        }
        Ok(check)
    }

    fn options_for(&self, packet: &Packet) -> Options {
        let literal_bits = (self.software.format == Format::Gif).then_some(packet.literal_bits);
        Options { literal_bits, ..self.software }
    }

    fn stream_of(&self, packet: &Packet) -> Result<Vec<u8>, crate::Error> {
        let differences = packet.geometry.map(|geometry| geometry.differences(&packet.bytes));
        compress(differences.as_ref().unwrap_or(&packet.bytes), &self.options_for(packet))
    }

    /// The pixels that software gets from `stream`, up to any fault, and whether it finds none.
    fn pixels_of(&self, stream: &[u8], packet: &Packet, size: Option<u64>) -> (Vec<u8>, bool) {
        let mut pixels = Vec::new();
        let decoder = Decoder::new(&Options { size, ..self.options_for(packet) });
        let is_sound = decoder.and_then(|it| it.decode_whole(stream, &mut pixels)).is_ok();
        packet.geometry.inspect(|geometry| geometry.accumulate(&mut pixels));
        (pixels, is_sound)
    }

    fn judge(&self, packet: &Packet, reply: &Reply, is_exact: bool) -> Option<&'static str> {
        if self.strips.config.core == Core::Decoder {
            let (pixels, is_sound) =
                self.pixels_of(&packet.bytes, packet, Some(packet.size as u64));
            let is_whole = reply.fault.is_none() && reply.bytes.len() == packet.size;
            return (reply.bytes != pixels || is_whole != is_sound)
                .then_some("the pixels are not the software's");
        }
        let (pixels, is_sound) = self.pixels_of(&reply.bytes, packet, None);
        if reply.fault.is_some() {
            Some("the software accepts what the core refuses")
        } else if !is_sound || pixels != packet.bytes {
            Some("the output does not decode to the pixels")
        } else if is_exact && self.stream_of(packet).as_ref() != Ok(&reply.bytes) {
            Some("the output is not the software encoder's")
        } else {
            None
        }
    }

    pub fn run(&self, harness: &Harness, progress: (&dyn Fn(u64), u64)) -> Result<Report, Verdict> {
        let (replies, report) = self.strips.run(harness, progress)?;
        for (index, (packet, reply)) in self.strips.packets.iter().zip(&replies).enumerate() {
            if let Some(cause) = self.judge(packet, reply, report.dropped_entries == 0) {
                return Err(disagree(format!("packet {}: {cause}", index + 1)));
            }
        }
        if self.losses.is_empty() {
            Ok(report)
        } else {
            Err(Verdict::Refused(self.losses.join("; ")))
        }
    }
}
