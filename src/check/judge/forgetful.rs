//! The software encoder, made to lose the entries that a core's dictionary does.

use crate::link::Forgetting;
use crate::{Codec, Encoder, Error, Progress, Status};
use lzwcore_codec::sealed::Sealed;
use lzwcore_hw::Config;
use lzwcore_sim::{Job, Losses};
use std::cell::RefCell;
use std::rc::Rc;

/// One model of a dictionary serves all packets in turn, since it is costly to make.
pub type SharedLosses = Rc<RefCell<Option<Losses>>>;

pub struct Forgetful {
    encoder: Encoder,
    engine: Config,
    losses: SharedLosses,
    /// The packet's job, until its first byte has come.
    job: Option<Job>,
    /// The bytes that the model has taken and the encoder has not, and what is lost after those.
    ahead: usize,
    lost: Vec<u16>,
}

impl Forgetful {
    pub fn new(encoder: Encoder, engine: &Config, job: Job, losses: &SharedLosses) -> Forgetful {
        let (engine, losses) = (*engine, losses.clone());
        Forgetful { encoder, engine, losses, job: Some(job), ahead: 0, lost: Vec::new() }
    }
}

impl Sealed for Forgetful {}

impl Codec for Forgetful {
    fn process(&mut self, input: &[u8], output: &mut [u8]) -> Result<Progress, Error> {
        let mut losses = self.losses.borrow_mut();
        let losses = losses.get_or_insert_with(|| Losses::new(&self.engine));
        if let Some(job) = self.job.take() {
            losses.open(job, &mut self.lost);
        }
        let mut total = Progress { consumed: 0, produced: 0, status: Status::NeedsInput };
        loop {
            let rest = &input[total.consumed..];
            if self.ahead == 0 {
                self.lost.drain(..).for_each(|code| self.encoder.forget(code));
                self.ahead = losses.scan(rest, &mut self.lost);
            }
            let piece = &rest[..self.ahead.min(rest.len())];
            let Progress { consumed, produced, status } =
                self.encoder.process(piece, &mut output[total.produced..])?;
            self.ahead -= consumed;
            total.consumed += consumed;
            total.produced += produced;
            if status != Status::NeedsInput || total.consumed == input.len() {
                return Ok(Progress { status, ..total });
            }
        }
    }

    fn finish(&mut self, output: &mut [u8]) -> Result<Progress, Error> {
        self.encoder.finish(output)
    }
}

/// A model's losses, as a link's software sender asks for them.
pub struct LinkLosses<'a>(pub &'a mut Losses);

impl Forgetting for LinkLosses<'_> {
    fn open(&mut self, restarts: bool, lost: &mut Vec<u16>) {
        self.0.open(Job { resumes: !restarts, ..Job::from(8) }, lost);
    }

    fn scan(&mut self, bytes: &[u8], lost: &mut Vec<u16>) -> usize {
        self.0.scan(bytes, lost)
    }
}
