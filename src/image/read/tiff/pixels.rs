//! The pixels of one TIFF image, from its strips or tiles.

use super::describe::{damaged, not_read};
use crate::container::budget::{Budget, LARGEST_RATIO};
use crate::container::source::Source;
use crate::container::stream::mirror;
use crate::container::tiff::chunks::{Chunk, Chunks};
use crate::container::tiff::directory::Directory;
use crate::container::tiff::layout::{Layout, SEPARATE_PLANES};
use crate::container::tiff::{LZW, UNCOMPRESSED, compression_name, tag};
use crate::image::offload::{Offload, Packet, Reply};
use crate::image::picture::{Area, Picture, Pixels, SampleKind};
use crate::image::predictor::Geometry;
use crate::image::report::{Journal, Result, reserve, zeroed};
use crate::image::samples::{RowFormat, copy_strided};
use crate::{Decoder, Format, Options};
use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;

/// A damaged file may lack this many bytes of pixels, and 16 times its own size.
const MOST_MISSING: u64 = 16 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Compression {
    None,
    Lzw,
    Deflate,
    PackBits,
}

#[derive(Clone, Copy)]
enum Prediction {
    None,
    Horizontal(Geometry),
    Float(Geometry),
}

pub struct TiffPixels<'a> {
    name: String,
    offset: u64,
    journal: &'a Journal,
    chunks: Chunks<'a>,
    compression: Compression,
    prediction: Prediction,
    size: (u32, u32),
    chunk_size: (u32, u32),
    is_tiled: bool,
    planes: u16,
    pixel_bytes: usize,
    /// That of one row of a strip or a tile.
    format: RowFormat,
    /// The raw sample that fills a tile which a sparse file leaves out.
    no_data: Vec<u8>,
    decoder: Option<&'a Offload>,
}

impl<'a> TiffPixels<'a> {
    pub fn new(
        image: &Directory<'a>,
        picture: &Picture,
        (offset, name): (u64, &str),
        journal: &'a Journal,
        budget: &Budget,
    ) -> Result<Self> {
        let compression = match image
            .tag(tag::COMPRESSION)
            .map_or(Some(UNCOMPRESSED), |it| it.get(0))
        {
            Some(UNCOMPRESSED) => Compression::None,
            Some(LZW) => Compression::Lzw,
            Some(8 | 32946) => Compression::Deflate,
            Some(32773) => Compression::PackBits,
            Some(other) => {
                return Err(not_read(name, &format!("compression {}", compression_name(other))));
            }
            None => return Err(damaged(format!("{name} has no valid Compression"))),
        };
        let layout = Layout::of(image)
            .map_err(|missing| damaged(format!("{name} has no valid {missing}")))?;
        if layout.subsampling != (1, 1) {
            return Err(not_read(name, "subsampled YCbCr"));
        } else if image.value(tag::IMAGE_DEPTH).max(image.value(tag::TILE_DEPTH)) > Some(1) {
            return Err(not_read(name, "a third dimension"));
        }
        let chunks = Chunks::of(image).map_err(|cause| damaged(format!("{name} {cause}")))?;
        check_sizes(&chunks, &layout, compression, image.file.source.len(), budget)
            .map_err(|cause| damaged(format!("{name} {cause}")))?;

        let is_planar = image.value(tag::PLANAR_CONFIGURATION) == Some(SEPARATE_PLANES);
        let planes = if is_planar { picture.samples } else { 1 };
        let samples = usize::from(picture.samples / planes);
        let format = RowFormat {
            samples: (layout.chunk_width as usize).saturating_mul(samples),
            bits: picture.bits,
            is_big_endian: image.file.is_big_endian,
            is_signed: picture.kind == SampleKind::Signed,
        };
        let sample_bytes = usize::from(picture.bits / 8);
        let geometry = Geometry {
            row_bytes: format.stored_bytes(),
            pixel_bytes: samples * sample_bytes,
            sample_bytes,
            is_big_endian: format.is_big_endian,
        };
        // As in libtiff, the tag counts only with the compressions that have a predictor.
        let predicts = matches!(compression, Compression::Lzw | Compression::Deflate);
        let prediction = match image.value(tag::PREDICTOR).filter(|_| predicts).unwrap_or(1) {
            0 | 1 => Prediction::None,
            2 if format.is_whole_words() => Prediction::Horizontal(geometry),
            3 if matches!(picture.bits, 16 | 24 | 32 | 64) => Prediction::Float(geometry),
            other => {
                return Err(not_read(
                    name,
                    &format!("predictor {other} on samples of {} bits", picture.bits),
                ));
            }
        };
        Ok(TiffPixels {
            name: name.into(),
            offset,
            journal,
            chunks,
            compression,
            prediction,
            size: (picture.width, picture.height),
            chunk_size: (layout.chunk_width as u32, layout.chunk_rows as u32),
            is_tiled: layout.is_tiled,
            planes,
            pixel_bytes: picture.pixel_bytes(),
            format,
            no_data: no_data(image, picture),
            decoder: None,
        })
    }

