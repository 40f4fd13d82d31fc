//! The pixels of one TIFF image, from its strips or tiles.

use super::describe::{damaged, no_data, not_read};
use crate::container::budget::{Budget, LARGEST_RATIO};
use crate::container::source::Source;
use crate::container::stream::{InBitOrder, mirror};
use crate::container::tiff::chunks::{Chunk, Chunks};
use crate::container::tiff::layout::{Layout, SEPARATE_PLANES};
use crate::container::tiff::walk::Found;
use crate::container::tiff::{LZW, UNCOMPRESSED, compression_name, tag};
use crate::image::offload::{Decoded, Offload, Reply, Rows};
use crate::image::picture::{Area, Picture, Pixels, SampleKind};
use crate::image::report::{Journal, Place, Result, reserve, zeroed};
use crate::image::samples::{RowFormat, copy_strided};
use lzwcore_codec::predictor::Geometry;
use lzwcore_codec::{Decoder, Format, Options, Reader};
use std::borrow::Cow;
use std::io::{self, BufRead, Read};
use std::ops::Range;

/// A damaged file may lack this many bytes of pixels, and 16 times its own size.
const MOST_MISSING: u64 = 16 << 20;
/// Up to this many bytes beyond the picture's edge are decoded with the rest of their tile.
const MOST_HELD_OVERHANG: usize = 1 << 20;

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
    /// The place of the first chunk.
    place: Place,
    overhang: u64,
    journal: &'a Journal,
    chunks: Chunks<'a>,
    compression: Compression,
    prediction: Prediction,
    size: (u32, u32),
    chunk_size: (u32, u32),
    is_tiled: bool,
    planes: u16,
    pixel_bytes: usize,
    /// The format of one row of a strip or a tile.
    format: RowFormat,
    /// The raw sample that fills a tile which a sparse file leaves out.
    no_data: Vec<u8>,
    decoder: Option<&'a Offload>,
}

