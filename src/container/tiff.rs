//! The strips and tiles of a TIFF or a BigTIFF.

use super::{Error, MOST_STREAMS, Stream, malformed};
use crate::Format;
use std::collections::HashSet;
use std::io::Cursor;
use tiff::decoder::{Decoder, IfdDecoder, Limits};
use tiff::tags::{IfdPointer, Tag};

const LZW: u64 = 5;
const MOST_PAGES: usize = 1 << 16;
const YCBCR_SUBSAMPLING: u16 = 530;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub fn streams(file: &[u8]) -> std::result::Result<Vec<Stream<'_>>, Error> {
    match read_pages(file).map_err(|cause| malformed("TIFF", cause))? {
        (streams, other) if streams.is_empty() => Err(Error::NotLzw(format!(
            "a TIFF that is not LZW: its compression is {}",
            compression_name(other)
        ))),
        (streams, _) => Ok(streams),
    }
}

fn compression_name(number: u64) -> String {
    let name = match number {
        1 => "none",
        2..=4 => "CCITT fax",
        6 | 7 => "JPEG",
        8 | 32946 => "Deflate",
        32773 => "PackBits",
        50000 => "Zstandard",
        _ => "unknown",
    };
    format!("{number} ({name})")
}

/// A one-pixel file with the same header as `file`, and the offset of `file`'s first directory.
///
/// The `tiff` crate opens only images that it could display, but then reads any directory.
fn stand_in(file: &[u8]) -> Result<(Vec<u8>, u64)> {
    let (is_big, is_little_endian) = (file[2..4].contains(&43), file[0] == b'I');
    let word = if is_big { 8 } else { 4 };
    let mut stored = file.get(word..2 * word).ok_or("it is cut short")?.to_vec();
    if is_little_endian {
        stored.reverse();
    }
    let mut bytes = file[..word].to_vec();
    let mut put = |value: u64, size: usize| match is_little_endian {
        true => bytes.extend(&value.to_le_bytes()[..size]),
        false => bytes.extend(&value.to_be_bytes()[8 - size..]),
    };
    let tags = [
        Tag::ImageWidth,
        Tag::ImageLength,
        Tag::PhotometricInterpretation,
        Tag::StripOffsets,
        Tag::StripByteCounts,
    ];
    put(2 * word as u64, word);
    put(tags.len() as u64, if is_big { 8 } else { 2 });
    for tag in tags {
        // Each is one SHORT of value 1.
        [(tag.to_u16().into(), 2), (3, 2), (1, word), (1, 2), (0, word - 2)]
            .into_iter()
            .for_each(|(value, size)| put(value, size));
    }
    put(0, word);
    Ok((bytes, stored.iter().fold(0, |offset, byte| offset << 8 | u64::from(*byte))))
}

/// The streams of the LZW pages, and the compression of the last other page.
fn read_pages(file: &[u8]) -> Result<(Vec<Stream<'_>>, u64)> {
    let (stand_in, first) = stand_in(file)?;
    let mut limits = Limits::default();
    // No tag can have more values than the file has bytes.
    limits.decoding_buffer_size = file.len().saturating_mul(size_of::<tiff::decoder::ifd::Value>());
    let mut decoder = Decoder::new(Cursor::new(&stand_in[..]))?.with_limits(limits);
    *decoder.inner() = Cursor::new(file);

    let (mut streams, mut other, mut seen) = (Vec::new(), 1, HashSet::new());
    let mut next = Some(IfdPointer(first));
    while let Some(pointer) = next {
        if !seen.insert(pointer.0) {
            return Err("its pages form a loop".into());
        } else if seen.len() > MOST_PAGES {
            return Err(format!("more than {MOST_PAGES} pages").into());
        }
        let directory = decoder.read_directory(pointer)?;
        let mut page = Page { tags: decoder.read_directory_tags(&directory), number: seen.len() };
        match page.value(Tag::Compression)?.unwrap_or(1) {
            LZW => page.add_streams(file, &mut streams)?,
            compression => other = compression,
        }
        next = directory.next();
    }
    Ok((streams, other))
}

struct Page<'a> {
    tags: IfdDecoder<'a>,
    number: usize,
}

/// How a page's samples are laid out. Sizes are `u128`, so that no product of tags overflows.
struct Layout {
    /// The bits of a pixel in each plane.
    plane_bits: Vec<u128>,
    /// YCbCr: the pixels across and down that share a chroma sample.
    subsampling: (u128, u128),
}

