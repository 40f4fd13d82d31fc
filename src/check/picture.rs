//! Runs a picture's strips or tiles through a core, and does the host's share of the predictor.

use super::harness::Harness;
use super::packet::{Content, InputPacket, decoder_for};
use super::run::{Ending, Receiver, run};
use super::setup::Setup;
use super::software::software_geometry;
use super::verdict::RunError;
use crate::Format;
use crate::image::offload::{Offload, Packet, Reply, Side};
use crate::image::{self, FileFormat, Options, PictureOptions};
use crate::options::Usage;
use anyhow::{Result, anyhow, bail};
use lzwcore_codec::predictor::Geometry;
use lzwcore_files::spool::{Spooled, scratch_file};
use lzwcore_hw::{Config, Core, Design};
use lzwcore_sim::{BenchError, Job, Report};
use std::cell::Cell;
use std::io::{self, Read, Seek, Write};

/// A run keeps all of a picture's pixels in a temporary file.
const LARGEST_PICTURE: u64 = 1 << 30;

pub trait PictureFile: Read + Seek + Send {}

impl<T: Read + Seek + Send> PictureFile for T {}

/// The geometry as a core has it, if it can.
fn core_geometry(geometry: Geometry) -> Option<lzwcore_sim::Geometry> {
    let own = lzwcore_sim::Geometry {
        row_bytes: geometry.row_bytes.try_into().ok()?,
        pixel_bytes: geometry.pixel_bytes.try_into().ok()?,
        sample_bytes: geometry.sample_bytes.try_into().ok()?,
        big_endian: geometry.is_big_endian,
    };
    (software_geometry(own) == Some(geometry)).then_some(own)
}

/// The geometry of a packet that is beyond the core's predictor.
fn host_geometry(packet: &Packet) -> Option<Geometry> {
    packet.rows.geometry.filter(|geometry| core_geometry(*geometry).is_none())
}

/// The packets of one picture, for one engine.
pub struct Strips {
    pub config: Config,
    pub design: Design,
    pub packets: Vec<Packet>,
}

/// `bytes` with `change` made to its rows, a few at a time, as the next part of the spool `changed`.
pub fn by_rows(
    bytes: &Spooled,
    geometry: Geometry,
    changed: &mut Spooled,
    change: impl Fn(&mut Vec<u8>),
) -> io::Result<Spooled> {
    let mut rest = bytes.clone();
    let mut rows = Vec::new();
    let size = (64_usize << 10).next_multiple_of(geometry.row_bytes) as u64;
    while Read::by_ref(&mut rest).take(size).read_to_end(&mut rows)? > 0 {
        change(&mut rows);
        changed.write_all(&rows)?;
        rows.clear();
    }
    Ok(changed.cut())
}

/// Collects each packet's output.
#[derive(Default)]
struct Replies {
    whole: Vec<Reply>,
    open: Spooled,
}

impl Receiver for Replies {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.open.write_all(bytes)
    }

    fn end(&mut self, ending: Ending) {
        let fault = if let Ending::Refused(cause) = ending { Some(cause) } else { None };
        self.whole.push(Reply { bytes: self.open.cut(), fault });
    }
}

impl Strips {
    pub fn new(setup: &Setup, config: Config, packets: Vec<Packet>) -> Strips {
        Strips { config, design: setup.design_for(&config), packets }
    }

    /// What the host does in the core's place, a sentence each.
    pub fn host_work(&self) -> Vec<String> {
        let count = |holds: fn(&Packet) -> bool| self.packets.iter().filter(|it| holds(it)).count();
        let shares = [
            (count(|packet| packet.rows.is_shuffled), "does the byte shuffle of predictor 3"),
            (
                count(|packet| host_geometry(packet).is_some()),
                "does the predictor, since the pixels, samples or rows are too wide for the core's",
            ),
        ];
        let all = self.packets.len();
        let sentence = |(count, work): (usize, &str)| {
            (count > 0).then(|| format!("for {count} of {all} packets, the host {work}"))
        };
        shares.into_iter().filter_map(sentence).collect()
    }

    /// Sends the packets without a gap. `progress` is told of `total` in all.
    pub fn run(
        &self,
        harness: &Harness,
        (progress, total): (&dyn Fn(u64), u64),
    ) -> Result<(Vec<Reply>, Report), RunError> {
        let decodes = self.config.core == Core::Decoder;
        let all_bytes: u64 = self.packets.iter().map(|packet| packet.bytes.len()).sum();
        let sent = Cell::new(0);
        let share = |bytes: u64| {
            (u128::from(bytes) * u128::from(total) / u128::from(all_bytes.max(1))) as u64
        };
        let advance = |count: u64| {
            let before = sent.replace(sent.get() + count);
            progress(share(before + count) - share(before));
        };
        let mut spool = Spooled::default();
        let input = |packet: &Packet| {
            let predicted = host_geometry(packet).filter(|_| !decodes);
            let bytes = predicted.map_or(Ok(packet.bytes.clone()), |geometry| {
                by_rows(&packet.bytes, geometry, &mut spool, |rows| {
                    *rows = geometry.differences(rows)
                })
            })?;
            let geometry = packet.rows.geometry.and_then(core_geometry).unwrap_or_default();
            Ok(InputPacket {
                config: self.config,
                design: self.design,
                job: Job::from(packet.rows.literal_bits).with_geometry(geometry),
                content: Content::Strip(bytes, decodes.then_some(packet.size)),
            })
        };
        let inputs = self.packets.iter().map(input).collect::<Result<Vec<_>, BenchError>>()?;
        let mut replies = Replies::default();
        let report = run(harness, &inputs, &advance, &mut replies)?;
        let mut replies = replies.whole;
        for (packet, reply) in self.packets.iter().zip(&mut replies).filter(|_| decodes) {
            if let Some(geometry) = host_geometry(packet) {
                reply.bytes =
                    by_rows(&reply.bytes, geometry, &mut spool, |rows| geometry.accumulate(rows))
                        .map_err(BenchError::Io)?;
            }
        }
        Ok((replies, report))
    }
}