impl<'a> TiffPixels<'a> {
    pub fn new(
        Found { directory: image, name, frame }: &Found<'a>,
        picture: &Picture,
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
        let chunks = frame.map_or(chunks, |(frame, shift)| chunks.of_frame(frame, shift));
        let most_decoded =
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
            place: (image.offset(), frame.map_or(0, |(frame, _)| frame * layout.chunk_count())),
            overhang: most_decoded.saturating_sub(picture.size()),
            journal,
            chunks,
            compression,
            prediction,
            size: (picture.width, picture.height),
            chunk_size: (layout.chunk_width as u32, layout.chunk_rows as u32),
            is_tiled: layout.is_tiled,
            planes,
            pixel_bytes: picture.pixel_bytes(),
            format: format.of_complex(picture.kind == SampleKind::Complex),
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

    fn place_of(&self, index: u64) -> Place {
        (self.place.0, self.place.1 + index)
    }

    /// The compressed bytes of a chunk of `size` bytes.
    fn codes<'s>(&self, stored: Source<'s>, size: u64) -> Cow<'s, [u8]> {
        let mut codes = within_reach(stored, size).load();
        if self.chunks.is_mirrored {
            mirror(codes.to_mut());
        }
        codes
    }

    /// Gives a chunk to a core. Its reply has the differences summed.
    fn offloaded(&self, core: &Offload, index: u64, stored: Source, size: u64) -> Result<Decoded> {
        let is_shuffled = matches!(self.prediction, Prediction::Float(_));
        let rows = Rows { is_shuffled, ..Rows::of(self.differences()) };
        core.decode(self.place_of(index), (rows, size), |packet| {
            let mut codes = InBitOrder {
                source: within_reach(stored, size),
                is_mirrored: self.chunks.is_mirrored,
            };
            io::copy(&mut codes, packet).map(drop)
        })
    }

    pub fn is_planar(&self) -> bool {
        self.planes > 1
    }

    /// The format of the rows that are kept of a tile, of which the picture needs `columns`. A tile
    /// may claim any width, so a large overhang is held only for a core, which decodes whole rows.
    fn format_for(&self, index: u64, columns: usize, rows: usize) -> RowFormat {
        let samples = self.format.samples / self.chunk_size.0 as usize * columns;
        let needed = RowFormat { samples, ..self.format };
        let overhang = (self.format.raw_bytes() - needed.raw_bytes()).saturating_mul(rows);
        let is_for_core =
            self.decoder.is_some() && matches!(self.chunks.get(index), Some(Chunk::Stored { .. }));
        if overhang > MOST_HELD_OVERHANG && !is_for_core { needed } else { self.format }
    }

    /// Appends the raw samples of some rows of a chunk, each cut to `format`. A compressed chunk is
    /// read from its first row.
    fn load(
        &self,
        index: u64,
        rows: Range<u32>,
        format: RowFormat,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        let start = output.len();
        let row_bytes = self.format.stored_bytes() as u64;
        let raw_size = (format.raw_bytes() as u64).saturating_mul(rows.len() as u64);
        reserve(output, raw_size.saturating_add(Decoder::SPARE as u64))?;
        let size = format.stored_bytes() as u64 * rows.len() as u64;
        let mut prediction = self.prediction;
        let mut differences = self.differences();
        let ending = match self.chunks.get(index) {
            Some(Chunk::Sparse) => {
                output.extend(self.no_data.iter().cycle().take(raw_size as usize));
                return Ok(());
            }
            Some(Chunk::Stored { tail, count }) => {
                let stored = tail.part(0, count.unwrap_or(u64::MAX));
                let stored = stored.tail(row_bytes * u64::from(rows.start));
                if format.samples < self.format.samples {
                    (prediction, differences) = (Prediction::None, None);
                    self.expand_cropped(stored, rows.len(), format.stored_bytes(), output)
                } else if let Some(core) = self.decoder {
                    match self.offloaded(core, index, stored, size)? {
                        Decoded::Now(Reply { mut bytes, fault }) => {
                            differences = None;
                            bytes.read_to_end(output)?;
                            fault.map_or(Ok(()), Err)
                        }
                        Decoded::Later(codes) => lzw_reader(codes.reader(), size)
                            .and_then(|mut reader| reader.read_to_end(output))
                            .map(drop)
                            .map_err(|error| error.to_string()),
                    }
                } else {
                    self.expand(stored, size, output)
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
            self.journal.lose(self.place_of(index), format!("{label}: {cause}"));
        }
        if let Some(geometry) = differences {
            geometry.accumulate(&mut output[start..]);
        }
        if let Prediction::Float(geometry) = prediction {
            output.truncate(output.len() - produced % geometry.row_bytes);
            geometry.unshuffle(&mut output[start..]);
        }
        output.resize(start + size as usize, 0);
        format.unpack(output, start);
        Ok(())
    }

    /// Appends the first `kept` bytes of each row, with the predictor undone. It holds one row at most.
    fn expand_cropped(
        &self,
        stored: Source,
        rows: usize,
        kept: usize,
        output: &mut Vec<u8>,
    ) -> std::result::Result<(), String> {
        let row_bytes = self.format.stored_bytes() as u64;
        let size = row_bytes.saturating_mul(rows as u64);
        let codes = self.codes(stored, size);
        let mut unpacked = Vec::new();
        let mut reader: Box<dyn Read> = match self.compression {
            Compression::None => Box::new(&codes[..]),
            Compression::Deflate => Box::new(flate2::bufread::ZlibDecoder::new(&codes[..])),
            Compression::Lzw => {
                Box::new(lzw_reader(&codes[..], size).map_err(|error| error.to_string())?)
            }
            Compression::PackBits => {
                unpack_bits(&codes, size as usize, &mut unpacked);
                Box::new(&unpacked[..])
            }
        };
        // Predictor 3 spreads each sample over its whole row.
        let held = if let Prediction::Float(_) = self.prediction { row_bytes } else { kept as u64 };
        let mut row = Vec::new();
        let crop = |_| {
            row.clear();
            if reader.by_ref().take(held).read_to_end(&mut row)? as u64 == held {
                self.differences().inspect(|geometry| geometry.accumulate(&mut row));
                if let Prediction::Float(geometry) = self.prediction {
                    geometry.unshuffle(&mut row);
                }
                output.extend(&row[..kept]);
            }
            io::copy(&mut reader.by_ref().take(row_bytes - held), &mut io::sink()).map(drop)
        };
        // One byte more makes Deflate reach its checksum.
        (0..rows)
            .try_for_each(crop)
            .and_then(|()| reader.read(&mut [0]).map(drop))
            .map_err(|error| error.to_string())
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

/// A byte count may be absent or far too large, and no sound encoder needs more than this for `size` bytes.
fn within_reach(stored: Source, size: u64) -> Source {
    stored.part(0, size.saturating_mul(3).saturating_add(4096))
}

fn lzw_reader(codes: impl BufRead, size: u64) -> io::Result<impl Read> {
    Ok(Reader::new(codes, Decoder::new(&Options::new(Format::Tiff).size(size))?))
}

impl Pixels for TiffPixels<'_> {
    fn cell(&self) -> (u32, u32) {
        let (width, height) = self.chunk_size;
        let is_by_row = self.compression == Compression::None && !self.is_tiled;
        (width.min(self.size.0), if is_by_row { 1 } else { height.min(self.size.1) })
    }

    fn overhang(&self) -> u64 {
        self.overhang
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
                self.load(row.into(), rows, self.format, &mut pixels)?;
                continue;
            }
            let first_row = (top + rows.start - area.top) as usize;
            for column in area.left / width..(area.left + area.width).div_ceil(width) {
                let left = column * width - area.left;
                let count = width.min(area.width - left) as usize;
                for plane in 0..self.planes {
                    chunk.clear();
                    let index =
                        (u64::from(plane) * down + u64::from(row)) * across + u64::from(column);
                    let format = self.format_for(index, count, rows.len());
                    self.load(index, rows.clone(), format, &mut chunk)?;
                    let at = left as usize * self.pixel_bytes + usize::from(plane) * part;
                    let targets = pixels.chunks_mut(row_bytes).skip(first_row);
                    for (from, to) in chunk.chunks(format.raw_bytes()).zip(targets) {
                        copy_strided((from, part), (&mut to[at..], self.pixel_bytes), part, count);
                    }
                }
            }
        }
        Ok(pixels)
    }
}

/// Refuses sizes that contradict each other, or that the stored bytes come nowhere near. Gives the most
/// bytes that reading the picture can decode.
fn check_sizes(
    chunks: &Chunks,
    layout: &Layout,
    compression: Compression,
    file_size: u64,
    budget: &Budget,
) -> std::result::Result<u64, String> {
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
    let (mut missing, mut decoded) = (0_u64, 0_u64);
    for index in 0..count {
        let most = match chunks.get(index) {
            Some(Chunk::Sparse) => continue,
            Some(Chunk::Stored { tail, count }) => {
                tail.len().min(count.unwrap_or(u64::MAX)).saturating_mul(ratio)
            }
            None => 0,
        };
        let size = layout.chunk_size(index);
        missing = missing.saturating_add(size.saturating_sub(most));
        let rows_read = layout.chunk_rows.min(layout.height);
        decoded =
            decoded.saturating_add(most.min(size / layout.chunk_rows as u64 * rows_read as u64));
    }
    if missing > file_size.saturating_mul(16).saturating_add(MOST_MISSING) {
        return Err(format!(
            "declares at least {missing} bytes more than its {}s can hold",
            chunks.noun
        ));
    }
    Ok(decoded)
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
