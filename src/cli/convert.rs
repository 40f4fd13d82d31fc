//! Compresses or decompresses one open stream.

use super::output::note;
use crate::check::{Identified, Kind, holds_lzw, read_container};
use crate::codec::encode::threads;
use crate::{Codec, Decoder, Encoder, Error, Format, Options, Reader, container};
use anyhow::{Result, anyhow, bail};
use std::io::{self, BufReader, Read, Write};

const BUFFER_SIZE: usize = 128 * 1024;
const NOT_COMPRESSED: &str = "not in compressed format; a bare code stream needs --format";

#[derive(Clone, Default)]
pub struct Converted {
    pub read: u64,
    pub written: u64,
    /// What a container has lost. The output is the rest.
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
        let (written, ending) = self.copy(
            Reader::new(BufReader::with_capacity(BUFFER_SIZE, &mut counted), codec),
            output,
        )?;
        ending?;
        Ok(Converted { read: u64::MAX - counted.limit(), written, losses: Vec::new() })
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

    pub fn decompress(&mut self, input: impl Read, output: &mut dyn Write) -> Result<Converted> {
        let input = Identified::new(input)?;
        let detected = |format: Format| Options {
            max_output: self.options.max_output,
            ..Options::new(format)
        };
        let options = match input.kind {
            Kind::Container | Kind::LatePdf => {
                let is_certain = input.kind == Kind::Container;
                let file = read_container(input.into_reader())?;
                return self.extract(&file, output).map_err(|error| match error.downcast_ref() {
                    Some(container::Error::Malformed { .. })
                        if !is_certain && !holds_lzw(&file) =>
                    {
                        anyhow!(NOT_COMPRESSED)
                    }
                    _ => error,
                });
            }
            Kind::Z => detected(Format::Z),
            Kind::Framed => detected(Format::Multilevel),
            _ if self.options.format != Format::Z => self.options,
            Kind::Foreign(name) => bail!("a {name} file, not LZW"),
            // compress(1) takes an empty file for an empty stream.
            Kind::Unknown if input.start.is_empty() => return Ok(Converted::default()),
            Kind::Unknown => bail!(NOT_COMPRESSED),
        };
        self.pump(input.into_reader(), Decoder::new(&options)?, output)
    }

    fn extract(&mut self, file: &[u8], output: &mut dyn Write) -> Result<Converted> {
        let salvage = container::salvage(file, self.options.max_output)?;
        let limit = self.options.max_output.unwrap_or(u64::MAX);
        let mut all = Converted::default();
        // Many streams are tiny.
        let mut output = io::BufWriter::new(output);
        for stream in &salvage.streams {
            let label = &stream.label;
            let size = stream.stored_size();
            let mut reader = stream.reader()?;
            let (produced, mut ending) =
                self.copy(reader.by_ref().take(limit - all.written), &mut output)?;
            all.read = all.read + size as u64;
            all.written = all.written + produced;
            if all.written == limit && ending.is_ok() {
                match reader.read(&mut [0]) {
                    Ok(1..) => {
                        return Err(output
                            .flush()
                            .map_or_else(Into::into, |()| Error::OutputLimit { limit }.into()));
                    }
                    rest => ending = rest.map(drop),
                }
            }
            if self.verbosity == Verbosity::Verbose {
                note(format_args!("{label}: {}, {size} -> {produced} bytes", stream.format.name()));
            }
            match ending.map(|()| stream.shortfall(produced)) {
                Err(error) => all.losses.push(format!("{label}: {error}")),
                Ok(Ok(Some(warning))) if self.verbosity > Verbosity::Quiet => {
                    note(format_args!("lzwcore: warning: {warning}"))
                }
                Ok(_) => {}
            }
        }
        output.flush()?;
        let predictor = salvage.streams.iter().find_map(|stream| stream.predictor);
        if let Some(predictor) = predictor.filter(|_| self.verbosity == Verbosity::Verbose) {
            note(format_args!(
                "lzwcore: note: the file has predictor {predictor}, so this output is differences, not pixels"
            ));
        }
        all.losses.extend(salvage.losses);
        Ok(all)
    }
}
