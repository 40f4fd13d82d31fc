//! Writes an LZW TIFF: first the strips or tiles of every page, and then the directories. Only then
//! is it known whether the file must be a BigTIFF.

mod directory;

use super::lzw::Chunking;
use super::profile_to_carry;
use crate::container::tiff::layout::SEPARATE_PLANES;
use crate::container::tiff::{LZW, tag};
use crate::image::Conversion;
use crate::image::bands::{TASK_BYTES, areas};
use crate::image::options::Predictor;
use crate::image::picture::{Alpha, Area, Color, Field, Page, Picture, SampleKind, Tags};
use crate::image::report::{Result, zeroed};
use directory::{Directory, HEADER_SIZE};
use lzwcore_codec::encode::strips::STRIPS;
use std::io::{Read, Seek, SeekFrom, Write};
use std::sync::Arc;

const USUAL_STRIP: u64 = 16 * 1024;
const RATIONAL: u16 = 5;
const UNDEFINED: u16 = 7;

struct Writer<'w, 'c, 'a> {
    conversion: &'w Conversion<'c, 'a>,
    output: &'w mut dyn Write,
    position: u64,
}

pub fn write<'a>(
    conversion: &Conversion<'_, 'a>,
    pages: &[Page<'a>],
    output: &mut (impl Write + Seek),
) -> Result<()> {
    let start = output.stream_position()?;
    output.write_all(&[0; HEADER_SIZE])?;
    let mut writer = Writer { conversion, output, position: HEADER_SIZE as u64 };
    let chain = writer.chain(pages)?;
    let is_big_endian =
        pages.iter().any(|page| page.tiff.as_ref().is_some_and(|it| it.is_big_endian));
    let (header, directories) = directory::lay_out(&chain, writer.position, is_big_endian);
    output.write_all(&directories)?;
    let end = output.stream_position()?;
    output.seek(SeekFrom::Start(start))?;
    output.write_all(&header)?;
    output.seek(SeekFrom::Start(end))?;
    Ok(())
}