    pub fn decoded_by(self, decoder: Option<&'a Offload>) -> Self {
        TiffPixels { decoder: decoder.filter(|_| self.compression == Compression::Lzw), ..self }
    }

    /// The geometry of the predictor's differences.
    fn differences(&self) -> Option<Geometry> {
        match self.prediction {
            Prediction::None => None,
            Prediction::Horizontal(geometry) => Some(geometry),
            Prediction::Float(geometry) => Some(geometry.after_shuffle()),
        }
    }

    /// The compressed bytes of a chunk of `size` bytes.
    fn codes<'s>(&self, stored: Source<'s>, size: u64) -> Cow<'s, [u8]> {
        // A byte count may be absent or far too large, and no sound encoder needs more than this.
        let mut codes = stored.part(0, 3 * size + 4096).load();
        if self.chunks.is_mirrored {
            mirror(codes.to_mut());
        }
        codes
    }

    /// What a core has made of a chunk, with the differences summed.
    fn offloaded(&self, index: u64, stored: Source, size: u64) -> Option<Reply> {
        self.decoder?.decode((self.offset, index), || Packet {
            size: size as usize,
            is_shuffled: matches!(self.prediction, Prediction::Float(_)),
            ..Packet::of_rows(self.codes(stored, size).into(), self.differences())
        })
    }

    pub fn is_planar(&self) -> bool {
        self.planes > 1
    }

    /// Appends the raw samples of some rows of a chunk. A compressed one is read from its first.
    fn load(&self, index: u64, rows: Range<u32>, output: &mut Vec<u8>) -> Result<()> {
        let start = output.len();
        let row_bytes = self.format.stored_bytes() as u64;
        let raw_size = (self.format.raw_bytes() as u64).saturating_mul(rows.len() as u64);
        reserve(output, raw_size.saturating_add(Decoder::SPARE as u64))?;
        let size = row_bytes * rows.len() as u64;
        let mut differences = self.differences();
        let ending = match self.chunks.get(index) {
            Some(Chunk::Sparse) => {
                output.extend(self.no_data.iter().cycle().take(raw_size as usize));
                return Ok(());
            }
            Some(Chunk::Stored { tail, count }) => {
                let stored = tail.part(0, count.unwrap_or(u64::MAX));
                let stored = stored.tail(row_bytes * u64::from(rows.start));
                match self.offloaded(index, stored, size) {
                    Some(Reply { bytes, fault }) => {
                        differences = None;
                        output.extend(bytes);
                        fault.map_or(Ok(()), Err)
                    }
                    None => self.expand(stored, size, output),
                }
            }
            None => Err("it has no valid offset".into()),
        };
        let produced = output.len() - start;
        let shortfall = || format!("it is cut short, after {produced} of its {size} bytes");
        if let Some(cause) = ending.err().or_else(|| (produced < size as usize).then(shortfall)) {
            let label = format!("{} {} {}", self.name, self.chunks.noun, index + 1);
            let cause = if self.compression == Compression::None {
                "it is cut short".into()
            } else {
                cause
            };
            self.journal.lose((self.offset, index), format!("{label}: {cause}"));
        }
        if let Some(geometry) = differences {
            geometry.accumulate(&mut output[start..]);
        }
        if let Prediction::Float(geometry) = self.prediction {
            output.truncate(output.len() - produced % geometry.row_bytes);
            geometry.unshuffle(&mut output[start..]);
        }
        output.resize(start + size as usize, 0);
        self.format.unpack(output, start);
        Ok(())
    }

    /// Appends up to `size` bytes.
    fn expand(
        &self,
        stored: Source,
        size: u64,
        output: &mut Vec<u8>,
    ) -> std::result::Result<(), String> {
        let start = output.len();
        if self.compression == Compression::None {
            stored.part(0, size).append_to(output);
            if self.chunks.is_mirrored {
                mirror(&mut output[start..]);
            }
            return Ok(());
        }
        let codes = self.codes(stored, size);
        match self.compression {
            Compression::Deflate => {
                // Asking for one byte more makes it reach the checksum.
                let inflated = flate2::bufread::ZlibDecoder::new(&codes[..])
                    .take(size + 1)
                    .read_to_end(output);
                output.truncate(start + size as usize);
                inflated.map(drop).map_err(|error| format!("its Deflate data is damaged: {error}"))
            }
            Compression::PackBits => {
                unpack_bits(&codes, start + size as usize, output);
                Ok(())
            }
            _ => Decoder::new(&Options::new(Format::Tiff).size(size))
                .and_then(|decoder| decoder.decode_whole(&codes, output))
                .map_err(|error| error.to_string()),
        }
    }
}

