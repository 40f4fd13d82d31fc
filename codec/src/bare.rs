//! Bare `gif`, `tiff` or `pdf` streams in a row, as in a capture of several packets.

use super::decode::Decoder;
use super::error::Error;
use super::io::pull;
use super::options::{Format, Options};
use super::{Codec, Status};
use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::ops::Range;

/// This many bytes of fill in a row are not the start of a stream, unless that also ends within them.
const LONGEST_LOOKAHEAD: usize = 16;

fn is_fill(byte: u8) -> bool {
    matches!(byte, 0 | 0xff) || byte.is_ascii_whitespace()
}

/// A reader that can be looked into.
struct Lookahead<R> {
    ahead: VecDeque<u8>,
    rest: R,
    offset: u64,
}

impl<R: BufRead> Lookahead<R> {
    fn peek(&mut self, index: usize) -> io::Result<Option<u8>> {
        let due = (index + 1).saturating_sub(self.ahead.len());
        for byte in self.rest.by_ref().bytes().take(due) {
            self.ahead.push_back(byte?);
        }
        Ok(self.ahead.get(index).copied())
    }
}

impl<R: BufRead> Read for Lookahead<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|count| self.consume(*count))
    }
}

impl<R: BufRead> BufRead for Lookahead<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.ahead.is_empty() { self.rest.fill_buf() } else { self.ahead.fill_buf() }
    }

    fn consume(&mut self, count: usize) {
        self.offset += count as u64;
        if self.ahead.is_empty() { self.rest.consume(count) } else { self.ahead.consume(count) }
    }
}

/// Reads the output of all the streams. Fill and white space may follow each.
pub struct BareStreams<R, F> {
    input: Lookahead<R>,
    options: Options,
    /// The open stream's decoder, and where that stream starts.
    open: Option<(Decoder, u64)>,
    is_over: bool,
    /// Takes the place of each stream that has been read.
    found: F,
    /// What the output lacks, once it is over.
    pub loss: Option<String>,
}

impl<R: BufRead, F: FnMut(Range<u64>)> BareStreams<R, F> {
    /// A size or a limit in `options` is left to the caller, since it is of all the streams together.
    pub fn new(input: R, options: &Options, found: F) -> Result<Self, Error> {
        let options = Options { size: None, max_output: None, ..*options };
        let input = Lookahead { ahead: VecDeque::new(), rest: input, offset: 0 };
        let open = Some((Decoder::new(&options)?, 0));
        Ok(BareStreams { input, options, open, is_over: false, found, loss: None })
    }

    /// The bytes of the input that have been read.
    pub fn offset(&self) -> u64 {
        self.input.offset
    }

    /// Where the stream starts that is being read.
    pub fn open_stream(&self) -> Option<u64> {
        self.open.as_ref().map(|(_, start)| *start)
    }

    fn opens_with_clear(&mut self) -> io::Result<bool> {
        let (Some(first), Some(second)) = (self.input.peek(0)?, self.input.peek(1)?) else {
            return Ok(false);
        };
        let literal_bits = self.options.literal_bits.unwrap_or(8);
        let is_low_bit_first =
            u16::from_le_bytes([first, second]).trailing_zeros() == u32::from(literal_bits);
        let is_high_bit_first = first == 0x80 && second < 0x80;
        Ok(match self.options.format {
            Format::Gif => is_low_bit_first,
            Format::Tiff => is_high_bit_first || is_low_bit_first,
            _ => is_high_bit_first,
        })
    }

    /// Fill can look like a CLEAR, and so can the one byte in which an encoder may have flushed anything.
    fn is_at_stream(&mut self, may_be_flushed: bool) -> io::Result<bool> {
        if !self.opens_with_clear()? {
            return Ok(false);
        }
        for index in usize::from(may_be_flushed)..LONGEST_LOOKAHEAD {
            match self.input.peek(index)? {
                Some(byte) if !is_fill(byte) => return Ok(true),
                Some(_) => {}
                None => break,
            }
        }
        let ahead = self.input.ahead.make_contiguous();
        let progress = Decoder::new(&self.options)?.process(ahead, &mut [0; 1024]);
        Ok(progress.is_ok_and(|it| it.status == Status::Done))
    }

    /// Passes over what follows an end code, and opens the next stream if there is one.
    fn open_next(&mut self) -> io::Result<()> {
        let end = self.input.offset;
        while let Some(byte) = self.input.peek(0)? {
            let may_be_flushed = self.input.offset == end;
            if self.is_at_stream(may_be_flushed)? {
                self.open = Some((Decoder::new(&self.options)?, self.input.offset));
                return Ok(());
            } else if !may_be_flushed && !is_fill(byte) {
                self.loss = Some(format!(
                    "the stream ends after {end} bytes, and what follows is neither padding nor another stream"
                ));
                break;
            }
            self.input.consume(1);
        }
        self.is_over = true;
        Ok(())
    }
}

impl<R: BufRead, F: FnMut(Range<u64>)> Read for BareStreams<R, F> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        while !self.is_over && !output.is_empty() {
            let Some((decoder, start)) = &mut self.open else {
                self.open_next()?;
                continue;
            };
            let start = *start;
            let progress =
                pull(decoder, &mut self.input, output).map_err(|error| match error.downcast() {
                    Ok(Error::Corrupt { cause, bit_offset }) => {
                        cause.at(8 * start + bit_offset).into()
                    }
                    Ok(other) => other.into(),
                    Err(other) => other,
                })?;
            if progress.status == Status::Done {
                self.is_over = !decoder.has_read_end_code();
                self.loss = self.is_over.then(|| {
                    "the stream has no end code, so it may be cut short; if it is whole, `decompress --size` reads it".into()
                });
                self.open = None;
                (self.found)(start..self.input.offset);
            }
            if progress.produced > 0 {
                return Ok(progress.produced);
            }
        }
        Ok(0)
    }
}
