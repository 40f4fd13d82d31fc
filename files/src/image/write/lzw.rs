//! The predictor and LZW, on the strips, tiles or images of an output.

use crate::image::Conversion;
use crate::image::bands::band_rows;
use crate::image::offload::Rows;
use crate::image::options::Predictor;
use crate::image::picture::{Area, Page, SampleKind};
use crate::image::report::{Error, Result, zeroed};
use crate::image::samples::{RowFormat, copy_strided};
use lzwcore_codec::encode::strips::{Interleaver, STRIPS};
use lzwcore_codec::predictor::Geometry;
use lzwcore_codec::{Format, Options};
use std::borrow::Cow;
use std::cell::RefCell;

/// `auto` tries the predictors on about this many bytes, from up to this many places.
const SAMPLE_BYTES: u64 = 512 * 1024;
const SAMPLED_PLACES: u64 = 16;
/// `auto` decodes no more of the input than this for its sample, unless one strip is larger.
const MOST_DECODED: u64 = 8 << 20;

/// How a picture is cut into chunks, and how those are stored.
#[derive(Clone, Copy)]
pub struct Chunking {
    pub width: u32,
    pub height: u32,
    /// A tile is whole even where it hangs over the edge.
    pub is_tiled: bool,
    pub planes: u16,
    pub is_big_endian: bool,
    pub predictor: Predictor,
    picture_width: u32,
    pixel_bytes: usize,
    samples: u16,
    bits: u8,
    is_complex: bool,
}

impl Chunking {
    /// Strips of interleaved samples, of at most `bytes` but at least a row.
    pub fn strips(page: &Page, planes: u16, is_big_endian: bool, bytes: u64) -> Chunking {
        let picture = &page.picture;
        let rows = Chunking {
            width: picture.width,
            height: 1,
            is_tiled: false,
            planes,
            is_big_endian,
            predictor: Predictor::None,
            picture_width: picture.width,
            pixel_bytes: picture.pixel_bytes(),
            samples: picture.samples / planes,
            bits: picture.bits,
            is_complex: picture.kind == SampleKind::Complex,
        };
        let height = (bytes / rows.format().stored_bytes() as u64).clamp(1, picture.height.into());
        Chunking { height: height as u32, ..rows }
    }

    pub fn tiled(self, side: u32) -> Chunking {
        Chunking { width: side, height: side, is_tiled: true, ..self }
    }

    fn format(&self) -> RowFormat {
        let samples = self.width as usize * usize::from(self.samples);
        RowFormat { samples, bits: self.bits, is_big_endian: self.is_big_endian, is_signed: false }
            .of_complex(self.is_complex)
    }

    pub fn raw_size(&self) -> u64 {
        self.format().raw_bytes() as u64 * u64::from(self.height)
    }

