//! One LZW stream of a container.

use super::source::Source;
use lzwcore_codec::{Codec, Decoder, Format, Options, Reader, Status};
use std::borrow::Cow;
use std::io::{self, BufReader, Read};

/// One frame, strip, tile, PDF stream or inline image.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stream<'a> {
    /// Where the stream is in the file, such as `page 1 strip 3`.
    pub label: String,
    /// The stream's dialect.
    pub format: Format,
    /// GIF's minimum code size, and 8 elsewhere.
    pub literal_bits: u8,
    /// PDF's `EarlyChange`, and `None` elsewhere.
    pub early_change: Option<bool>,
    /// The size that the container declares for its output, if it declares one.
    pub size: Option<u64>,
    /// The `Predictor` that the container declares, unless that is none.
    #[doc(hidden)]
    pub predictor: Option<u64>,
    pub(super) stored: Stored<'a>,
    /// TIFF's `FillOrder` 2.
    pub(super) is_mirrored: bool,
    /// A tile that a sparse TIFF leaves out on purpose.
    pub(super) is_sparse: bool,
}

#[derive(Clone, Debug)]
pub enum Stored<'a> {
    /// Joined from blocks, or taken out of a filter.
    Bytes(Cow<'a, [u8]>),
    InFile(Source<'a>),
}

/// How far a stream's codes go.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub consumed: usize,
    pub produced: u64,
    pub has_end_code: bool,
}

impl<'a> Stream<'a> {
    pub(super) fn new(label: String, format: Format, stored: impl Into<Cow<'a, [u8]>>) -> Self {
        Stream {
            label,
            format,
            literal_bits: 8,
            early_change: None,
            size: None,
            predictor: None,
            stored: Stored::Bytes(stored.into()),
            is_mirrored: false,
            is_sparse: false,
        }
    }

    fn source(&self) -> Source<'_> {
        match &self.stored {
            Stored::Bytes(bytes) => Source::Memory(bytes),
            Stored::InFile(source) => *source,
        }
    }

    #[doc(hidden)]
    pub fn stored_size(&self) -> u64 {
        self.source().len()
    }

    /// The bare code stream.
    pub fn codes(&self) -> Cow<'_, [u8]> {
        let mut codes = self.source().load();
        if self.is_mirrored {
            mirror(codes.to_mut());
        }
        codes
    }

    fn code_reader(&self, capacity: u64) -> BufReader<InBitOrder<'_>> {
        let stored = InBitOrder { source: self.source(), is_mirrored: self.is_mirrored };
        BufReader::with_capacity(self.stored_size().min(capacity) as usize, stored)
    }

    fn decoder(&self) -> Result<Decoder, lzwcore_codec::Error> {
        let literal_bits = (self.format == Format::Gif).then_some(self.literal_bits);
        let early_change = self.early_change;
        Decoder::new(&Options { literal_bits, early_change, ..Options::new(self.format) })
    }

    /// The stream's LZW output, before any predictor or de-interlacing, cut to the declared size.
    ///
    /// Reading fails if the codes run out before that size, with no end code.
    pub fn reader(&self) -> Result<impl Read + '_, lzwcore_codec::Error> {
        let codes = Reader::new(self.code_reader(1 << 16), self.decoder()?);
        Ok(Output { stream: self, codes, produced: 0 })
    }

    /// Decodes until the codes, the declared size or `most` bytes of output are at an end.
    pub(super) fn extent(&self, most: u64) -> Extent {
        // The end code follows the last byte, so the decoder gets room for one more.
        let most = most.min(self.size.map_or(u64::MAX, |size| size.saturating_add(1)));
        let mut extent = Extent::default();
        let mut scratch = [0; 8192];
        let Ok(mut decoder) = self.decoder() else { return extent };
        let mut codes = self.code_reader(4096);
        let mut buffer = [0; 512];
        while let Ok(size @ 1..) = codes.read(&mut buffer) {
            let mut rest = &buffer[..size];
            loop {
                let room = (most - extent.produced).min(scratch.len() as u64) as usize;
                let Ok(progress) = decoder.process(rest, &mut scratch[..room]) else {
                    // The faulty code has to stay in the stream, for its reader to report.
                    return Extent { consumed: extent.consumed + rest.len(), ..extent };
                };
                rest = &rest[progress.consumed..];
                extent.consumed += progress.consumed;
                extent.produced += progress.produced as u64;
                match progress.status {
                    Status::Done => return Extent { has_end_code: true, ..extent },
                    _ if extent.produced == most => return extent,
                    Status::NeedsInput => break,
                    Status::NeedsOutput => {}
                }
            }
        }
        extent
    }

    /// Judges an output of `produced` bytes. Less than the declared size is a warning if the
    /// stream's writer ended it there, and otherwise a loss.
    #[doc(hidden)]
    pub fn shortfall(&self, produced: u64) -> Result<Option<String>, String> {
        match self.size.filter(|size| produced < *size) {
            None => Ok(None),
            Some(size) if self.is_sparse || self.extent(u64::MAX).has_end_code => {
                Ok(Some(format!(
                    "{} holds {produced} of the {size} bytes that the file declares",
                    self.label
                )))
            }
            Some(size) => Err(format!("it is cut short, after {produced} of its {size} bytes")),
        }
    }
}

/// Reverses the bits of each byte.
pub fn mirror(bytes: &mut [u8]) {
    bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
}

pub struct InBitOrder<'a> {
    pub source: Source<'a>,
    pub is_mirrored: bool,
}

impl Read for InBitOrder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        if self.is_mirrored {
            mirror(&mut buffer[..count]);
        }
        Ok(count)
    }
}

struct Output<'a, R> {
    stream: &'a Stream<'a>,
    codes: R,
    produced: u64,
}

impl<R: Read> Read for Output<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let due = self.stream.size.unwrap_or(u64::MAX) - self.produced;
        let count = self.codes.by_ref().take(due).read(buffer)?;
        self.produced += count as u64;
        if count == 0 && !buffer.is_empty() {
            let cut = |cause| io::Error::new(io::ErrorKind::InvalidData, cause);
            self.stream.shortfall(self.produced).map_err(cut)?;
        }
        Ok(count)
    }
}
