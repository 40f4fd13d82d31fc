//! The encoder: the trie cuts the input into phrases, and the framer or the relabeler writes them.

pub mod bit_writer;
pub(super) mod framer;
mod monitor;
pub(super) mod relabeler;
pub mod strips;
#[cfg(feature = "threads")]
pub mod threads;
pub mod trie;

use super::dialect::{Dialect, Z_BLOCK_MODE, Z_MAGIC};
use super::error::Error;
use super::frame::{Header, Trailer};
use super::options::{Format, Options, WhenFull};
use super::recycler::{Placement, Recycler};
use super::{Codec, Progress, Status};
use bit_writer::BitWriter;
use framer::Framer;
use monitor::Monitor;
use relabeler::Relabeler;
use trie::Trie;

/// Phrases are found and written in batches of this many, each by a tight loop of its own.
const BATCH: usize = 512;

/// Compresses one stream, without I/O. Its memory is bounded by [`Options::max_bits`].
///
/// See [`Codec`] for its use.
pub struct Encoder {
    dialect: Dialect,
    trie: Trie,
    next_entry: u32,
    bits: BitWriter,
    framer: Framer,
    relabeler: Option<Relabeler>,
    recycler: Option<Recycler>,
    monitor: Monitor,
    /// The ratio test for the last code waits for more input, because it is skipped at the end.
    owes_test: bool,
    trailer: Option<Trailer>,
    bytes_in: u64,
    segment: u64,
    /// The bytes that the current segment still takes.
    room: u64,
    ending: Option<Result<(), Error>>,
}

impl Encoder {
    /// Fails only with [`Error::InvalidOption`].
    pub fn new(options: &Options) -> Result<Encoder, Error> {
        let dialect = Dialect::for_encoder(options)?;
        let mut bits = BitWriter::new(dialect.msb_first);
        let mut framer = Framer::new(dialect);
        let header = Header::new(dialect.format, dialect.max_bits as u8);
        match header {
            Some(header) => bits.put_aligned(&header.to_bytes()),
            None if dialect.format == Format::Z => {
                let mode = if options.block_mode { Z_BLOCK_MODE } else { 0 };
                bits.put_aligned(&[Z_MAGIC[0], Z_MAGIC[1], mode | dialect.max_bits as u8]);
            }
            None => framer.clear(&mut bits),
        }
        let segment = options.segment.unwrap_or(u64::MAX);
        Ok(Encoder {
            dialect,
            monitor: Monitor::new(bits.bits_written()),
            trie: Trie::new(dialect.max_bits),
            next_entry: dialect.first_entry(),
            bits,
            framer,
            relabeler: (dialect.format == Format::Rrlzw).then(|| Relabeler::new(256)),
            recycler: (dialect.format == Format::Recycle)
                .then(|| Recycler::new(dialect.table_size())),
            owes_test: false,
            trailer: header.map(|_| Trailer::default()),
            bytes_in: 0,
            segment,
            room: segment,
            ending: None,
        })
    }

    /// Loses an entry, as a core's dictionary has after the input so far.
    #[doc(hidden)]
    pub fn forget(&mut self, code: u16) {
        self.trie.forget(code.into());
    }