    /// The stored rows of one plane of an area of a band, before the predictor.
    pub fn cut<'b>(&self, band: &'b [u8], area: Area, plane: u16) -> Result<Cow<'b, [u8]>> {
        let format = self.format();
        let band_row = self.picture_width as usize * self.pixel_bytes;
        let rows = &band[area.top as usize * band_row..][..area.height as usize * band_row];
        if !self.is_tiled && self.planes == 1 {
            let is_stored = self.bits == 8 || (format.is_whole_words() && !self.is_big_endian);
            return Ok(if is_stored { rows.into() } else { format.pack(rows.into()).into() });
        }
        let height = if self.is_tiled { self.height } else { area.height };
        let mut chunk = zeroed(format.raw_bytes() as u64 * u64::from(height))?;
        let part = self.pixel_bytes / usize::from(self.planes);
        let at = area.left as usize * self.pixel_bytes + usize::from(plane) * part;
        for (from, to) in rows.chunks(band_row).zip(chunk.chunks_mut(format.raw_bytes())) {
            copy_strided((&from[at..], self.pixel_bytes), (to, part), part, area.width as usize);
        }
        Ok(format.pack(chunk).into())
    }

    /// What a core must know of the rows.
    pub fn rows(&self) -> Rows {
        let geometry = match self.predictor {
            Predictor::Horizontal => Some(self.geometry()),
            Predictor::Float => Some(self.geometry().after_shuffle()),
            _ => None,
        };
        Rows { is_shuffled: self.predictor == Predictor::Float, ..Rows::of(geometry) }
    }

    fn geometry(&self) -> Geometry {
        let sample_bytes = usize::from(self.bits / 8);
        Geometry {
            row_bytes: self.format().stored_bytes(),
            pixel_bytes: usize::from(self.samples) * sample_bytes,
            sample_bytes,
            is_big_endian: self.is_big_endian,
        }
    }

    /// Does all of the predictor but its differences.
    pub fn prepare<'b>(&self, stored: Cow<'b, [u8]>) -> Cow<'b, [u8]> {
        if self.predictor == Predictor::Float {
            self.geometry().shuffle(&stored).into()
        } else {
            stored
        }
    }

    pub fn predict<'b>(&self, stored: Cow<'b, [u8]>) -> Cow<'b, [u8]> {
        match (self.prepare(stored), self.rows().geometry) {
            (bytes, None) => bytes,
            (bytes, Some(geometry)) => geometry.differences(&bytes).into(),
        }
    }

    /// The code streams of some chunks of a band.
    pub fn encode(&self, band: &[u8], chunks: &[(Area, u16)]) -> Result<Vec<Vec<u8>>> {
        thread_local! {
            static INTERLEAVER: RefCell<Interleaver> = RefCell::default();
        }
        let mut streams = Vec::new();
        for group in chunks.chunks(STRIPS) {
            let predicted =
                group.iter().map(|(area, plane)| Ok(self.predict(self.cut(band, *area, *plane)?)));
            let predicted: Vec<Cow<[u8]>> = predicted.collect::<Result<_>>()?;
            let strips: Vec<&[u8]> = predicted.iter().map(|strip| &strip[..]).collect();
            match <[&[u8]; STRIPS]>::try_from(&strips[..]) {
                Ok(strips) if Interleaver::suits(&strips) => {
                    streams.extend(INTERLEAVER.with_borrow_mut(|it| it.encode(strips)))
                }
                _ => {
                    for strip in strips {
                        streams.push(
                            lzwcore_codec::compress(strip, &Options::new(Format::Tiff))
                                .map_err(std::io::Error::from)?,
                        );
                    }
                }
            }
        }
        Ok(streams)
    }

    /// Takes the predictor that is asked for, or the one of `allowed` that makes a sample smallest.
    pub fn with_predictor<'a>(
        self,
        conversion: &Conversion<'_, 'a>,
        page: &Page<'a>,
        allowed: &[Predictor],
    ) -> Result<Chunking> {
        let is_float = page.picture.kind == SampleKind::Float;
        let is_possible = |predictor: &Predictor| match predictor {
            Predictor::Horizontal => matches!(self.bits, 8 | 16 | 32 | 64),
            Predictor::Float => is_float && matches!(self.bits, 16 | 24 | 32 | 64),
            _ => true,
        };
        let refusal = |cause: String| Err(Error::InvalidOption(format!("--predictor: {cause}")));
        let candidates: Vec<Chunking> = match conversion.options.picture.predictor {
            Predictor::Auto => allowed
                .iter()
                .copied()
                .filter(is_possible)
                .map(|predictor| Chunking { predictor, ..self })
                .collect(),
            predictor if is_possible(&predictor) => return Ok(Chunking { predictor, ..self }),
            Predictor::Float => return refusal("float needs floating-point samples".into()),
            _ => {
                return refusal(format!(
                    "horizontal needs samples of 8, 16, 32 or 64 bits, not {}",
                    self.bits
                ));
            }
        };
        if let [only] = candidates[..] {
            return Ok(only);
        }
        let trials = self.sample(page).map(|area| {
            let page = page.clone();
            let candidates = candidates.clone();
            move || sizes(&page, area, &candidates)
        });
        let mut totals = vec![0; candidates.len()];
        for sizes in conversion.workers.in_order(trials) {
            totals.iter_mut().zip(sizes?).for_each(|(total, size)| *total += size);
        }
        Ok(candidates
            .into_iter()
            .zip(totals)
            .min_by_key(|(_, total)| *total)
            .map_or(self, |(best, _)| best))
    }

    /// Areas of whole cells that are spread over the picture, or all of a small one.
    fn sample(&self, page: &Page) -> impl Iterator<Item = Area> + use<> {
        let width = page.picture.width;
        let height = page.picture.height;
        let (cell_width, cell_height) = page.pixels.cell();
        let pixel_bytes = self.pixel_bytes as u64;
        let is_small = page.picture.size() <= SAMPLE_BYTES;
        let wanted_rows = (SAMPLE_BYTES / SAMPLED_PLACES / page.picture.row_bytes()).max(1) as u32;
        let down = if is_small {
            height
        } else {
            wanted_rows
                .max(self.height.min(256))
                .div_ceil(cell_height)
                .saturating_mul(cell_height)
                .min(height)
        };
        let across = if is_small {
            width
        } else {
            band_rows(u64::from(down) * pixel_bytes, cell_width).min(width)
        };
        let rows = u64::from(height.div_ceil(down));
        let columns = u64::from(width.div_ceil(across));
        let area_bytes = (u64::from(across) * pixel_bytes).saturating_mul(down.into());
        let places = (MOST_DECODED / area_bytes).clamp(1, SAMPLED_PLACES).min(rows * columns);
        (0..places).map(move |place| {
            let top = ((2 * place + 1) * rows / (2 * places)) as u32 * down;
            // A step that shares no factor with the number of places avoids a diagonal.
            let left = ((2 * (7 * place % places) + 1) * columns / (2 * places)) as u32 * across;
            Area { left, top, width: across.min(width - left), height: down.min(height - top) }
        })
    }
}

/// The bytes that each candidate makes of chunks that are spread over an area.
fn sizes(page: &Page, area: Area, candidates: &[Chunking]) -> Result<Vec<usize>> {
    let pixels = page.pixels.read(area)?;
    let share = (SAMPLE_BYTES / SAMPLED_PLACES)
        .max(pixels.len() as u64 * SAMPLE_BYTES / page.picture.size().min(MOST_DECODED));
    let size = |candidate: &Chunking| {
        let mut own = Chunking {
            width: candidate.width.min(area.width),
            picture_width: area.width,
            ..*candidate
        };
        // A dictionary lasts for less than this, so a longer chunk says no more.
        own.height =
            own.height.min(area.height).min(band_rows(4 * own.format().raw_bytes() as u64, 1));
        let all: Vec<Area> =
            crate::image::bands::areas((area.width, area.height), (own.width, own.height))
                .collect();
        let count =
            (share / (own.raw_size() * u64::from(own.planes))).clamp(1, all.len() as u64) as usize;
        let spread = (0..count).map(|index| all[(2 * index + 1) * all.len() / (2 * count)]);
        let chunks: Vec<_> =
            spread.flat_map(|area| (0..own.planes).map(move |plane| (area, plane))).collect();
        Ok(own.encode(&pixels, &chunks)?.iter().map(Vec::len).sum())
    };
    candidates.iter().map(size).collect()
}
