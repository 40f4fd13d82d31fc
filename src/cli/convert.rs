//! Compresses or decompresses one open stream.

use super::output::note;
use crate::container::source::{SeekableFile, Source};
use crate::container::{self, Stream};
use crate::{Codec, Decoder, Encoder, Error, Format, Options, Reader};
use anyhow::{Context, Result, anyhow, bail};
use lzwcore_codec::bare::BareStreams;
use lzwcore_codec::encode::threads;
use lzwcore_files::identified::{Identified, holds_lzw, read_container};
use lzwcore_files::kind::Kind;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};

const BUFFER_SIZE: usize = 128 * 1024;
const NOT_COMPRESSED: &str = "not in compressed format; a bare code stream needs --format";

#[derive(Clone, Default)]
pub struct Converted {
    pub read: u64,
    pub written: u64,
    /// The parts of the input that the output lacks.
    pub losses: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

pub struct Converter {
    pub options: Options,
    pub verbosity: Verbosity,
    buffer: Vec<u8>,
}

impl Converter {
    pub fn new(options: Options, verbosity: Verbosity) -> Converter {
        Converter { options, verbosity, buffer: vec![0; BUFFER_SIZE] }
    }

    /// The bytes copied, and how reading ended. Only a failure to write is the outer error.
    fn copy(
        &mut self,
        mut reader: impl Read,
        output: &mut dyn Write,
    ) -> io::Result<(u64, io::Result<()>)> {
        let mut total = 0;
        loop {
            match reader.read(&mut self.buffer) {
                Ok(0) => return Ok((total, Ok(()))),
                Ok(count) => {
                    output.write_all(&self.buffer[..count])?;
                    total += count as u64;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Ok((total, Err(error))),
            }
        }
    }

    fn pump(
        &mut self,
        input: impl Read,
        codec: impl Codec,
        output: &mut dyn Write,
    ) -> Result<Converted> {
        let mut counted = input.take(u64::MAX);
        let mut reader = Reader::new(BufReader::with_capacity(BUFFER_SIZE, &mut counted), codec);
        let (written, ending) = self.copy(&mut reader, output)?;
        ending?;
        let rest = reader.into_inner();
        let read = u64::MAX - rest.get_ref().limit() - rest.buffer().len() as u64;
        Ok(Converted { read, written, losses: Vec::new() })
    }

    /// As `copy`, within `--size` and `--max-output`, of which `written` bytes are used up.
    fn copy_limited(
        &mut self,
        mut reader: impl Read,
        written: u64,
        output: &mut dyn Write,
    ) -> Result<(u64, io::Result<()>)> {
        let Options { size, max_output, .. } = self.options;
        let limit = max_output.unwrap_or(u64::MAX);
        let due = limit.min(size.unwrap_or(u64::MAX)) - written;
        let (produced, ending) = self.copy(reader.by_ref().take(due), output)?;
        if written + produced < limit || size == Some(limit) || ending.is_err() {
            return Ok((produced, ending));
        }
        match reader.read(&mut [0]) {
            Ok(1..) => bail!(Error::OutputLimit { limit }),
            rest => Ok((produced, rest.map(drop))),
        }
    }

    fn bare_streams(&mut self, input: impl Read, output: &mut dyn Write) -> Result<Converted> {
        let input = BufReader::with_capacity(BUFFER_SIZE, input);
        let mut streams = BareStreams::new(input, &self.options, drop)?;
        let (written, ending) = self.copy_limited(&mut streams, 0, output)?;
        ending?;
        if let Some(size) = self.options.size.filter(|size| written < *size) {
            bail!(Error::OutputShort { produced: written, size });
        }
        let loss = streams.loss.take().filter(|_| self.options.size.is_none());
        Ok(Converted { read: streams.offset(), written, losses: loss.into_iter().collect() })
    }

    pub fn compress(
        &mut self,
        input: impl Read,
        output: &mut dyn Write,
        threads: usize,
    ) -> Result<Converted> {
        if threads == 1 {
            return self.pump(input, Encoder::new(&self.options)?, output);
        }
        let (read, written) =
            threads::compress(&self.options, threads, BufReader::new(input), output)?;
        Ok(Converted { read, written, losses: Vec::new() })
    }

    pub fn decompress(&mut self, file: File, output: &mut dyn Write) -> Result<Converted> {
        let is_seekable = file.metadata()?.is_file() && (&file).stream_position()? == 0;
        let input = if self.options.format == Format::Z {
            Identified::new(&file)?
        } else {
            Identified::without_waiting(&file)?
        };
        let detected = |format: Format| Options {
            max_output: self.options.max_output,
            size: self.options.size,
            ..Options::new(format)
        };
        let options = match input.kind {
            Kind::Tiff => {
                let file = SeekableFile::new(if is_seekable {
                    file
                } else {
                    spooled(input.into_reader())?
                })?;
                let converted = self.extract(file.source(), output);
                file.check()?;
                return converted;
            }
            Kind::Gif | Kind::Pdf | Kind::LatePdf => {
                let is_certain = input.kind != Kind::LatePdf;
                let file = read_container(input.into_reader())?;
                return self.extract(Source::Memory(&file), output).map_err(|error| {
                    match error.downcast_ref() {
                        Some(container::Error::Malformed { .. })
                            if !is_certain && !holds_lzw(&file) =>
                        {
                            anyhow!(NOT_COMPRESSED)
                        }
                        _ => error,
                    }
                });
            }
            Kind::Z => detected(Format::Z),
            Kind::Framed => detected(Format::Multilevel),
            _ if self.options.format.has_end_code() => {
                return self.bare_streams(input.into_reader(), output);
            }
            _ if self.options.format != Format::Z => self.options,
            Kind::Foreign(name) => bail!("a {name} file, not LZW"),
            // compress(1) takes an empty file for an empty stream.
            Kind::Unknown if input.start.is_empty() => return Ok(Converted::default()),
            Kind::Pnm | Kind::Unknown => bail!(NOT_COMPRESSED),
        };
        self.pump(input.into_reader(), Decoder::new(&options)?, output)
    }

    fn extract(&mut self, file: Source, output: &mut dyn Write) -> Result<Converted> {
        let mut all = Converted::default();
        // Many streams are tiny.
        let mut output = io::BufWriter::new(output);
        let mut ending = Ok(());
        let mut predictor = None;
        let limit = self.options.size.into_iter().chain(self.options.max_output).min();
        let losses = container::visit(file, limit, &mut |stream| {
            predictor = predictor.or(stream.predictor);
            ending = self.extract_stream(&stream, &mut all, &mut output);
            ending.is_ok() && Some(all.written) != self.options.size
        })?;
        output.flush()?;
        ending?;
        if let Some(predictor) = predictor {
            note(format_args!("lzwcore: warning: {}", container::predictor_warning(predictor)));
        }
        all.losses.extend(losses);
        match self.options.size {
            Some(size) if all.written < size => {
                all.losses.push(Error::OutputShort { produced: all.written, size }.to_string())
            }
            _ => {}
        }
        Ok(all)
    }

    fn extract_stream(
        &mut self,
        stream: &Stream,
        all: &mut Converted,
        output: &mut dyn Write,
    ) -> Result<()> {
        let label = &stream.label;
        let (produced, ending) = self.copy_limited(stream.reader()?, all.written, output)?;
        all.read += stream.stored_size();
        all.written += produced;
        if Some(all.written) == self.options.size {
            return Ok(());
        }
        if self.verbosity == Verbosity::Verbose {
            let format = stream.format.name();
            note(format_args!("{label}: {format}, {} -> {produced} bytes", stream.stored_size()));
        }
        match ending.map(|()| stream.shortfall(produced)) {
            Err(error) => all.losses.push(format!("{label}: {error}")),
            Ok(Ok(Some(warning))) if self.verbosity > Verbosity::Quiet => {
                note(format_args!("lzwcore: warning: {warning}"))
            }
            Ok(_) => {}
        }
        Ok(())
    }
}

/// A temporary file with all that a pipe gives, so that it can be read by position.
pub fn spooled(mut pipe: impl Read) -> Result<File> {
    let mut copy = || -> io::Result<File> {
        let mut file = tempfile::tempfile()?;
        io::copy(&mut pipe, &mut file)?;
        Ok(file)
    };
    copy().context("cannot keep the input in a temporary file")
}
