//! Where an image's strips or tiles are.

use super::directory::{Directory, Values};
use super::tag;
use crate::container::source::Source;

const LOW_BIT_FIRST: u64 = 2;

pub enum Chunk<'a> {
    /// A sparse file leaves it out on purpose.
    Sparse,
    /// The file from its offset on, and its byte count if that is given.
    Stored { tail: Source<'a>, count: Option<u64> },
}

#[derive(Clone, Copy)]
pub struct Chunks<'a> {
    /// `strip` or `tile`.
    pub noun: &'static str,
    pub offsets: Values<'a>,
    counts: Option<Values<'a>>,
    file: Source<'a>,
    /// The bits of each byte are stored in reverse.
    pub is_mirrored: bool,
}

/// Where a frame of a stack is, relative to the first.
#[derive(Clone, Copy)]
pub enum Shift {
    /// The lists of offsets and byte counts go on, with this many entries for each frame.
    Entries(u64),
    /// Each frame lies `stride` bytes behind the last, and none reaches past the offset `end`.
    Bytes { stride: u64, end: u64 },
}

impl<'a> Chunks<'a> {
    /// The error completes a sentence about the image.
    pub fn of(image: &Directory<'a>) -> Result<Chunks<'a>, String> {
        let noun = if image.value(tag::TILE_WIDTH) > Some(0) { "tile" } else { "strip" };
        // Early tiled files keep their offsets under the strips' tags.
        let counts = image.tag(tag::TILE_BYTE_COUNTS).or(image.tag(tag::STRIP_BYTE_COUNTS));
        let offsets = image.tag(tag::TILE_OFFSETS).or(image.tag(tag::STRIP_OFFSETS));
        let offsets = offsets.ok_or_else(|| format!("does not say where its {noun}s are"))?;
        let fill_order = image.tag(tag::FILL_ORDER).filter(Values::is_integer);
        let is_mirrored = fill_order.and_then(|order| order.get(0)) == Some(LOW_BIT_FIRST);
        Ok(Chunks { noun, offsets, counts, file: image.file.source, is_mirrored })
    }

    /// The chunks of a later frame of a stack.
    pub fn of_frame(self, frame: u64, shift: Shift) -> Chunks<'a> {
        match shift {
            Shift::Entries(count) => Chunks {
                offsets: self.offsets.skip(frame * count),
                counts: self.counts.map(|counts| counts.skip(frame * count)),
                ..self
            },
            Shift::Bytes { stride, end } => {
                Chunks { file: self.file.part(0, end).tail(frame * stride), ..self }
            }
        }
    }

    /// `None` if it has no valid offset.
    pub fn get(&self, index: u64) -> Option<Chunk<'a>> {
        let offset = self.offsets.get(index)?;
        let count = self.counts.and_then(|counts| counts.get(index)).filter(|count| *count > 0);
        if count.is_none() && (offset == 0 || self.offsets.get(index + 1) == Some(offset)) {
            return Some(Chunk::Sparse);
        }
        Some(Chunk::Stored { tail: self.file.tail(offset), count })
    }
}