impl Layout {
    fn size(&self, plane: usize, width: u128, rows: u128) -> u64 {
        let bits = self.plane_bits[plane.min(self.plane_bits.len() - 1)];
        let (across, down) = self.subsampling;
        let (blocks, block_rows) = (width.div_ceil(across), rows.div_ceil(down));
        let (row_bits, rows) = match (self.plane_bits.len(), plane) {
            (1, _) if across * down > 1 => (blocks * (across * down + 2) * (bits / 3), block_rows),
            (_, 1 | 2) => (blocks * bits, block_rows),
            _ => (width * bits, rows),
        };
        row_bits.div_ceil(8).saturating_mul(rows).try_into().unwrap_or(u64::MAX)
    }
}

impl Page<'_> {
    fn values(&mut self, tag: Tag) -> Result<Vec<u64>> {
        Ok(self.tags.find_tag_unsigned_vec(tag)?.unwrap_or_default())
    }

    fn value(&mut self, tag: Tag) -> Result<Option<u64>> {
        Ok(self.values(tag)?.first().copied())
    }

    fn dimension(&mut self, tag: Tag) -> Result<u128> {
        let value = self.value(tag)?.filter(|value| (1..=u32::MAX.into()).contains(value));
        Ok(value.ok_or(format!("page {} has no valid {tag:?}", self.number))?.into())
    }

    fn layout(&mut self) -> Result<Layout> {
        let samples =
            self.value(Tag::SamplesPerPixel)?.unwrap_or(1).clamp(1, u16::MAX.into()) as usize;
        let small = |value: Option<&u64>, default: u64| {
            u128::from((*value.unwrap_or(&default)).clamp(1, u16::MAX.into()))
        };
        let listed = self.values(Tag::BitsPerSample)?;
        let mut plane_bits: Vec<u128> =
            (0..samples).map(|sample| small(listed.get(sample).or(listed.first()), 1)).collect();
        if self.value(Tag::PlanarConfiguration)? != Some(2) {
            plane_bits = vec![plane_bits.iter().sum()];
        }
        let mut subsampling = (1, 1);
        if self.value(Tag::PhotometricInterpretation)? == Some(6) && samples == 3 {
            let factors = self.values(Tag::from_u16_exhaustive(YCBCR_SUBSAMPLING))?;
            subsampling = (small(factors.first(), 2), small(factors.get(1), 2));
        }
        Ok(Layout { plane_bits, subsampling })
    }

    fn add_streams<'f>(&mut self, file: &'f [u8], streams: &mut Vec<Stream<'f>>) -> Result<()> {
        let (width, height) = (self.dimension(Tag::ImageWidth)?, self.dimension(Tag::ImageLength)?);
        let is_tiled = self.value(Tag::TileWidth)?.is_some();
        let (kind, chunk_width, chunk_rows) = if is_tiled {
            ("tile", self.dimension(Tag::TileWidth)?, self.dimension(Tag::TileLength)?)
        } else {
            let rows = self.value(Tag::RowsPerStrip)?.filter(|rows| *rows > 0);
            ("strip", width, rows.map_or(height, u128::from).min(height))
        };
        // Early tiled files keep their offsets under the strips' tags.
        let (mut offsets, mut counts) =
            (self.values(Tag::TileOffsets)?, self.values(Tag::TileByteCounts)?);
        if offsets.is_empty() {
            (offsets, counts) =
                (self.values(Tag::StripOffsets)?, self.values(Tag::StripByteCounts)?);
        }
        let (layout, is_mirrored) = (self.layout()?, self.value(Tag::FillOrder)? == Some(2));
        let per_plane = width.div_ceil(chunk_width) * height.div_ceil(chunk_rows);
        let expected = per_plane * layout.plane_bits.len() as u128;
        if (offsets.len().min(counts.len()) as u128) < expected {
            return Err(
                format!("page {} lists fewer than its {expected} {kind}s", self.number).into()
            );
        } else if streams.len() + offsets.len() > MOST_STREAMS {
            return Err(format!("more than {MOST_STREAMS} strips and tiles").into());
        }

        for (index, (offset, count)) in (0..expected).zip(offsets.into_iter().zip(counts)) {
            let label = format!("page {} {kind} {}", self.number, index + 1);
            let range = usize::try_from(offset)?..usize::try_from(offset.saturating_add(count))?;
            let stored =
                file.get(range).ok_or_else(|| format!("{label} lies past the end of the file"))?;
            let rows = if is_tiled {
                chunk_rows
            } else {
                chunk_rows.min(height - index % per_plane * chunk_rows)
            };
            let size = Some(layout.size((index / per_plane) as usize, chunk_width, rows));
            streams.push(Stream { size, is_mirrored, ..Stream::new(label, Format::Tiff, stored) });
        }
        Ok(())
    }
}
