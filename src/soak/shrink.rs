//! Makes a failing case small.

use super::trial::Trial;
use std::time::{Duration, Instant};

const LONGEST: Duration = Duration::from_secs(60);

pub struct Failure {
    pub trial: Trial,
    pub cause: String,
}

struct Shrinker<F> {
    best: Failure,
    cause_of: F,
    start: Instant,
}

impl<F: Fn(&Trial) -> Option<String>> Shrinker<F> {
    /// Keeps `change` if the case still fails with it.
    fn attempt(&mut self, change: impl FnOnce(&mut Trial)) -> bool {
        let mut trial = self.best.trial.clone();
        change(&mut trial);
        let cause = (trial != self.best.trial && self.start.elapsed() < LONGEST)
            .then(|| (self.cause_of)(&trial))
            .flatten();
        cause.map(|cause| self.best = Failure { trial, cause }).is_some()
    }

    /// Cuts pieces out of a list, from the back, in sizes that halve.
    fn thin<T>(&mut self, list: impl Fn(&mut Trial) -> &mut Vec<T>) {
        const MOST_PIECES: usize = 16;
        let mut size = list(&mut self.best.trial).len();
        while size > 0 {
            let length = list(&mut self.best.trial).len();
            for start in (0..length).step_by(size).rev().take(MOST_PIECES) {
                self.attempt(|trial| {
                    let items = list(trial);
                    items.drain(start..items.len().min(start + size));
                });
            }
            size /= 2;
        }
    }
}

/// `cause_of` runs a case, and says why it fails.
pub fn shrink(failure: Failure, cause_of: impl Fn(&Trial) -> Option<String>) -> Failure {
    let mut shrinker = Shrinker { best: failure, cause_of, start: Instant::now() };
    loop {
        let before = shrinker.best.trial.clone();
        shrinker.attempt(|trial| (trial.idle, trial.blocked, trial.gaps) = (0.0, 0.0, 0.0));
        shrinker.attempt(|trial| (trial.pause_cycles, trial.fills_buffers) = (0, false));
        shrinker
            .attempt(|trial| (trial.latency, trial.write_delay, trial.one_burst) = (0, 0, false));
        while shrinker.attempt(|trial| trial.rounds = trial.rounds.saturating_sub(1)) {}
        shrinker.thin(|trial| &mut trial.inputs);
        shrinker
            .attempt(|trial| trial.inputs.iter_mut().for_each(|input| input.is_abandoned = false));
        for index in 0..shrinker.best.trial.inputs.len() {
            shrinker.thin(|trial| &mut trial.inputs[index].bytes);
        }
        if shrinker.best.trial == before {
            return shrinker.best;
        }
    }
}
