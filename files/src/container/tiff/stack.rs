//! Stacks that have one directory for all their frames, as ImageJ, MetaMorph and tifffile write them.

use super::chunks::{Chunks, Shift};
use super::directory::Directory;
use super::layout::Layout;
use super::tag::{self, UNCOMPRESSED};

/// What tifffile's description says of a stack that has one directory.
pub const TRUNCATED: &str = "\"truncated\": true";
/// The most padding between a frame and what follows it.
const ALIGNMENT: u64 = 16;

pub struct Stack {
    /// The frames that the directory promises.
    pub promised: u64,
    /// The frames that the file has, at least in part.
    pub present: u64,
    pub shift: Shift,
}

fn promised_frames(image: &Directory) -> Option<u64> {
    if let Some(planes) = image.tag(tag::METAMORPH_FRAMES) {
        return Some(planes.count);
    }
    let text = image.tag(tag::DESCRIPTION)?.stored.part(0, 4096).load();
    let text = String::from_utf8_lossy(&text);
    if text.starts_with("ImageJ=") {
        let mut lines = text.split(['\n', '\0']);
        return lines.find_map(|line| line.strip_prefix("images=")?.trim().parse().ok());
    }
    let shape = text.split_once("\"shape\": [").filter(|_| text.contains(TRUNCATED))?.1;
    let mut sides = shape.split_once(']')?.0.split(',');
    let all = sides.try_fold(1_u64, |size, side| size.checked_mul(side.trim().parse().ok()?))?;
    let frame = [tag::WIDTH, tag::LENGTH, tag::SAMPLES_PER_PIXEL].map(|it| image.value(it));
    frame.into_iter().try_fold(all, |count, side| count.checked_div(side.unwrap_or(1)))
}

impl Stack {
    /// `None` unless `image`, which must be its file's only page, promises several frames.
    pub fn of(image: &Directory) -> Option<Stack> {
        let promised = promised_frames(image).filter(|count| *count > 1)?;
        let (layout, chunks) = (Layout::of(image).ok()?, Chunks::of(image).ok()?);
        let count = layout.chunk_count();
        let listed = chunks.offsets.present() / count;
        let is_compressed = image.value(tag::COMPRESSION).is_some_and(|it| it != UNCOMPRESSED);
        if listed != 1 || is_compressed {
            let present = listed.clamp(1, promised);
            return Some(Stack { promised, present, shift: Shift::Entries(count) });
        }
        let first = chunks.offsets.get(0)?;
        let first_end = chunks.offsets.get(count - 1)?.checked_add(layout.chunk_size(count - 1))?;
        let stride = first_end.checked_sub(first).filter(|bytes| *bytes > 0)?;
        let file_size = image.file.source.len();
        let end = Some(image.offset()).filter(|offset| *offset > first).unwrap_or(file_size);
        let room = end.saturating_sub(first_end);
        let further = if room < stride.min(ALIGNMENT) { 0 } else { room.div_ceil(stride) };
        let present = promised.min(1 + further);
        Some(Stack { promised, present, shift: Shift::Bytes { stride, end } })
    }

    /// A tool that takes one page out of a stack copies its description too, so such a file has lost nothing.
    pub fn is_excerpt(&self) -> bool {
        self.present == 1
    }

    /// A sentence about the frames that are missing, if any is.
    pub fn shortfall(&self) -> Option<String> {
        let Stack { promised, present, .. } = self;
        (present < promised)
            .then(|| format!("it has {present} of the {promised} frames of its stack"))
    }
}