impl<'a> Writer<'_, '_, 'a> {
    fn chain(&mut self, pages: &[Page<'a>]) -> Result<Vec<Directory<'a>>> {
        let directory = |page: &Page<'a>| {
            let mut laid_out =
                if page.tiff.is_some() { page.clone() } else { page.in_common_layout() };
            if page.picture.color == Color::Gray && laid_out.picture.color != Color::Gray {
                laid_out.picture.icc_profile =
                    profile_to_carry(self.conversion, &laid_out.picture).map(Into::into);
            }
            self.page(&laid_out)
        };
        pages.iter().map(directory).collect()
    }

    fn page(&mut self, page: &Page<'a>) -> Result<Directory<'a>> {
        let options = &self.conversion.options.picture;
        let heritage = page.tiff.as_deref().cloned().unwrap_or_default();
        heritage
            .lost
            .into_iter()
            .for_each(|(place, what)| self.conversion.journal.lose(place, what));
        let planes = if heritage.is_planar { page.picture.samples } else { 1 };
        let strips = Chunking::strips(
            page,
            planes,
            heritage.is_big_endian,
            options.strip.unwrap_or(USUAL_STRIP),
        );
        let chunking = options.tile.map_or(strips, |side| strips.tiled(side));
        // tifffile has no predictor for these samples.
        let allowed: &[Predictor] = match (page.picture.kind, page.picture.bits) {
            (SampleKind::Complex, _) | (_, 24) => &[Predictor::None],
            _ => &[Predictor::None, Predictor::Horizontal, Predictor::Float],
        };
        let chunking = chunking.with_predictor(self.conversion, page, allowed)?;
        let (offsets, counts) = self.chunks(page, chunking)?;

        let mut tags = if page.tiff.is_some() { heritage.tags } else { describe(&page.picture) };
        let number = |value: u64| Field::Numbers(vec![value]);
        tags.insert(tag::COMPRESSION, number(LZW));
        tags.insert(
            tag::PLANAR_CONFIGURATION,
            number(if heritage.is_planar { SEPARATE_PLANES } else { 1 }),
        );
        match chunking.predictor {
            Predictor::Horizontal => tags.extend([(tag::PREDICTOR, number(2))]),
            Predictor::Float => tags.extend([(tag::PREDICTOR, number(3))]),
            _ => {}
        }
        let height = number(chunking.height.into());
        let places = [Field::Offsets(offsets), Field::Numbers(counts)];
        if chunking.is_tiled {
            tags.extend([
                (tag::TILE_WIDTH, number(chunking.width.into())),
                (tag::TILE_LENGTH, height),
            ]);
            tags.extend([tag::TILE_OFFSETS, tag::TILE_BYTE_COUNTS].into_iter().zip(places));
        } else {
            tags.insert(tag::ROWS_PER_STRIP, height);
            tags.extend([tag::STRIP_OFFSETS, tag::STRIP_BYTE_COUNTS].into_iter().zip(places));
        }
        let children = match tags.get(&tag::SUB_DIRECTORIES) {
            Some(Field::Pages(pages)) => self.chain(pages)?,
            _ => Vec::new(),
        };
        Ok(Directory { tags, children })
    }

    /// Writes the strips or tiles, and gives their offsets and byte counts.
    fn chunks(&mut self, page: &Page<'a>, chunking: Chunking) -> Result<(Vec<u64>, Vec<u64>)> {
        let Picture { width, height, .. } = page.picture;
        let planes = usize::from(chunking.planes);
        let per_task = (TASK_BYTES / chunking.raw_size()).max(1).next_multiple_of(STRIPS as u64);
        let per_row = u64::from(width.div_ceil(chunking.width)) * planes as u64;
        let rows =
            (per_task.div_ceil(per_row) * u64::from(chunking.height)).min(height.into()) as u32;
        let row_bytes = page.picture.row_bytes();

        type Task = Box<dyn FnOnce() -> Result<Vec<Vec<u8>>> + Send>;
        let encoder = self.conversion.encoder;
        let tasks = self.conversion.bands_of(page, rows).flat_map(|band| -> Vec<Task> {
            let band = match band {
                Ok(band) => Arc::new(band),
                Err(error) => return vec![Box::new(|| Err(error))],
            };
            let size = (width, (band.len() as u64 / row_bytes) as u32);
            let with_planes = |area| (0..chunking.planes).map(move |plane| (area, plane));
            let all: Vec<(Area, u16)> =
                areas(size, (chunking.width, chunking.height)).flat_map(with_planes).collect();
            let task = |own: &[(Area, u16)]| -> Task {
                let band = band.clone();
                let own = own.to_vec();
                match encoder {
                    None => Box::new(move || chunking.encode(&band, &own)),
                    Some(core) => {
                        let stream = |&(area, plane): &(Area, u16)| {
                            let mut codes = core.encode(chunking.rows(), |packet| {
                                Ok(packet.write_all(
                                    &chunking.prepare(chunking.cut(&band, area, plane)?),
                                )?)
                            })?;
                            let mut stream = zeroed(codes.len())?;
                            codes.read_exact(&mut stream)?;
                            Ok(stream)
                        };
                        let streams = own.iter().map(stream).collect();
                        Box::new(|| streams)
                    }
                }
            };
            all.chunks(per_task as usize).map(task).collect()
        });
        let mut written = Vec::new();
        for streams in self.conversion.workers.in_order(tasks) {
            for stream in streams? {
                self.output.write_all(&stream)?;
                written.push((self.position, stream.len() as u64));
                self.position += stream.len() as u64;
            }
        }
        // The planes of an area were written together, but the tags list one plane after another.
        Ok((0..planes)
            .flat_map(|plane| written.iter().skip(plane).step_by(planes).copied())
            .unzip())
    }
}

/// The tags of a picture that does not come from a TIFF, in little-endian order.
fn describe<'a>(picture: &Picture) -> Tags<'a> {
    let each_sample = |value: u64| Field::Numbers(vec![value; picture.samples.into()]);
    let number = |value: u64| Field::Numbers(vec![value]);
    let (photometric, colors) = match picture.color {
        Color::InvertedGray => (0, 1),
        Color::Gray => (1, 1),
        Color::Rgb => (2, 3),
        Color::Palette(_) => (3, 1),
        Color::Cmyk => (5, 4),
        Color::Other(number) => (number, picture.samples),
    };
    let mut tags = Tags::from([
        (tag::WIDTH, number(picture.width.into())),
        (tag::LENGTH, number(picture.height.into())),
        (tag::BITS_PER_SAMPLE, each_sample(picture.bits.into())),
        (tag::PHOTOMETRIC, number(photometric)),
        (tag::SAMPLES_PER_PIXEL, number(picture.samples.into())),
    ]);
    if picture.samples > colors {
        let mut extras = vec![0; usize::from(picture.samples - colors)];
        extras
            .last_mut()
            .into_iter()
            .for_each(|last| *last = if picture.alpha == Alpha::Straight { 2 } else { 0 });
        tags.insert(tag::EXTRA_SAMPLES, Field::Numbers(extras));
    }
    if picture.kind == SampleKind::Float {
        tags.insert(tag::SAMPLE_FORMAT, each_sample(3));
    }
    if let Color::Palette(palette) = &picture.color {
        let levels = |channel: usize| {
            (0..1 << picture.bits).map(move |index: usize| {
                palette.get(index).map_or(0, |color| color[channel].into())
            })
        };
        tags.insert(tag::COLOR_MAP, Field::Numbers((0..3).flat_map(levels).collect()));
    }
    tags.extend(picture.white.map(|white| (tag::MAX_SAMPLE_VALUE, each_sample(white.into()))));
    if picture.orientation != 1 {
        tags.insert(tag::ORIENTATION, number(picture.orientation.into()));
    }
    if let Some(profile) = &picture.icc_profile {
        let field = Field::Stored {
            field_type: UNDEFINED,
            count: profile.len() as u64,
            bytes: profile.to_vec(),
        };
        tags.insert(tag::ICC_PROFILE, field);
    }
    // Baseline TIFF requires a resolution. Unit 1 says that it is only an aspect ratio.
    let (across, down) = picture.resolution.unwrap_or((1.0, 1.0));
    let unit = if picture.resolution.is_some() { 2 } else { 1 };
    tags.extend([
        (tag::X_RESOLUTION, rational(across)),
        (tag::Y_RESOLUTION, rational(down)),
        (tag::RESOLUTION_UNIT, number(unit)),
    ]);
    tags
}

/// Four decimals hold any of PNG's pixels a metre exactly, as pixels an inch.
fn rational<'a>(value: f64) -> Field<'a> {
    let denominator = if value.fract() == 0.0 || value > 400_000.0 { 1 } else { 10_000 };
    let bytes = [(value * f64::from(denominator)).round() as u32, denominator]
        .map(u32::to_le_bytes)
        .concat();
    Field::Stored { field_type: RATIONAL, count: 1, bytes }
}