/// A conversion whose first pass is over.
pub struct Conversion {
    pub strips: Strips,
    places: Vec<(u64, u64)>,
    offload: Offload,
    options: Options,
    /// What the software alone has to say of the picture.
    pub report: image::Report,
}

fn convert(
    offload: &Offload,
    input: &mut dyn PictureFile,
    output: impl Write + Seek,
    options: &Options,
) -> Result<image::Report> {
    input.rewind()?;
    image::convert_through(Some(offload), input, output, options, |_, _| {}).map_err(|error| {
        match error {
            image::Error::TooLarge(cause) if cause.contains("memory") => anyhow!(cause),
            image::Error::TooLarge(_) => {
                anyhow!("a run takes up to 1 GiB of pixels; choose a --page, or cut the picture")
            }
            other => other.into(),
        }
    })
}

/// A strip's last segment is short, and in strips of a few segments the same lanes always get it. So
/// an array at line rate gets long strips, unless the user has chosen a layout.
fn strip_for(config: &Config, layout: PictureOptions, format: FileFormat) -> Option<u64> {
    const SEGMENTS: u64 = 32;
    let is_open = format == FileFormat::Tiff && layout.tile.is_none();
    layout
        .strip
        .or((is_open && config.is_line_rate).then_some(SEGMENTS * config.segment_bytes as u64))
}

impl Conversion {
    fn new(
        setup: &Setup,
        config: Config,
        input: &mut dyn PictureFile,
        format: FileFormat,
    ) -> Result<Conversion> {
        let offload = Offload::new(match config.core {
            Core::Encoder => Side::Output { early_change: config.early_change },
            Core::Decoder => Side::Input,
        });
        let mut options = Options::new(format);
        (options.picture, options.threads) = (setup.picture, 1);
        options.picture.strip = strip_for(&config, setup.picture, format);
        options.max_output = Some(LARGEST_PICTURE);
        let report = convert(&offload, input, io::empty(), &options)?;
        let (places, packets) = offload.take_packets();
        Ok(Conversion {
            strips: Strips::new(setup, config, packets),
            places,
            offload,
            options,
            report,
        })
    }

    /// A conversion for the encoder of the setup's format, whichever core the setup has.
    pub fn to_encode(
        setup: &Setup,
        input: &mut dyn PictureFile,
        format: Option<FileFormat>,
    ) -> Result<Conversion> {
        if format.is_some_and(|format| format != setup.file_format()) {
            let name = setup.config.format.name();
            bail!(Usage(format!(
                "-o: a {name} encoder writes a .{name} file; --core decoder writes any picture"
            )));
        }
        let mut config = setup.config;
        config.core = Core::Encoder;
        Conversion::new(setup, config, input, setup.file_format())
    }

    /// `None` if the picture has no LZW for a decoder.
    pub fn to_decode(
        setup: &Setup,
        input: &mut dyn PictureFile,
        format: FileFormat,
    ) -> Result<Option<Conversion>> {
        let config = decoder_for(setup, Format::Tiff, None, None)?;
        let conversion = Conversion::new(setup, config, input, format)?;
        Ok(Some(conversion).filter(|it| !it.strips.packets.is_empty()))
    }

    /// As `to_decode`, whatever options there are for laying an output out.
    pub fn of_lzw(setup: &Setup, input: &mut dyn PictureFile) -> Result<Option<Conversion>> {
        let mut picture = setup.picture;
        (picture.predictor, picture.strip, picture.tile) = Default::default();
        Conversion::to_decode(&Setup { picture, ..*setup }, input, FileFormat::Raw)
    }

    /// The second pass, which writes the whole file from the core's replies, and gives its size.
    pub fn finish(
        &self,
        replies: Vec<Reply>,
        input: &mut dyn PictureFile,
        output: &mut dyn Write,
    ) -> Result<(u64, image::Report)> {
        self.offload.answer(self.places.iter().copied().zip(replies));
        // A TIFF's header is written last.
        let mut file = scratch_file();
        let report = convert(&self.offload, input, &mut file, &self.options)?;
        file.rewind()?;
        Ok((io::copy(&mut file, output)?, report))
    }
}
