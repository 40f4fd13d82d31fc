//! An endless supply of seeded cases, each checked three ways, and the shrinking of one that fails.

#[cfg(test)]
mod audit;
mod data;
mod draw;
mod shrink;
mod tally;
mod trial;

pub use shrink::Failure;
pub use tally::Tally;
pub use trial::Trial;

use crate::check::cases::CHECKS;
use crate::check::{Harness, Setup};
use anyhow::{Result, anyhow, ensure};
use indicatif::ProgressBar;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A configuration runs for this share of the time, within limits, so that compiling it is worth while.
const EPISODES: u32 = 60;
const SHORTEST_EPISODE: Duration = Duration::from_millis(300);
const LONGEST_EPISODE: Duration = Duration::from_secs(20);

pub struct Soak<'a> {
    pub harness: &'a Harness<'a>,
    /// The one configuration to try, or else any.
    pub pinned: Option<Setup>,
    pub seed: u64,
    pub duration: Duration,
}

#[derive(Default)]
struct Shared {
    next_check: AtomicUsize,
    next_episode: AtomicU64,
    tally: Mutex<Tally>,
    failure: Mutex<Option<Failure>>,
    is_over: AtomicBool,
}

impl Soak<'_> {
    /// Runs on every core until the time is up, or a case fails. Each runs at least one case, and a
    /// user's Verilog with streams first gets all of `verify`'s.
    pub fn run(&self, progress: &ProgressBar) -> Result<(Tally, Option<Failure>)> {
        let shared = Shared::default();
        let start = Instant::now();
        let work = |_: rayon::BroadcastContext| {
            let result = self.work(&shared, start, progress);
            shared.is_over.fetch_or(result.is_err(), Ordering::Relaxed);
            result
        };
        rayon::broadcast(work).into_iter().collect::<Result<()>>()?;
        let failure = shared.failure.into_inner().unwrap_or_else(PoisonError::into_inner);
        let shrunk = failure.map(|failure| {
            shrink::shrink(failure, |trial| Some(self.replay(trial.clone()).ok()?.1?.cause))
        });
        Ok((shared.tally.into_inner().unwrap_or_else(PoisonError::into_inner), shrunk))
    }

    pub fn replay(&self, trial: Trial) -> Result<(Tally, Option<Failure>)> {
        let setup = trial.setup()?;
        let mut tally = Tally::of_configuration(trial.options.clone());
        let cause = trial.run(self.harness, &setup, &mut tally)?;
        Ok((tally, cause.map(|cause| Failure { trial, cause })))
    }

    fn work(&self, shared: &Shared, start: Instant, progress: &ProgressBar) -> Result<()> {
        let is_over = || shared.is_over.load(Ordering::Relaxed) || start.elapsed() >= self.duration;
        let episode_length = (self.duration / EPISODES).clamp(SHORTEST_EPISODE, LONGEST_EPISODE);
        loop {
            let episode = shared.next_episode.fetch_add(1, Ordering::Relaxed);
            let mut random =
                fastrand::Rng::with_seed(fastrand::Rng::with_seed(self.seed).u64(..) ^ episode);
            let setup = self.pinned.unwrap_or_else(|| draw::setup(self.seed, episode, &mut random));
            self.harness.circuits.compile(&setup.design()).map_err(|cause| anyhow!(cause))?;
            let shape = self.harness.shape(&setup.design());
            ensure!(
                !setup.config.has_predictor() || shape.is_none_or(|it| it.has_geometry),
                "the soak needs the ports of the geometry; add --port row_bytes=NAME and the others"
            );
            let begun = Instant::now();
            let mut tally = Tally::of_configuration(setup.design().options());
            let is_users = self.harness.circuits.verilog.is_some() && setup.accelerator.is_none();
            let mut built_in = std::iter::from_fn(|| {
                CHECKS.get(shared.next_check.fetch_add(1, Ordering::Relaxed))
            })
            .filter(|_| is_users)
            .filter_map(|check| check.case(&setup, shape, self.seed));
            loop {
                let case = built_in.next();
                let is_drawn = case.is_none();
                let trial = match case {
                    Some(case) => Trial::of_case(&setup, case),
                    None => draw::trial(&setup, shape, &mut random),
                };
                if let Some(cause) = trial.run(self.harness, &setup, &mut tally)? {
                    shared
                        .failure
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .get_or_insert(Failure { trial, cause });
                    shared.is_over.store(true, Ordering::Relaxed);
                }
                progress.set_position(start.elapsed().as_secs());
                let is_due = is_drawn && (is_over() || begun.elapsed() >= episode_length);
                if is_due || shared.is_over.load(Ordering::Relaxed) {
                    break;
                }
            }
            shared.tally.lock().unwrap_or_else(PoisonError::into_inner).add(&tally);
            if is_over() {
                return Ok(());
            }
        }
    }
}
