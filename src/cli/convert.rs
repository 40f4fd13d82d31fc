//! Compresses or decompresses one open stream.

use super::output::note;
use crate::check::{Kind, declared_size_warning, read_container};
use crate::{Codec, Decoder, Encoder, Error, Format, Options, Reader, container};
use anyhow::{Context, Result, bail};
use std::io::{self, BufReader, Read, Write};

const BUFFER_SIZE: usize = 128 * 1024;

#[derive(Clone, Copy, Default)]
pub struct Sizes {
    pub read: u64,
    pub written: u64,
}

fn copy(mut reader: impl Read, output: &mut dyn Write, buffer: &mut [u8]) -> io::Result<u64> {
    let mut total = 0;
    loop {
        match reader.read(buffer) {
            Ok(0) => return Ok(total),
            Ok(count) => {
                output.write_all(&buffer[..count])?;
                total += count as u64;
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

fn pump(input: impl Read, codec: impl Codec, output: &mut dyn Write) -> Result<Sizes> {
    let mut counted = input.take(u64::MAX);
    let reader = Reader::new(BufReader::with_capacity(BUFFER_SIZE, &mut counted), codec);
    let written = copy(reader, output, &mut vec![0; BUFFER_SIZE])?;
    Ok(Sizes { read: u64::MAX - counted.limit(), written })
}

pub fn compress(input: impl Read, options: &Options, output: &mut dyn Write) -> Result<Sizes> {
    pump(input, Encoder::new(options)?, output)
}

/// Compressed input whose kind is known.
pub struct Identified<R> {
    pub kind: Kind,
    start: Vec<u8>,
    rest: R,
}

impl<R: Read> Identified<R> {
    pub fn new(mut input: R) -> io::Result<Self> {
        let start = Kind::read_start(&mut input)?;
        Ok(Identified { kind: Kind::of(&start), start, rest: input })
    }

    pub fn decompress(
        self,
        options: &Options,
        is_verbose: bool,
        output: &mut dyn Write,
    ) -> Result<Sizes> {
        let detected =
            |format: Format| Options { max_output: options.max_output, ..Options::new(format) };
        let input = self.start.as_slice().chain(self.rest);
        let options = match self.kind {
            Kind::Container => {
                return extract(&read_container(input)?, options.max_output, is_verbose, output);
            }
            Kind::Z => detected(Format::Z),
            Kind::Framed => detected(Format::Multilevel),
            _ if options.format != Format::Z => *options,
            Kind::Foreign(name) => bail!("a {name} file, not LZW"),
            // compress(1) takes an empty file for an empty stream.
            Kind::Unknown if self.start.is_empty() => return Ok(Sizes::default()),
            Kind::Unknown => bail!("not in compressed format; a bare code stream needs --format"),
        };
        pump(input, Decoder::new(&options)?, output)
    }
}

fn extract(
    file: &[u8],
    max_output: Option<u64>,
    is_verbose: bool,
    output: &mut dyn Write,
) -> Result<Sizes> {
    let (limit, mut written, mut buffer) =
        (max_output.unwrap_or(u64::MAX), 0, vec![0; BUFFER_SIZE]);
    let mut read = 0;
    for stream in container::streams(file)? {
        let size = stream.codes().len();
        read += size as u64;
        let mut reader = stream.reader()?;
        let label = || stream.label.clone();
        let produced =
            copy(reader.by_ref().take(limit - written), output, &mut buffer).with_context(label)?;
        written += produced;
        if written == limit && reader.read(&mut [0]).with_context(label)? > 0 {
            return Err(Error::OutputLimit { limit }.into());
        }
        if is_verbose {
            note(format_args!(
                "{}: {}, {} -> {produced} bytes",
                stream.label,
                stream.format.name(),
                size
            ));
        }
        if let Some(warning) = declared_size_warning(&stream, produced) {
            note(format_args!("lzwcore: warning: {warning}"));
        }
    }
    Ok(Sizes { read, written })
}
