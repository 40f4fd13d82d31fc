//! How a file becomes a link's records.

use super::byte_count;
use crate::image::RawPixel;
use crate::link::LONGEST_RECORD;
use lzwcore_sim::Geometry;

pub fn record_size(text: &str) -> Result<usize, String> {
    let size = byte_count(text).ok().filter(|size| (1..=LONGEST_RECORD).contains(size));
    size.ok_or(format!("must be 1 to {LONGEST_RECORD} bytes"))
}

/// The levels of a link's ports for these pixels. Samples are little-endian.
pub fn geometry_of(pixel: Option<RawPixel>) -> Geometry {
    let (samples, sample_bytes) = pixel.map_or((0, 0), RawPixel::samples_and_their_bytes);
    let pixel_bytes = samples * sample_bytes;
    Geometry { pixel_bytes, sample_bytes, ..Geometry::default() }
}

/// Gathers records from bytes that come in pieces.
pub struct Cutter {
    at_lines: bool,
    size: usize,
    /// The record that is not whole yet.
    pub open: Vec<u8>,
}

impl Cutter {
    /// A record ends at `size` bytes, and with `at_lines` also after a line feed.
    pub fn new(at_lines: bool, size: Option<usize>) -> Cutter {
        Cutter { at_lines, size: size.unwrap_or(LONGEST_RECORD), open: Vec::new() }
    }

    /// Takes bytes from the start of `input`, up to the end of a record or else all.
    pub fn cut(&mut self, input: &mut &[u8]) -> Option<Vec<u8>> {
        let room = &input[..input.len().min(self.size - self.open.len())];
        let line_end = memchr::memchr(b'\n', if self.at_lines { room } else { &[] });
        let piece;
        (piece, *input) = input.split_at(line_end.map_or(room.len(), |at| at + 1));
        self.open.extend(piece);
        (line_end.is_some() || self.open.len() == self.size).then(|| std::mem::take(&mut self.open))
    }
}
