//! Why a conversion fails, and what one that ends has lost.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

const MOST_LISTED: usize = 100;

pub type Result<T> = std::result::Result<T, Error>;

/// Why a conversion gives no picture. Each message names the cause, and the way out if there is one.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is invalid, alone or for this picture.
    #[error("{0}")]
    InvalidOption(String),
    /// The input is damaged, or of a kind that is not read.
    #[error("{0}")]
    Unreadable(String),
    /// The output's format cannot hold the picture.
    #[error("{0}")]
    Unsuitable(String),
    /// The picture is past [`Options::max_output`](super::Options::max_output), or a part of it does
    /// not fit in memory.
    #[error("{0}")]
    TooLarge(String),
    /// Reading or writing has failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

/// What a conversion that has ended has to say, a sentence each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// What the output should have had and lacks: damaged strips, and tags or pages that cannot be read.
    pub losses: Vec<String>,
    /// What the output's format has no place for, beside the pixels.
    pub notes: Vec<String>,
}

/// The offset of a directory, and a strip, tile or tag within it.
pub type Place = (u64, u64);

#[derive(Default)]
struct Entries {
    /// By place, since threads find them in any order, and a strip may be read twice.
    losses: BTreeMap<Place, String>,
    has_more_losses: bool,
    notes: Vec<String>,
}

/// Collects a report from any thread.
#[derive(Default)]
pub struct Journal(Mutex<Entries>);

impl Journal {
    fn lock(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn lose(&self, place: Place, what: String) {
        let mut entries = self.lock();
        entries.losses.insert(place, what);
        if entries.losses.len() > MOST_LISTED {
            entries.losses.pop_last();
            entries.has_more_losses = true;
        }
    }

    pub fn note(&self, what: String) {
        let mut entries = self.lock();
        if !entries.notes.contains(&what) && entries.notes.len() < MOST_LISTED {
            entries.notes.push(what);
        }
    }

    pub fn into_report(self) -> Report {
        let entries = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let more = entries.has_more_losses.then(|| "more parts are lost".into());
        Report { losses: entries.losses.into_values().chain(more).collect(), notes: entries.notes }
    }
}

/// Makes room for `size` more bytes. A size from a file must not abort the process.
pub fn reserve(bytes: &mut Vec<u8>, size: u64) -> Result<()> {
    match usize::try_from(size).map(|size| bytes.try_reserve(size)) {
        Ok(Ok(())) => Ok(()),
        _ => Err(Error::TooLarge(format!("there is not enough memory for a part of {size} bytes"))),
    }
}

pub fn zeroed(size: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reserve(&mut bytes, size)?;
    bytes.resize(size as usize, 0);
    Ok(bytes)
}
