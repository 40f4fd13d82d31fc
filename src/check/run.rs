//! The host's share of the work: frames, declared sizes, and turning faults into messages.

use super::job::Part;
use super::{Input, Job, Refusal, Rig, Setup};
use crate::Corruption;
use crate::frame::{Header, Trailer};
use anyhow::Result;
use indicatif::ProgressBar;
use lzwcore_hw::Fault;
use lzwcore_sim::{Report, Sink};
use std::io::{self, BufRead, Write};

/// Passes packets on, each cut to its declared size, up to the first that fails.
struct Collector<'a> {
    output: &'a mut dyn Write,
    /// The declared size of each packet, if it has one.
    sizes: Vec<Option<u64>>,
    index: usize,
    produced: u64,
    total: u64,
    trailer: Trailer,
    fault: Option<Fault>,
}

impl<'a> Collector<'a> {
    fn new(output: &'a mut dyn Write, sizes: Vec<Option<u64>>) -> Self {
        Collector {
            output,
            sizes,
            index: 0,
            produced: 0,
            total: 0,
            trailer: Trailer::default(),
            fault: None,
        }
    }

    fn room(&self) -> u64 {
        self.sizes.get(self.index).copied().flatten().unwrap_or(u64::MAX) - self.produced
    }
}

impl Sink for Collector<'_> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.fault.is_some() {
            return Ok(());
        }
        let kept = &bytes[..self.room().min(bytes.len() as u64) as usize];
        self.produced += kept.len() as u64;
        self.total += kept.len() as u64;
        self.trailer.update(kept);
        self.output.write_all(kept)
    }

    fn end(&mut self, fault: Option<Fault>) -> io::Result<()> {
        // What follows the declared size is no part of the image, so it cannot be wrong.
        self.fault = self.fault.or(fault.filter(|_| self.room() > 0));
        if self.fault.is_none() {
            (self.index, self.produced) = (self.index + 1, 0);
        }
        Ok(())
    }
}

fn fault_text(fault: Fault) -> String {
    format!("{} (error_code {})", fault.meaning(), fault as u8)
}

/// Writes the file that `compress` would. The report's `output_bytes` includes any frame.
pub fn encode(
    rig: &Rig,
    setup: &Setup,
    input: &Input,
    progress: &ProgressBar,
    output: &mut dyn Write,
) -> Result<Report> {
    let header = Header::new(setup.software.format, setup.config.max_bits as u8);
    if let Some(header) = header {
        output.write_all(&header.to_bytes())?;
    }
    let mut collector = Collector::new(output, Vec::new());
    let bytes: Box<dyn BufRead> = Box::new(progress.wrap_read(input.open()?));
    let mut report =
        rig.run(&setup.config, [Ok((bytes, setup.literal_bits))].into_iter(), &mut collector)?;
    if let Some(fault) = collector.fault {
        return Err(Refusal(format!(
            "{}: --literal-bits is {}",
            fault_text(fault),
            setup.literal_bits
        ))
        .into());
    }
    if header.is_some() {
        output.write_all(&trailer_of(input)?.to_bytes())?;
        report.output_bytes += (Header::SIZE + Trailer::SIZE) as u64;
    }
    Ok(report)
}

fn trailer_of(input: &Input) -> io::Result<Trailer> {
    let (mut trailer, mut reader) = (Trailer::default(), input.open()?);
    while let piece @ [_, ..] = reader.fill_buf()? {
        trailer.update(piece);
        let length = piece.len();
        reader.consume(length);
    }
    Ok(trailer)
}

/// Writes the file that `decompress` would. The report's sizes are the host's, not the ports'.
pub fn decode(
    rig: &Rig,
    job: &Job,
    progress: &ProgressBar,
    output: &mut dyn Write,
) -> Result<Report> {
    let mut collector =
        Collector::new(output, job.parts.iter().map(|part| part.stream.as_ref()?.size).collect());
    let mut total = Report::default();
    for parts in job.parts.chunk_by(|first, second| first.config == second.config) {
        let packets = parts.iter().map(|part| {
            let (bytes, literal_bits) = job.packet(part)?;
            Ok((Box::new(progress.wrap_read(bytes)) as Box<dyn BufRead>, literal_bits))
        });
        total += rig.run(&parts[0].config, packets, &mut collector)?;
        if let Some(fault) = collector.fault {
            return Err(refusal(job, &job.parts[collector.index], Some(fault)));
        }
    }
    if job.header.is_some() {
        if job.stored_trailer()? != collector.trailer.to_bytes() {
            return Err(refusal(job, &job.parts[0], None));
        }
        total.input_bytes = job.input.size;
    }
    Ok(Report { output_bytes: collector.total, ..total })
}

/// The file is sound as far as anyone knows, but this core cannot read it.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BeyondCore(String);

fn refusal(job: &Job, part: &Part, fault: Option<Fault>) -> anyhow::Error {
    let cause = fault.map_or(Corruption::Trailer.to_string(), fault_text);
    let wider = job.stated_bits.filter(|bits| usize::from(*bits) > part.config.max_bits);
    match (&part.stream, wider) {
        (Some(stream), _) if fault == Some(Fault::LiteralBits) => {
            let (label, bits) = (&stream.label, stream.literal_bits);
            BeyondCore(format!(
                "{label}: {cause}: it is {bits}, which only `lzwcore decompress` reads"
            ))
            .into()
        }
        (Some(stream), _) => Refusal(format!("{}: {cause}", stream.label)).into(),
        (None, Some(bits @ ..=16)) => BeyondCore(format!("{cause}: use --max-bits {bits}")).into(),
        (None, Some(bits)) if job.header.is_some() => {
            BeyondCore(format!("{cause}: the file has --max-bits {bits}, and the cores stop at 16"))
                .into()
        }
        (None, _) => Refusal(cause).into(),
    }
}
