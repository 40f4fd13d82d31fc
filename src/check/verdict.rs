//! Why a run ends early, and why an input does not pass a check.

use lzwcore_sim::BenchError;
use std::io;

#[derive(Debug, thiserror::Error)]
pub enum RunError {
    /// No input can be run on this core.
    #[error("{0}")]
    NoDevice(String),
    /// The judge has found the core wrong, perhaps from a known cycle on.
    #[error("{0}")]
    Wrong(String, Option<u64>),
    #[error(transparent)]
    Bench(#[from] BenchError),
}

#[derive(Debug)]
pub enum Verdict {
    /// The input is bad, or beyond this core.
    Refused(String),
    /// The core is wrong.
    Failed { cause: String, cycle: Option<u64> },
    /// The check cannot be made, for a cause that is not this input's.
    Unchecked(RunError),
}

impl From<RunError> for Verdict {
    fn from(error: RunError) -> Verdict {
        match error {
            RunError::Bench(BenchError::Io(error)) => error.into(),
            RunError::Bench(error) if error.cycle().is_some() => {
                Verdict::Failed { cause: error.to_string(), cycle: error.cycle() }
            }
            RunError::Wrong(cause, cycle) => Verdict::Failed { cause, cycle },
            other => Verdict::Unchecked(other),
        }
    }
}

macro_rules! refusals {
    ($($error:ty),+) => {
        $(impl From<$error> for Verdict {
            fn from(error: $error) -> Verdict {
                Verdict::Refused(format!("{error:#}"))
            }
        })+
    };
}
refusals!(io::Error, anyhow::Error, crate::Error);