impl Pixels for TiffPixels<'_> {
    fn cell(&self) -> (u32, u32) {
        let (width, height) = self.chunk_size;
        let is_by_row = self.compression == Compression::None && !self.is_tiled;
        (width, if is_by_row { 1 } else { height })
    }

    fn read(&self, area: Area) -> Result<Vec<u8>> {
        let (width, height) = self.chunk_size;
        let across = u64::from(self.size.0.div_ceil(width));
        let down = u64::from(self.size.1.div_ceil(height));
        let row_bytes = area.width as usize * self.pixel_bytes;
        let size = row_bytes as u64 * u64::from(area.height);
        let is_direct = !self.is_tiled && !self.is_planar();
        let mut pixels = if is_direct { Vec::new() } else { zeroed(size)? };
        reserve(&mut pixels, if is_direct { size + Decoder::SPARE as u64 } else { 0 })?;
        let mut chunk = Vec::new();
        let part = self.pixel_bytes / usize::from(self.planes);
        let bottom = area.top + area.height;
        for row in area.top / height..bottom.div_ceil(height) {
            let top = row * height;
            let rows = area.top.max(top) - top..(bottom - top).min(height);
            if is_direct {
                self.load(row.into(), rows, &mut pixels)?;
                continue;
            }
            let first_row = (top + rows.start - area.top) as usize;
            for column in area.left / width..(area.left + area.width).div_ceil(width) {
                let left = column * width - area.left;
                let count = width.min(area.width - left) as usize;
                for plane in 0..self.planes {
                    chunk.clear();
                    self.load(
                        (u64::from(plane) * down + u64::from(row)) * across + u64::from(column),
                        rows.clone(),
                        &mut chunk,
                    )?;
                    let at = left as usize * self.pixel_bytes + usize::from(plane) * part;
                    let targets = pixels.chunks_mut(row_bytes).skip(first_row);
                    for (from, to) in chunk.chunks(self.format.raw_bytes()).zip(targets) {
                        copy_strided((from, part), (&mut to[at..], self.pixel_bytes), part, count);
                    }
                }
            }
        }
        Ok(pixels)
    }
}

/// Refuses sizes that contradict each other, or that the stored bytes come nowhere near.
fn check_sizes(
    chunks: &Chunks,
    layout: &Layout,
    compression: Compression,
    file_size: u64,
    budget: &Budget,
) -> std::result::Result<(), String> {
    let count = layout.chunk_count();
    if chunks.offsets.present() < count {
        return Err(format!("lists {} of its {count} {}s", chunks.offsets.present(), chunks.noun));
    }
    budget
        .spend(count.saturating_mul(8).try_into().unwrap_or(usize::MAX))
        .map_err(|_| budget.refusal())?;
    let ratio = match compression {
        Compression::None => 1,
        Compression::PackBits => 64,
        Compression::Lzw | Compression::Deflate => LARGEST_RATIO,
    };
    let lacking = |index| {
        let most = match chunks.get(index) {
            Some(Chunk::Sparse) => u64::MAX >> 8,
            Some(Chunk::Stored { tail, count }) => {
                tail.len().min(count.unwrap_or(u64::MAX)).saturating_mul(ratio)
            }
            None => 0,
        };
        layout.chunk_size(index).saturating_sub(most)
    };
    match (0..count).map(lacking).fold(0, u64::saturating_add) {
        missing if missing > file_size.saturating_mul(16).saturating_add(MOST_MISSING) => Err(
            format!("declares at least {missing} bytes more than its {}s can hold", chunks.noun),
        ),
        _ => Ok(()),
    }
}

/// GDAL reads an absent tile as its no-data value, which a tag gives as text.
fn no_data(image: &Directory, picture: &Picture) -> Vec<u8> {
    let text = image.tag(tag::GDAL_NO_DATA).map(|values| values.stored.part(0, 64).load());
    let text = String::from_utf8_lossy(text.as_deref().unwrap_or_default());
    let text = text.trim_matches(['\0', ' ']);
    let real = text.parse::<f64>().unwrap_or(0.0);
    let bits = match (picture.kind, picture.bits) {
        (SampleKind::Float, 32) => (real as f32).to_bits().into(),
        (SampleKind::Float, 64) => real.to_bits(),
        (SampleKind::Unsigned, bits) => {
            text.parse().unwrap_or(real as u64).min(u64::MAX >> (64 - bits))
        }
        (SampleKind::Signed, _) => text.parse().unwrap_or(real as i64) as u64,
        _ => 0,
    };
    bits.to_le_bytes()[..picture.sample_bytes()].into()
}

/// Appends PackBits data until `output` has `end` bytes.
fn unpack_bits(mut stored: &[u8], end: usize, output: &mut Vec<u8>) {
    while let ([header, rest @ ..], room @ 1..) = (stored, end - output.len()) {
        let (run, next) = match *header as i8 {
            -128 => (0, 0),
            count @ 0.. => (1, count as usize + 1),
            count => (1 + usize::from(count.unsigned_abs()), 1),
        };
        let (bytes, after) = rest.split_at(next.min(rest.len()));
        output.extend(bytes.iter().cycle().take((run * bytes.len()).min(room)));
        stored = after;
    }
}
