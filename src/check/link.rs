//! Runs records through a link.

use super::harness::Harness;
use super::offer::Offer;
use super::setup::Setup;
use super::verdict::RunError;
use crate::options::records::{Cutter, geometry_of};
use lzwcore_hw::Fault;
use lzwcore_sim::{BenchError, Job, Report, Sink};
use std::io::{self, BufRead, Cursor, Write};

/// Takes the bytes of all packets as one stream.
pub struct Wire<'a>(pub &'a mut dyn Write);

impl Sink for Wire<'_> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    fn end(&mut self, _: Option<Fault>) -> io::Result<()> {
        Ok(())
    }
}

pub fn send(
    harness: &Harness,
    setup: &Setup,
    records: impl Iterator<Item = (Vec<u8>, Job)>,
    wire: &mut dyn Write,
) -> Result<Report, RunError> {
    let mut packets = records.map(|(bytes, job)| Offer::new(Cursor::new(bytes), job));
    harness.run(&setup.design(), &setup.config, &mut packets, &mut Wire(wire))
}

/// Cuts `input` as `lzwcore send` does, and writes the link's wire.
pub fn run(
    harness: &Harness,
    setup: &Setup,
    mut input: impl BufRead,
    progress: &dyn Fn(u64),
    wire: &mut dyn Write,
) -> Result<Report, RunError> {
    let job = Job { resumes: true, ..geometry_of(setup.picture.pixel).into() };
    let mut cutter = Cutter::new(harness.conditions.at_lines, harness.conditions.record_bytes);
    let mut next = || -> io::Result<Option<Vec<u8>>> {
        loop {
            let mut rest = input.fill_buf()?;
            let length = rest.len();
            let record = cutter.cut(&mut rest);
            let taken = length - rest.len();
            input.consume(taken);
            progress(taken as u64);
            if record.is_some() || length == 0 {
                return Ok(record
                    .or(Some(std::mem::take(&mut cutter.open)))
                    .filter(|it| !it.is_empty()));
            }
        }
    };
    let mut failure = None;
    let records = std::iter::from_fn(|| next().map_err(|error| failure = Some(error)).ok()?);
    let report = send(harness, setup, records.fuse().map(|record| (record, job)), wire)?;
    failure.map_or(Ok(report), |error| Err(BenchError::Io(error).into()))
}
