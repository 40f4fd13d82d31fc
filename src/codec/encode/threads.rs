//! Encodes a stream's segments on several threads, and joins their bits.

use super::bit_writer::BitWriter;
use super::{BATCH, Encoder};
use crate::codec::error::Error;
use crate::codec::options::Options;
use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

/// A thread takes a share of whole segments, and at least this many bytes, so that handing it over
/// costs nothing.
const SMALLEST_SHARE: u64 = 1 << 19;

/// A share reaches its thread in blocks, so work starts before it has all been read. Blocks, output
/// buffers and encoders are used again: the page faults of fresh ones would cost a fifth of the time.
const BLOCK_SIZE: u64 = 1 << 19;

struct Block {
    data: Vec<u8>,
    ends_input: bool,
    pool: Sender<Vec<u8>>,
}

impl Drop for Block {
    fn drop(&mut self) {
        _ = self.pool.send(std::mem::take(&mut self.data));
    }
}

/// Reads the input into a bounded number of blocks.
struct Source<R> {
    input: R,
    read: u64,
    unmade_blocks: u64,
    pool: (Sender<Vec<u8>>, Receiver<Vec<u8>>),
}

impl<R: BufRead> Source<R> {
    /// Stops short of the input's byte `end`. Waits if all blocks are in use.
    fn next_block(&mut self, end: u64) -> io::Result<Block> {
        let mut data = match self.pool.1.try_recv() {
            Ok(data) => data,
            Err(_) if self.unmade_blocks == 0 => self.pool.1.recv().map_err(io::Error::other)?,
            Err(_) => {
                self.unmade_blocks -= 1;
                Vec::with_capacity(BLOCK_SIZE as usize)
            }
        };
        data.clear();
        let wanted = BLOCK_SIZE.min(end - self.read);
        let count = self.input.by_ref().take(wanted).read_to_end(&mut data)? as u64;
        self.read += count;
        let ends_input = count < wanted || self.input.fill_buf()?.is_empty();
        Ok(Block { data, ends_input, pool: self.pool.0.clone() })
    }
}

/// The bits of a share. The last byte is filled with zeros.
struct Part {
    bytes: Vec<u8>,
    bits: u64,
}

struct Share<B> {
    /// Where the piece starts in the input.
    offset: u64,
    blocks: B,
    /// Room for its bits.
    buffer: Vec<u8>,
}

type Job = (Share<Receiver<Block>>, Sender<Result<Part, Error>>);

/// `encoder` is new, or for any share but the first it may have just ended another.
fn encode(
    encoder: &mut Encoder,
    share: Share<impl IntoIterator<Item = Block>>,
) -> Result<Part, Error> {
    if share.offset > 0 {
        encoder.bits = BitWriter::with_buffer(encoder.dialect.msb_first, share.buffer);
        encoder.bytes_in = share.offset;
        encoder.monitor.start_segment(share.offset, 0);
    }
    let mut codes = [0; BATCH];
    let mut is_last = false;
    for block in share.blocks {
        let mut rest = &block.data[..];
        while !rest.is_empty() {
            rest = &rest[encoder.encode_batch(encoder.fitting(rest)?, &mut codes)..];
        }
        is_last = block.ends_input;
    }
    if is_last {
        encoder.end_codes()
    } else {
        encoder.end_segment()
    }
    let bits = std::mem::take(&mut encoder.bits);
    Ok(Part { bits: bits.bits_written(), bytes: bits.into_bytes() })
}

fn work(mut encoder: Encoder, jobs: &Mutex<Receiver<Job>>) {
    let next = || jobs.lock().ok()?.recv().ok();
    while let Some((share, reply)) = next() {
        // After an error the encoder is in mid-share, but then nobody reads the later replies.
        _ = reply.send(encode(&mut encoder, share));
    }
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
    /// Gives the part's buffer back.
    fn add(&mut self, Part { mut bytes, bits }: Part) -> io::Result<Vec<u8>> {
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
        self.output.write_all(&bytes[..whole])?;
        Ok(bytes)
    }
}

/// Writes what an [`Encoder`] with `options` does. Returns the bytes read and written.
pub fn compress(
    options: &Options,
    threads: usize,
    input: impl BufRead,
    output: &mut dyn Write,
) -> io::Result<(u64, u64)> {
    let segment = options.segment.unwrap_or(u64::MAX);
    let size = SMALLEST_SHARE.next_multiple_of(segment);
    let mut encoder = Encoder::new(options)?;
    let mut joiner = Joiner { output, msb_first: encoder.dialect.msb_first, open: 0, bits: 0 };
    // The oldest share is being used up while the newest is read, so neither is held whole.
    let unmade_blocks = size.div_ceil(2 * BLOCK_SIZE).saturating_mul(2 * threads as u64 - 1);
    let mut source = Source { input, read: 0, unmade_blocks, pool: channel() };
    let (queue, jobs) = channel::<Job>();
    let jobs = Mutex::new(jobs);
    thread::scope(|scope| -> io::Result<()> {
        // The workers end when this is dropped.
        let queue = queue;
        let mut pending = VecDeque::new();
        let mut buffer = Vec::new();
        for index in 0.. {
            let offset = source.read;
            let end = source.read.saturating_add(size);
            let first = source.next_block(end)?;
            let mut is_last = first.ends_input;
            if is_last && index == 0 {
                joiner.add(encode(&mut encoder, Share { offset, blocks: [first], buffer })?)?;
                break;
            } else if index < threads {
                let encoder = Encoder::new(options)?;
                let jobs = &jobs;
                thread::Builder::new().spawn_scoped(scope, move || work(encoder, jobs))?;
            }

            // A send fails only after an error, which is in the reply.
            let (feed, blocks) = channel();
            let (reply, part) = channel();
            _ = queue.send((Share { offset, blocks, buffer: std::mem::take(&mut buffer) }, reply));
            _ = feed.send(first);
            while !is_last && source.read < end {
                let block = source.next_block(end)?;
                is_last = block.ends_input;
                _ = feed.send(block);
            }
            drop(feed);

            // One share waits its turn, so that no thread waits for the oldest or for the disk.
            pending.push_back(part);
            let due = pending.len().saturating_sub(if is_last { 0 } else { threads });
            for part in pending.drain(..due) {
                buffer = joiner.add(part.recv().map_err(io::Error::other)??)?;
            }
            if is_last {
                break;
            }
        }
        Ok(())
    })?;
    joiner.output.write_all(&[joiner.open][..usize::from(!joiner.bits.is_multiple_of(8))])?;
    Ok((source.read, joiner.bits.div_ceil(8)))
}
