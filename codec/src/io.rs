//! `Read` and `Write` adapters, and the one-call helpers.

use super::decode::Decoder;
use super::encode::Encoder;
use super::error::Error;
use super::options::Options;
use super::{Codec, Progress, Status};
use std::io::{self, BufRead, Read, Write};

/// Compresses `data` into one complete stream.
pub fn compress(data: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    const MOST_GROWTH: usize = 256 * 1024;
    let mut codec = Encoder::new(options)?;
    let mut input = data;
    let expected = data.len() / 2;
    let mut output = Vec::with_capacity(expected.min(1 << 26) + 64);
    let mut length = 0;
    loop {
        if length == output.len() {
            // Growing in small steps keeps the zeroing in the cache.
            output.resize(length + (expected.max(length) + 64).min(MOST_GROWTH), 0);
        }
        let progress = advance(&mut codec, input, &mut output[length..])?;
        input = &input[progress.consumed..];
        length += progress.produced;
        if progress.status == Status::Done {
            output.truncate(length);
            return Ok(output);
        }
    }
}

/// Decompresses one complete stream. Set [`Options::max_output`] if it is not trusted.
pub fn decompress(stream: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    Decoder::new(options)?.decode_whole(stream, &mut output)?;
    Ok(output)
}

/// One call to `codec`, where empty input means that it is over.
fn advance(codec: &mut impl Codec, input: &[u8], output: &mut [u8]) -> Result<Progress, Error> {
    if input.is_empty() { codec.finish(output) } else { codec.process(input, output) }
}

/// Reads from `R` through a codec. A codec's [`Error`] is inside an `InvalidData` error.
///
/// ```
/// # use lzwcore_codec as lzwcore;
/// use lzwcore::{Decoder, Format, Options, Reader};
/// use std::io::Read;
///
/// let file: &[u8] = &[0x1f, 0x9d, 0x90, 0x61, 0x00];
/// let mut text = String::new();
/// Reader::new(file, Decoder::new(&Options::new(Format::Z))?).read_to_string(&mut text)?;
/// assert_eq!(text, "a");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Reader<R, C> {
    inner: R,
    codec: C,
    is_done: bool,
}

impl<R: BufRead, C: Codec> Reader<R, C> {
    /// Wraps `inner`.
    pub fn new(inner: R, codec: C) -> Self {
        Reader { inner, codec, is_done: false }
    }

    /// The wrapped reader, just after the last byte that the codec used.
    pub fn into_inner(self) -> R {
        self.inner
    }
}

impl<R: BufRead, C: Codec> Read for Reader<R, C> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        if self.is_done {
            return Ok(0);
        }
        let progress = pull(&mut self.codec, &mut self.inner, output)?;
        self.is_done = progress.status == Status::Done;
        Ok(progress.produced)
    }
}

/// Feeds `codec` until it gives output, is done, or has no room.
pub(super) fn pull(
    codec: &mut impl Codec,
    input: &mut impl BufRead,
    output: &mut [u8],
) -> io::Result<Progress> {
    let mut progress = Progress { consumed: 0, produced: 0, status: Status::NeedsOutput };
    while progress.produced == 0 && progress.status != Status::Done && !output.is_empty() {
        // What the codec already holds comes first, since asking for more input may block.
        progress = codec.process(&[], output)?;
        if progress.produced == 0 && progress.status == Status::NeedsInput {
            progress = advance(codec, input.fill_buf()?, output)?;
            input.consume(progress.consumed);
        }
    }
    Ok(progress)
}

/// Writes to `W` through a codec. The stream is complete only after [`Writer::finish`].
///
/// ```
/// # use lzwcore_codec as lzwcore;
/// use lzwcore::{Encoder, Format, Options, Writer};
/// use std::io::Write;
///
/// let mut writer = Writer::new(Vec::new(), Encoder::new(&Options::new(Format::Tiff))?);
/// writer.write_all(b"a")?;
/// assert_eq!(writer.finish()?, [0x80, 0x18, 0x60, 0x20]);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Writer<W, C> {
    inner: W,
    codec: C,
    buffer: Vec<u8>,
    /// The part of `buffer` that `inner` has yet to take.
    unsent: std::ops::Range<usize>,
}

impl<W: Write, C: Codec> Writer<W, C> {
    /// Wraps `inner`.
    pub fn new(inner: W, codec: C) -> Self {
        Writer { inner, codec, buffer: vec![0; 32 * 1024], unsent: 0..0 }
    }

    /// Ends the stream, flushes the wrapped writer and returns it.
    pub fn finish(mut self) -> io::Result<W> {
        while self.call(|codec, buffer| codec.finish(buffer))?.status != Status::Done {}
        self.flush()?;
        Ok(self.inner)
    }

    fn send(&mut self) -> io::Result<()> {
        while !self.unsent.is_empty() {
            match self.inner.write(&self.buffer[self.unsent.clone()]) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(count) => self.unsent.start += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Sends first, so that a failed write has consumed nothing and can be tried again.
    fn call(
        &mut self,
        step: impl FnOnce(&mut C, &mut [u8]) -> Result<Progress, Error>,
    ) -> io::Result<Progress> {
        self.send()?;
        let progress = step(&mut self.codec, &mut self.buffer)?;
        self.unsent = 0..progress.produced;
        Ok(progress)
    }
}

impl<W: Write, C: Codec> Write for Writer<W, C> {
    /// Bytes after a stream's end code are accepted and ignored.
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        loop {
            let progress = self.call(|codec, buffer| codec.process(input, buffer))?;
            match progress.status {
                Status::Done if progress.consumed == 0 => return Ok(input.len()),
                Status::NeedsOutput if progress.consumed == 0 => {}
                _ => return Ok(progress.consumed),
            }
        }
    }

    /// Passes on every whole byte so far. An encoder still holds its current phrase.
    fn flush(&mut self) -> io::Result<()> {
        while self.call(|codec, buffer| codec.process(&[], buffer))?.status == Status::NeedsOutput {
        }
        self.send()?;
        self.inner.flush()
    }
}
