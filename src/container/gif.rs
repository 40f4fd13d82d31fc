//! The frames of a GIF.
//!
//! The blocks are walked here because the `gif` crate, to hand over a frame's codes, reserves
//! memory by the frame's declared size, and refuses a file that has no palette.

use super::{Error, MOST_STREAMS, Stream, malformed};
use crate::Format;

const EXTENSION: u8 = 0x21;
const IMAGE: u8 = 0x2c;
const TRAILER: u8 = 0x3b;

struct Blocks<'a>(&'a [u8]);

impl<'a> Blocks<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], Error> {
        self.0.split_off(..count).ok_or_else(|| malformed("GIF", "it is cut short"))
    }

    fn skip_palette(&mut self, flags: u8) -> Result<(), Error> {
        self.take(if flags & 0x80 == 0 { 0 } else { 6 << (flags & 7) }).map(drop)
    }

    fn sub_blocks(&mut self) -> Result<Vec<u8>, Error> {
        let mut joined = Vec::new();
        while let length @ 1.. = self.take(1)?[0] {
            joined.extend(self.take(length.into())?);
        }
        Ok(joined)
    }

    fn frame(&mut self, number: usize) -> Result<Stream<'a>, Error> {
        let descriptor = self.take(9)?;
        let side = |at: usize| u64::from(u16::from_le_bytes([descriptor[at], descriptor[at + 1]]));
        self.skip_palette(descriptor[8])?;
        let literal_bits = self.take(1)?[0];
        if !(1..=11).contains(&literal_bits) {
            return Err(malformed(
                "GIF",
                format!("frame {number} has minimum code size {literal_bits}, not 1 to 11"),
            ));
        }
        let stream = Stream::new(format!("frame {number}"), Format::Gif, self.sub_blocks()?);
        Ok(Stream { literal_bits, size: Some(side(4) * side(6)), ..stream })
    }
}

pub fn streams(file: &[u8]) -> Result<Vec<Stream<'_>>, Error> {
    let (mut blocks, mut streams) = (Blocks(file), Vec::new());
    let screen = blocks.take(13)?;
    blocks.skip_palette(screen[10])?;
    // A missing trailer is common, and so is a stray zero between blocks.
    while let Some(&introducer) = blocks.0.split_off_first() {
        match introducer {
            IMAGE if streams.len() == MOST_STREAMS => {
                return Err(malformed("GIF", format!("more than {MOST_STREAMS} frames")));
            }
            IMAGE => streams.push(blocks.frame(streams.len() + 1)?),
            EXTENSION => drop((blocks.take(1)?, blocks.sub_blocks()?)),
            TRAILER => break,
            0 => {}
            other => return Err(malformed("GIF", format!("unknown block type {other:#04x}"))),
        }
    }
    if streams.is_empty() {
        Err(Error::NotLzw("a GIF with no image in it".into()))
    } else {
        Ok(streams)
    }
}
