//! Judges the packets of an engine, or of a user's own design, by the software codec.

use super::Judge;
use super::expectation::{Expectation, Standard};
use crate::check::claims::Claims;
use crate::check::tee::Tee;
use lzwcore_hw::{Config, Fault};
use lzwcore_sim::{Job, Packet};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::{self, BufRead};

pub struct StreamJudge<'a> {
    engine: Config,
    standard: Standard,
    open: RefCell<VecDeque<Expectation<'a>>>,
    /// The packets that are over, abandoned ones too.
    packets: Cell<u64>,
    software_bytes: Cell<u64>,
}

impl StreamJudge<'_> {
    /// A user's own design has `claims`.
    pub fn new(engine: &Config, claims: Option<Claims>) -> Self {
        StreamJudge {
            engine: *engine,
            standard: claims.map_or_else(|| Standard::Exact(Default::default()), Standard::Strict),
            open: RefCell::default(),
            packets: Cell::new(0),
            software_bytes: Cell::new(0),
        }
    }

    fn of_packet(&self, cause: String) -> String {
        format!("packet {}: {cause}", self.packets.get() + 1)
    }
}

impl<'a> Judge<'a> for StreamJudge<'a> {
    fn watch(&self, input: Box<dyn BufRead + 'a>, job: Job) -> io::Result<Box<dyn BufRead + 'a>> {
        let input = Tee::new(input);
        let expectation = Expectation::new(&self.engine, job, input.clone(), &self.standard)?;
        self.open.borrow_mut().push_back(expectation);
        Ok(Box::new(input))
    }

    fn bytes(&self, bytes: &[u8]) -> Result<(), String> {
        let compared = self.open.borrow_mut().front_mut().map(|it| it.compare(bytes));
        compared.unwrap_or(Ok(())).map_err(|cause| self.of_packet(cause))
    }

    fn end(&self, fault: Option<Fault>) -> Result<(), String> {
        let Some(mut expectation) = self.open.borrow_mut().pop_front() else { return Ok(()) };
        expectation.finish(fault).map_err(|cause| self.of_packet(cause))?;
        if let Standard::Strict(_) = self.standard {
            self.software_bytes.update(|bytes| bytes + expectation.software_bytes());
        }
        self.packets.update(|count| count + 1);
        Ok(())
    }

    fn verdict(&self) -> Result<u64, String> {
        let Some(mut expectation) = self.open.borrow_mut().pop_front() else {
            return Ok(self.software_bytes.get());
        };
        let whole = "all of its data has come, but no beat had m_axis_tlast";
        Err(self.of_packet(expectation.finish(None).err().unwrap_or(whole.into())))
    }

    fn reset(&self) {
        self.packets.update(|count| count + self.open.take().len() as u64);
    }

    fn has_doubts(&self) -> bool {
        self.open.borrow().front().is_some_and(Expectation::has_doubts)
    }
}

/// Judges packets of one of our engines that are in memory: each one's input, job and output.
pub fn judge<'a>(
    engine: &Config,
    packets: impl IntoIterator<Item = (&'a [u8], Job, &'a Packet)>,
) -> Result<(), String> {
    let judge = StreamJudge::new(engine, None);
    for (input, job, output) in packets {
        judge.watch(Box::new(input), job).map_err(|error| error.to_string())?;
        judge.bytes(&output.bytes).and_then(|()| judge.end(output.fault))?;
    }
    Ok(())
}
