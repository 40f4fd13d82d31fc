//! Encodes a stream's segments on several threads, and joins their bits.

use super::bit_writer::BitWriter;
use super::{BATCH, Encoder};
use crate::codec::error::Error;
use crate::codec::options::Options;
use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::thread;

/// A thread takes whole segments, and at least this many bytes, so that starting it costs nothing.
const SMALLEST_SHARE: u64 = 1 << 19;

/// The bits of some whole segments. The last byte is filled with zeros.
struct Part {
    bytes: Vec<u8>,
    bits: u64,
}

/// `data` starts at a segment's start, `offset` bytes into the input.
fn encode(options: &Options, data: &[u8], offset: u64, is_last: bool) -> Result<Part, Error> {
    let mut encoder = Encoder::new(options)?;
    if offset > 0 {
        (encoder.bits, encoder.bytes_in) = (BitWriter::new(encoder.dialect.msb_first), offset);
        encoder.monitor.start_segment(offset, 0);
    }
    let (mut rest, mut codes) = (data, [0; BATCH]);
    while !rest.is_empty() {
        rest = &rest[encoder.encode_batch(encoder.fitting(rest)?, &mut codes)..];
    }
    if is_last {
        encoder.end_codes()
    } else {
        encoder.end_segment()
    }
    Ok(Part { bits: encoder.bits.bits_written(), bytes: encoder.bits.into_bytes() })
}

/// Writes parts one after another, with no gap between their bits.
struct Joiner<'a> {
    output: &'a mut dyn Write,
    msb_first: bool,
    /// The byte that is not yet full.
    open: u8,
    bits: u64,
}

impl Joiner<'_> {
    fn add(&mut self, Part { mut bytes, bits }: Part) -> io::Result<()> {
        let shift = self.bits % 8;
        bytes.push(0);
        if shift > 0 {
            for byte in &mut bytes {
                let [now, later] = if self.msb_first {
                    (u16::from(*byte) << (8 - shift)).to_be_bytes()
                } else {
                    (u16::from(*byte) << shift).to_le_bytes()
                };
                *byte = now | std::mem::replace(&mut self.open, later);
            }
        }
        let whole = ((shift + bits) / 8) as usize;
        (self.open, self.bits) = (bytes[whole], self.bits + bits);
        self.output.write_all(&bytes[..whole])
    }
}

/// Writes what an [`Encoder`] with `options` does. Returns the bytes read and written.
pub fn compress(
    options: &Options,
    threads: usize,
    mut input: impl BufRead,
    output: &mut dyn Write,
) -> io::Result<(u64, u64)> {
    let segment = options.segment.unwrap_or(u64::MAX);
    let (share, msb_first) =
        (SMALLEST_SHARE.next_multiple_of(segment), Encoder::new(options)?.dialect.msb_first);
    let (mut joiner, mut read) = (Joiner { output, msb_first, open: 0, bits: 0 }, 0);
    let result_of = |worker: thread::ScopedJoinHandle<_>| {
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    };
    thread::scope(|scope| -> io::Result<()> {
        let mut workers = VecDeque::new();
        loop {
            let (mut data, offset) = (Vec::with_capacity(share.min(1 << 24) as usize), read);
            read += input.by_ref().take(share).read_to_end(&mut data)? as u64;
            let is_last = (data.len() as u64) < share || input.fill_buf()?.is_empty();
            if is_last && workers.is_empty() {
                return joiner.add(encode(options, &data, offset, true)?);
            }
            // The next share starts before the oldest is written, so no core waits for the disk.
            let oldest =
                (workers.len() >= threads).then(|| workers.pop_front()).flatten().map(result_of);
            let work = move || encode(options, &data, offset, is_last);
            workers.push_back(thread::Builder::new().spawn_scoped(scope, work)?);
            oldest.into_iter().try_for_each(|part| joiner.add(part?))?;
            if is_last {
                return workers.into_iter().try_for_each(|worker| joiner.add(result_of(worker)?));
            }
        }
    })?;
    joiner.output.write_all(&[joiner.open][..usize::from(joiner.bits % 8 > 0)])?;
    Ok((read, joiner.bits.div_ceil(8)))
}
