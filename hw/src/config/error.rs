//! How an option is refused.

use std::fmt::Display;

/// An option is invalid, alone or together with another.
#[derive(Debug, thiserror::Error, PartialEq, Eq)]
#[error("{option}: {reason}")]
pub struct ConfigError {
    pub option: String,
    pub reason: String,
}

/// Why a value is refused, if it is.
pub type Check = Result<(), String>;

pub fn require(holds: bool, reason: impl Display) -> Check {
    if holds { Ok(()) } else { Err(reason.to_string()) }
}

pub fn flag_of(field: &str) -> String {
    format!("--{}", field.replace('_', "-"))
}
