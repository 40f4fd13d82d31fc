//! Textbook LZW on a port of one code a beat. The bench moves such a word as two bytes, the low one first,
//! and the judge reads codes that are packed, high bit first.

use crate::check::frame::Through;
use lzwcore_codec::encode::bit_writer::BitWriter;
use lzwcore_hw::Fault;
use lzwcore_sim::Sink;
use std::io::{self, BufRead, BufReader, Read};

/// The words of a packed stream.
pub fn unpacked<'a>(stream: impl BufRead + 'a, width: u32) -> Box<dyn BufRead + 'a> {
    let (mut bytes, mut held, mut count) = (stream.bytes(), 0_u32, 0);
    Box::new(BufReader::new(Through(move |buffer: &mut [u8]| {
        while count < width {
            let Some(byte) = bytes.next() else { return Ok(0) };
            (held, count) = (held << 8 | u32::from(byte?), count + 8);
        }
        count -= width;
        let word = (held >> count) & ((1 << width) - 1);
        (&word.to_le_bytes()[..2]).read(buffer)
    })))
}

/// Packs an encoder's words for another sink. The bits of a word above its code do not count.
pub struct Packing<S> {
    sink: S,
    width: u32,
    bits: BitWriter,
}

impl<S: Sink> Packing<S> {
    pub fn new(sink: S, width: u32) -> Packing<S> {
        Packing { sink, width, bits: BitWriter::new(true) }
    }

    fn pass_on(&mut self) -> io::Result<()> {
        let mut buffer = [0; 16];
        while let count @ 1.. = self.bits.deliver(&mut buffer) {
            self.sink.bytes(&buffer[..count])?;
        }
        Ok(())
    }
}

impl<S: Sink> Sink for Packing<S> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        for word in bytes.as_chunks().0 {
            let code = u32::from(u16::from_le_bytes(*word)) & ((1 << self.width) - 1);
            self.bits.put(code, self.width);
        }
        self.pass_on()
    }

    fn end(&mut self, fault: Option<Fault>) -> io::Result<()> {
        self.bits.put_aligned(&[]);
        self.pass_on().and_then(|()| self.sink.end(fault))
    }

    fn reset(&mut self) {
        self.bits = BitWriter::new(true);
        self.sink.reset();
    }

    fn has_doubts(&self) -> bool {
        self.sink.has_doubts()
    }
}
