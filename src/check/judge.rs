//! The one judge: what the software codec says of the packets at a core's ports.

use super::expectation::Expectation;
use super::tee::Tee;
use lzwcore_hw::{Config, Fault};
use lzwcore_sim::{Job, Packet, Rejection, Sink};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead};

/// Judges the packets of one engine, which it is shown on their way in and on their way out.
pub struct Judge<'a> {
    engine: Config,
    /// The design is a user's own. Its streams are read strictly, and its first fault stops the run.
    is_strict: bool,
    open: RefCell<VecDeque<io::Result<Expectation<'a>>>>,
    findings: RefCell<Findings>,
}

#[derive(Default)]
struct Findings {
    packets: u64,
    software_bytes: u64,
    first_error: Option<String>,
    /// The first of an encoder's packets that is valid, but not the software encoder's.
    first_difference: Option<String>,
}

impl<'a> Judge<'a> {
    pub fn new(engine: &Config, is_strict: bool) -> Judge<'a> {
        Judge { engine: *engine, is_strict, open: RefCell::default(), findings: RefCell::default() }
    }

    /// Expects the output of `input`, and gives `input` back for the core to read.
    pub fn watch(&self, input: impl BufRead + 'a, job: Job) -> Box<dyn BufRead + 'a> {
        let input = Tee::new(input);
        self.open.borrow_mut().push_back(Expectation::new(
            &self.engine,
            job,
            input.clone(),
            self.is_strict,
        ));
        Box::new(input)
    }

    /// The size of all that the software has made of the packets, if the design is a user's own.
    pub fn software_bytes(&self) -> u64 {
        self.findings.borrow().software_bytes
    }

    /// What the output of a design that hangs has come to.
    pub fn of_open_packet(&self) -> Option<String> {
        let cause = match self.open.borrow_mut().pop_front()?.ok()?.finish(None) {
            Ok(_) => "all of its data has come, but no beat had m_axis_tlast".into(),
            Err(cause) => cause,
        };
        Some(format!("packet {}: {cause}", self.findings.borrow().packets + 1))
    }

    fn reject(&self, packet: u64, cause: &str) -> io::Error {
        io::Error::other(Rejection(format!("packet {packet}: {cause}")))
    }

    /// An encoder's bytes must be the software's only if it `is_exact`, having dropped no entry.
    pub fn verdict(&self, is_exact: bool) -> Result<(), String> {
        let Findings { first_error, first_difference, .. } = self.findings.take();
        first_error.or(first_difference.filter(|_| is_exact)).map_or(Ok(()), Err)
    }
}

impl Sink for &Judge<'_> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Some(Ok(expectation)) = self.open.borrow_mut().front_mut()
            && let Err(cause) = expectation.compare(bytes)
            && self.is_strict
        {
            return Err(self.reject(self.findings.borrow().packets + 1, &cause));
        }
        Ok(())
    }

    fn end(&mut self, fault: Option<Fault>) -> io::Result<()> {
        let Some(expectation) = self.open.borrow_mut().pop_front() else { return Ok(()) };
        let Findings { packets, software_bytes, first_error, first_difference } =
            &mut *self.findings.borrow_mut();
        *packets += 1;
        let mut expectation = expectation?;
        let finding = expectation.finish(fault);
        if self.is_strict {
            *software_bytes += expectation.software_bytes();
            return finding.map(drop).map_err(|cause| self.reject(*packets, &cause));
        }
        let (first, cause) = match finding {
            Ok(None) => return Ok(()),
            Ok(Some(cause)) => {
                (first_difference, format!("the output is not the software encoder's: {cause}"))
            }
            Err(cause) => (first_error, cause),
        };
        first.get_or_insert(format!("packet {packets}: {cause}"));
        Ok(())
    }
}

/// Judges packets that are in memory: each one's input, job and output.
pub fn judge<'a>(
    engine: &Config,
    packets: impl IntoIterator<Item = (&'a [u8], Job, &'a Packet)>,
    is_exact: bool,
) -> Result<(), String> {
    let mut judge = &Judge::new(engine, false);
    for (input, job, output) in packets {
        judge.watch(input, job);
        let shown = judge.bytes(&output.bytes).and_then(|()| judge.end(output.fault));
        shown.map_err(|error| error.to_string())?;
    }
    judge.verdict(is_exact)
}
