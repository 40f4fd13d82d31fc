//! The three-way check of one input: model, Verilog and software codec.

use super::expect::{Ending, Expect};
use super::host::{self, BeyondCore};
use super::{Input, Job, Kind, Refusal, Rig, Setup};
use crate::{Decoder, Encoder, Reader, Writer};
use anyhow::{Result, anyhow};
use indicatif::ProgressBar;
use lzwcore_hw::Core;
use lzwcore_sim::{BenchError, Report};
use std::io::{self, Write};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    /// The input is bad, or beyond this core.
    Refused(String),
    /// The core is wrong.
    Failed(String),
}

pub struct Outcome {
    pub verdict: Verdict,
    /// Only for an input that ran to its end.
    pub report: Option<Report>,
    /// The decoder was given plain data, which software compressed first.
    pub was_compressed_first: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Disagreement(String);

fn disagree(text: String) -> anyhow::Error {
    Disagreement(text).into()
}

/// Fails only when the check itself cannot be made.
pub fn verify(rig: &Rig, setup: &Setup, input: &Input, progress: &ProgressBar) -> Result<Outcome> {
    let kind = Kind::of(&input.start()?);
    let was_compressed_first = setup.config.core == Core::Decoder && !kind.is_lzw();
    let result = match setup.config.core {
        Core::Encoder => check_encoder(rig, setup, input, progress),
        Core::Decoder if was_compressed_first => check_round_trip(rig, setup, input, progress),
        Core::Decoder => check_decoder(rig, setup, (input, kind), progress),
    };
    let (verdict, report) = match result {
        Ok(report) => (Verdict::Passed, Some(report)),
        Err(error) if error.is::<Refusal>() || error.is::<BeyondCore>() => {
            (Verdict::Refused(error.to_string()), None)
        }
        Err(error) if is_fault_of_core(&error) => (Verdict::Failed(error.to_string()), None),
        Err(error) => return Err(error),
    };
    Ok(Outcome { verdict, report, was_compressed_first })
}

fn is_fault_of_core(error: &anyhow::Error) -> bool {
    error.is::<Disagreement>()
        || error
            .downcast_ref::<BenchError>()
            .is_some_and(|error| !matches!(error, BenchError::Io(_)))
}

/// The core's output, on its way to both checks.
struct Witnesses<'a> {
    same_bytes: Expect<'a>,
    /// An error once the software decoder has refused the output.
    decodes: io::Result<Writer<Expect<'a>, Decoder>>,
}

impl Write for Witnesses<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Ok(Err(error)) = self.decodes.as_mut().map(|decoder| decoder.write_all(bytes)) {
            self.decodes = Err(error);
        }
        self.same_bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn check_encoder(
    rig: &Rig,
    setup: &Setup,
    input: &Input,
    progress: &ProgressBar,
) -> Result<Report> {
    let software =
        || -> Result<_> { Ok(Reader::new(input.open()?, Encoder::new(&setup.software)?)) };
    let mut witnesses = Witnesses {
        same_bytes: Expect::new(software()?),
        decodes: Ok(Writer::new(Expect::new(input.open()?), Decoder::new(&setup.software)?)),
    };
    let report = match host::encode(rig, setup, input, progress, &mut witnesses) {
        Err(error) if error.is::<Refusal>() => {
            return Err(match io::copy(&mut software()?, &mut io::sink()) {
                Ok(_) => disagree(format!("the software accepts what the core refuses: {error}")),
                Err(cause) => Refusal(cause.to_string()).into(),
            });
        }
        result => result?,
    };
    let decoded = witnesses.decodes.and_then(Writer::finish).map_err(|error| error.to_string());
    let ending = decoded.and_then(Expect::finish);
    complete(
        ending.map_err(|cause| {
            disagree(format!("the output does not decode to the input: {cause}"))
        })?,
    )?;
    if report.dropped_entries == 0 {
        let ending = witnesses.same_bytes.finish();
        complete(ending.map_err(|cause| {
            disagree(format!("the output is not the software encoder's: {cause}"))
        })?)?;
    }
    Ok(report)
}

fn complete(ending: Ending) -> Result<()> {
    match ending {
        Ending::Complete => Ok(()),
        Ending::Failed(error) if error.kind() == io::ErrorKind::InvalidData => {
            Err(disagree(format!("the core accepts what the software refuses: {error}")))
        }
        Ending::Failed(error) => Err(anyhow!(error)),
    }
}

fn check_round_trip(
    rig: &Rig,
    setup: &Setup,
    plain: &Input,
    progress: &ProgressBar,
) -> Result<Report> {
    let encoder = Reader::new(plain.open()?, Encoder::new(&setup.software)?);
    let stream = Input::spool(plain.name.clone(), encoder).map_err(|error| match error.kind() {
        io::ErrorKind::InvalidData => Refusal(error.to_string()).into(),
        _ => anyhow!(error),
    })?;
    progress.inc(plain.size.saturating_sub(stream.size));
    let mut storage = Vec::new();
    let job = Job::new(&stream, Kind::Unknown, setup, &mut storage)?;
    compare_decoding(rig, &job, Expect::new(plain.open()?), progress)
}

fn check_decoder(
    rig: &Rig,
    setup: &Setup,
    (input, kind): (&Input, Kind),
    progress: &ProgressBar,
) -> Result<Report> {
    let mut storage = Vec::new();
    let job = Job::new(input, kind, setup, &mut storage)?;
    compare_decoding(rig, &job, Expect::in_pieces(job.software_readers()), progress)
}

fn compare_decoding(
    rig: &Rig,
    job: &Job,
    mut expected: Expect,
    progress: &ProgressBar,
) -> Result<Report> {
    let result = match host::decode(rig, job, progress, &mut expected) {
        Err(error) if !error.is::<Refusal>() => return Err(error),
        result => result,
    };
    let ending = expected
        .finish()
        .map_err(|cause| disagree(format!("the output is not the software's: {cause}")))?;
    match (result, ending) {
        (Ok(report), ending) => complete(ending).map(|()| report),
        (Err(error), Ending::Complete) => {
            Err(disagree(format!("the software accepts what the core refuses: {error}")))
        }
        (Err(error), Ending::Failed(_)) => Err(error),
    }
}
