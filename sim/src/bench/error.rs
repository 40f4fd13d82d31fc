//! Why a run ends early.

use crate::device::Failure;
use std::io;

/// A fault of silence counts from this many cycles after the last beat, so that its waveform shows the standstill.
pub const SHOWN_QUIET: u64 = 100;

#[derive(Debug, thiserror::Error)]
pub enum BenchError {
    #[error(transparent)]
    Device(#[from] Box<Failure>),
    #[error("cycle {cycle}: AXI4-Stream violation: {rule}")]
    Protocol { cycle: u64, rule: &'static str },
    #[error("cycle {cycle}: on the bus, {rule}")]
    Bus { cycle: u64, rule: &'static str },
    #[error("by cycle {cycle}: {cause}")]
    Job { cycle: u64, cause: String },
    #[error("cycle {cycle}: the core hangs: no beat has moved for {quiet} cycles")]
    Hang {
        cycle: u64,
        quiet: u64,
        /// When its output went wrong or stopped.
        from: u64,
    },
    #[error(
        "cycle {cycle}: the design stops its source while the sink is ready, but --line-rate says that it takes {rate} byte(s) in every cycle"
    )]
    Stops { cycle: u64, rate: usize },
    #[error("cycle {cycle}: the core has written more than its input can account for")]
    Runaway { cycle: u64 },
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// The error with which a sink says that the output is wrong.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Rejection(pub String);

impl BenchError {
    /// When the core went wrong, if it is the core that did.
    pub fn cycle(&self) -> Option<u64> {
        match self {
            BenchError::Device(failure) => match **failure {
                Failure::Mismatch { cycle, .. } | Failure::Stopped { cycle, .. } => Some(cycle),
                Failure::Waveform(_) => None,
            },
            BenchError::Protocol { cycle, .. }
            | BenchError::Bus { cycle, .. }
            | BenchError::Job { cycle, .. }
            | BenchError::Stops { cycle, .. }
            | BenchError::Hang { from: cycle, .. }
            | BenchError::Runaway { cycle } => Some(*cycle),
            BenchError::Io(_) => None,
        }
    }

    pub fn io_error(&self) -> Option<&io::Error> {
        match self {
            BenchError::Io(error) => Some(error),
            BenchError::Device(failure) => match &**failure {
                Failure::Waveform(error) => Some(error),
                _ => None,
            },
            _ => None,
        }
    }
}
