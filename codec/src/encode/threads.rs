//! Encodes a stream's segments on several threads, and joins their bits.

use super::bit_writer::BitWriter;
use super::{BATCH, Encoder};
use crate::error::Error;
use crate::options::Options;
use crate::workers::Workers;
use std::io::{self, BufRead, Read, Write};
use std::sync::Mutex;

/// A thread takes a share of whole segments, and at least this many bytes, so that handing it over
/// costs nothing.
const SMALLEST_SHARE: u64 = 1 << 19;

struct Share {
    /// Where the share starts in the input.
    offset: u64,
    data: Vec<u8>,
    ends_input: bool,
}

impl Share {
    fn read(input: &mut impl BufRead, offset: u64, size: u64) -> io::Result<Share> {
        let mut data = Vec::new();
        let count = input.by_ref().take(size).read_to_end(&mut data)? as u64;
        Ok(Share { offset, data, ends_input: count < size || input.fill_buf()?.is_empty() })
    }
}

/// The bits of a share. The last byte is filled with zeros.
struct Part {
    bytes: Vec<u8>,
    bits: u64,
}

/// `encoder` is new, or for any share but the first it may have just ended another.
fn encode(encoder: &mut Encoder, share: &Share) -> Result<Part, Error> {
    if share.offset > 0 {
        encoder.bits = BitWriter::new(encoder.dialect.msb_first);
        encoder.bytes_in = share.offset;
        encoder.monitor.start_segment(share.offset, 0);
    }
    let (mut rest, mut codes) = (&share.data[..], [0; BATCH]);
    while !rest.is_empty() {
        rest = &rest[encoder.encode_batch(encoder.fitting(rest)?, &mut codes)..];
    }
    if share.ends_input {
        encoder.end_codes()
    } else {
        encoder.end_segment()
    }
    let bits = std::mem::take(&mut encoder.bits);
    Ok(Part { bits: bits.bits_written(), bytes: bits.into_bytes() })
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
        self.open = bytes[whole];
        self.bits += bits;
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
    let size = SMALLEST_SHARE.next_multiple_of(options.segment.unwrap_or(u64::MAX));
    let msb_first = Encoder::new(options)?.dialect.msb_first;
    let mut joiner = Joiner { output, msb_first, open: 0, bits: 0 };
    // Encoders are used again, since the page faults of fresh tables would cost a fifth of the time.
    let idle_encoders = &Mutex::new(Vec::new());
    let part_of = |share: io::Result<Share>| -> io::Result<Part> {
        let share = share?;
        let idle =
            idle_encoders.lock().ok().filter(|_| share.offset > 0).and_then(|mut it| it.pop());
        let mut encoder = idle.map_or_else(|| Encoder::new(options), Ok)?;
        let part = encode(&mut encoder, &share)?;
        if let (Ok(mut idle), false) = (idle_encoders.lock(), share.ends_input) {
            idle.push(encoder);
        }
        Ok(part)
    };
    let (mut read, mut is_over) = (0, false);
    let shares = std::iter::from_fn(|| {
        let share = (!is_over).then(|| Share::read(&mut input, read, size))?;
        read += share.as_ref().map_or(0, |it| it.data.len() as u64);
        is_over = share.as_ref().map_or(true, |it| it.ends_input);
        Some(share)
    });
    Workers::run(threads, |workers| {
        // One share waits its turn, so that no thread waits for the oldest or for the disk.
        let tasks = shares.map(|share| move || part_of(share));
        workers.in_order_with(1, tasks).try_for_each(|part| joiner.add(part?))
    })?;
    joiner.output.write_all(&[joiner.open][..usize::from(!joiner.bits.is_multiple_of(8))])?;
    Ok((read, joiner.bits.div_ceil(8)))
}