    /// The start of `input` up to any byte that is too wide, unless that byte comes first.
    fn fitting<'a>(&self, input: &'a [u8]) -> Result<&'a [u8], Error> {
        let literal_bits = self.dialect.literal_bits as u8;
        if literal_bits == 8 {
            return Ok(input);
        }
        match input.iter().take(BATCH).take_while(|byte| **byte >> literal_bits == 0).count() {
            0 => Err(Error::WideByte { byte: input[0], offset: self.bytes_in, literal_bits }),
            count => Ok(&input[..count]),
        }
    }

    /// Encodes up to one batch of phrases, and says how many bytes that took.
    fn encode_batch(&mut self, mut input: &[u8], codes: &mut [u32; BATCH]) -> usize {
        if self.room == 0 {
            self.end_segment();
        }
        input = &input[..self.room.min(input.len() as u64) as usize];
        if std::mem::take(&mut self.owes_test)
            && self.monitor.wants_clear(self.bytes_in, self.bits.bits_written())
        {
            self.restart();
        }
        let Dialect { when_full, .. } = self.dialect;
        let limit = if when_full == WhenFull::Reset {
            self.dialect.last_entry() + 1
        } else {
            self.dialect.table_size()
        };
        let mut budget = if self.next_entry < limit {
            BATCH.min((limit - self.next_entry) as usize)
        } else {
            BATCH
        };
        if when_full == WhenFull::Monitor && self.next_entry == limit {
            match self.monitor.bytes_before_test(self.bytes_in) {
                0 => budget = 1,
                untested => input = &input[..input.len().min(untested as usize)],
            }
        }

        let entries = (self.dialect.first_entry(), self.next_entry);
        let codes = &mut codes[..budget];
        let mut next = self.next_entry;
        let (consumed, count) = match &mut self.recycler {
            Some(recycler) => self.trie.scan(input, codes, entries, |code| recycler.place(code)),
            None if next == limit => self.trie.scan(input, codes, entries, |_| Placement::Nowhere),
            None => self.trie.scan(input, codes, entries, move |_| {
                next += 1;
                Placement::Fresh(next - 1)
            }),
        };
        self.next_entry = limit.min(self.next_entry + count as u32);
        self.bytes_in += consumed as u64;
        self.room -= consumed as u64;
        self.put(&codes[..count]);
        if let Some(trailer) = &mut self.trailer {
            trailer.update(&input[..consumed]);
        }
        if self.next_entry == limit && count == budget {
            self.owes_test = when_full == WhenFull::Monitor;
            if when_full == WhenFull::Reset {
                self.restart();
            }
        }
        consumed
    }

    fn end_segment(&mut self) {
        let last = self.trie.take_current();
        self.put(last.as_slice());
        self.restart();
        self.monitor.start_segment(self.bytes_in, self.bits.bits_written());
        self.owes_test = false;
        self.room = self.segment;
    }

    fn end_codes(&mut self) {
        let last = self.trie.take_current();
        self.put(last.as_slice());
        self.framer.end(&mut self.bits);
    }

    fn put(&mut self, codes: &[u32]) {
        match &mut self.relabeler {
            Some(relabeler) => relabeler.put(codes, &mut self.bits),
            None => self.framer.put(codes, &mut self.bits),
        }
    }

    fn restart(&mut self) {
        match &mut self.relabeler {
            Some(relabeler) => relabeler.restart(),
            None => self.framer.clear(&mut self.bits),
        }
        self.trie.clear();
        self.next_entry = self.dialect.first_entry();
    }
}

impl super::sealed::Sealed for Encoder {}

impl Codec for Encoder {
    fn process(&mut self, input: &[u8], output: &mut [u8]) -> Result<Progress, Error> {
        let mut consumed = 0;
        let mut produced = self.bits.deliver(output);
        if !input.is_empty() {
            let mut codes = [0; BATCH];
            while self.ending.is_none() && self.bits.is_empty() && consumed < input.len() {
                match self.fitting(&input[consumed..]) {
                    Ok(piece) => consumed += self.encode_batch(piece, &mut codes),
                    Err(error) => self.ending = Some(Err(error)),
                }
                produced += self.bits.deliver(&mut output[produced..]);
            }
        }
        let status = match &self.ending {
            _ if !self.bits.is_empty() => Status::NeedsOutput,
            None => Status::NeedsInput,
            Some(Ok(())) => Status::Done,
            Some(Err(_)) if consumed + produced > 0 => Status::NeedsOutput,
            Some(Err(error)) => return Err(error.clone()),
        };
        Ok(Progress { consumed, produced, status })
    }

    fn finish(&mut self, output: &mut [u8]) -> Result<Progress, Error> {
        if self.ending.is_none() {
            self.end_codes();
            let trailer = self.trailer.as_ref().map(Trailer::to_bytes);
            self.bits.put_aligned(trailer.as_slice().as_flattened());
            self.ending = Some(Ok(()));
        }
        self.process(&[], output)
    }
}
