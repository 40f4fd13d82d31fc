//! The frames of a GIF.

use super::budget::{Budget, Exhausted};
use super::findings::Findings;
use super::stream::Stream;
use lzwcore_codec::Format;
use std::ops::Range;

const EXTENSION: u8 = 0x21;
const IMAGE: u8 = 0x2c;
const TRAILER: u8 = 0x3b;
/// The extension that stands before a frame, with its introducer and its block's size.
const GRAPHIC_CONTROL: [u8; 3] = [EXTENSION, 0xf9, 4];
const SCREEN_SIZE: usize = 13;
const DESCRIPTOR_SIZE: usize = 10;

fn number(bytes: &[u8], at: usize) -> u64 {
    u16::from_le_bytes([bytes[at], bytes[at + 1]]).into()
}

fn palette_size(flags: u8) -> usize {
    if flags & 0x80 == 0 { 0 } else { 6 << (flags & 7) }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Terminator,
    /// The file ends where a sub-block or the terminator should start.
    BetweenBlocks,
    WithinBlock,
}

/// Walks the sub-blocks at `at`, and leaves it after them.
fn sub_blocks(file: &[u8], at: &mut usize, mut visit: impl FnMut(&[u8])) -> Ending {
    while let Some(&length) = file.get(*at) {
        let start = *at + 1;
        let end = *at + 1 + usize::from(length);
        *at = end.min(file.len());
        visit(&file[start..*at]);
        if length == 0 {
            return Ending::Terminator;
        } else if end > file.len() {
            return Ending::WithinBlock;
        }
    }
    Ending::BetweenBlocks
}

/// What stands between a frame's introducer and its codes.
struct FrameHead {
    size: (u64, u64),
    far_corner: (u64, u64),
    literal_bits: u8,
    codes_at: usize,
}

impl FrameHead {
    fn at(file: &[u8], start: usize) -> Option<FrameHead> {
        let descriptor = file.get(start..start + DESCRIPTOR_SIZE)?;
        let size = (number(descriptor, 5), number(descriptor, 7));
        let far_corner = (number(descriptor, 1) + size.0, number(descriptor, 3) + size.1);
        let after_palette = start + DESCRIPTOR_SIZE + palette_size(descriptor[9]);
        let literal_bits = *file.get(after_palette)?;
        Some(FrameHead { size, far_corner, literal_bits, codes_at: after_palette + 1 })
    }

    /// How many of two signs of a real frame it shows: it fits the screen, and opens with CLEAR.
    fn likeness(&self, file: &[u8]) -> u8 {
        if !(1..=11).contains(&self.literal_bits) || self.size.0 * self.size.1 == 0 {
            return 0;
        }
        let fits = self.far_corner.0 <= number(file, 6) && self.far_corner.1 <= number(file, 8);
        let first = file.get(self.codes_at + 1..self.codes_at + 3).map(|bytes| number(bytes, 0));
        let clear = 1 << self.literal_bits;
        u8::from(fits) + u8::from(first.is_some_and(|bits| bits % (2 * clear) == clear))
    }
}

/// The first likely frame that starts in `range`, which reaches back to the last frame's end, since
/// a damaged extension may run over a frame. The `stray` byte may be a damaged introducer.
fn search(file: &[u8], mut range: Range<usize>, stray: usize) -> Option<usize> {
    range.find(|&at| {
        let likeness = || FrameHead::at(file, at).map_or(0, |head| head.likeness(file));
        if file[at] == IMAGE {
            at >= stray && likeness() > 0 || likeness() == 2
        } else {
            at == stray && likeness() == 2
        }
    })
}

/// Reads the frame at `at`. Says whether the file goes on after it.
fn read_frame<'a>(
    file: &'a [u8],
    at: &mut usize,
    label: String,
    (findings, budget): (&mut Findings<'a, '_>, &Budget),
) -> Result<bool, Exhausted> {
    let Some(FrameHead { size, literal_bits, codes_at, .. }) = FrameHead::at(file, *at) else {
        findings.lose(format!("it is cut short before the codes of {label}"));
        return Ok(false);
    };
    if file[*at] != IMAGE {
        findings.lose(format!("{label} does not start as a frame should"));
    }
    let mut codes = Vec::new();
    *at = codes_at;
    let ending = sub_blocks(file, at, |block| codes.extend(block));
    if !(1..=11).contains(&literal_bits) {
        findings.lose(format!("{label} has minimum code size {literal_bits}, not 1 to 11"));
        return Ok(ending == Ending::Terminator);
    }
    let size = size.0 * size.1;
    let stream =
        Stream { literal_bits, size: Some(size), ..Stream::new(label, Format::Gif, codes) };
    let is_whole = match ending {
        Ending::Terminator => true,
        Ending::BetweenBlocks => stream.extent(size).produced == size,
        Ending::WithinBlock => false,
    };
    if !is_whole {
        findings.lose(format!("it is cut short in {}", stream.label));
    }
    findings.add(stream, budget)?;
    Ok(ending == Ending::Terminator)
}

/// Skips what stands before frame `number`, from the end of the last one. Without such a frame, the
/// error says what is lost, if anything is.
fn find_frame(file: &[u8], start: usize, number: u64) -> Result<usize, Option<String>> {
    let mut at = start;
    let mut is_announced = number == 1;
    let mut is_cut = false;
    while file.get(at) == Some(&EXTENSION) && !is_cut {
        is_announced |= file[at..].starts_with(&GRAPHIC_CONTROL);
        let mut end = at + 2;
        is_cut = sub_blocks(file, &mut end, |_| {}) != Ending::Terminator;
        at = if is_cut { at } else { end };
    }
    let is_likely = |at| FrameHead::at(file, at).is_some_and(|head| head.likeness(file) > 0);
    let cut = |place: &str| Some(format!("it is cut short {place} frame {number}"));
    match file.get(at..).unwrap_or_default() {
        // A frame that looks odd is still one, unless a likelier one starts within its descriptor.
        [IMAGE, ..] => Ok((at..at + DESCRIPTOR_SIZE)
            .find(|at| file.get(*at) == Some(&IMAGE) && is_likely(*at))
            .unwrap_or(at)),
        // What follows the trailer is another file's, unless a frame's blocks do so at once.
        [TRAILER, rest @ ..]
            if !rest.starts_with(&GRAPHIC_CONTROL) && rest.first() != Some(&IMAGE) =>
        {
            search(file, start..at + 1, at).ok_or(None)
        }
        rest => search(file, start..file.len(), at).ok_or_else(|| match rest {
            [] => cut("before").filter(|_| is_announced),
            [EXTENSION] | [EXTENSION, 0x01 | 0xf9 | 0xfe | 0xff, ..] => {
                cut("in an extension before")
            }
            _ => (rest.windows(3).any(|bytes| bytes == GRAPHIC_CONTROL)
                || (is_announced && rest.last() != Some(&TRAILER)))
            .then(|| format!("frame {number} is due, but stray bytes stand in its place")),
        }),
    }
}

pub fn read<'a>(
    file: &'a [u8],
    findings: &mut Findings<'a, '_>,
    budget: &Budget,
) -> Result<String, Exhausted> {
    let mut at = SCREEN_SIZE + file.get(10).map_or(0, |flags| palette_size(*flags));
    for number in 1.. {
        match find_frame(file, at, number) {
            Ok(frame) => at = frame,
            Err(loss) => {
                loss.into_iter().for_each(|loss| findings.lose(loss));
                break;
            }
        }
        if !read_frame(file, &mut at, format!("frame {number}"), (findings, budget))? {
            break;
        }
    }
    Ok("a GIF with no image in it".into())
}
