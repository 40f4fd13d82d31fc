//! Puts converted files in place many at a time, since a sync costs far more than a small file.

use super::durable::{sync_folder, sync_together};
use super::guard::Identity;
use super::paths::folder_of;
use super::staged::Staged;
use anyhow::{Result, bail};
use std::collections::{BTreeSet, HashSet};
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

const MOST_FILES: u64 = 1000;
/// Bounds the disk space that sources and their results take together.
const MOST_BYTES: u64 = 64 << 20;

/// A result that is written, but has no name yet.
pub struct Conversion {
    pub source: PathBuf,
    /// The source's metadata from before it was read.
    pub metadata: Metadata,
    pub result: Staged,
    /// What `-v` says once the result is in place.
    pub announcement: Option<String>,
}

impl Conversion {
    fn check_source(source: &Path, before: &Metadata) -> Result<()> {
        let now = fs::metadata(source)?;
        if (now.len(), now.modified()?) != (before.len(), before.modified()?) {
            bail!("changed while it was being converted -- left as it is");
        }
        Ok(())
    }
}

pub struct Batch {
    waiting: Vec<Conversion>,
    /// The sources and targets of those.
    names: HashSet<Identity>,
    bytes: u64,
    may_overwrite: bool,
    keeps_sources: bool,
    most_files: usize,
}

impl Batch {
    pub fn new(may_overwrite: bool, keeps_sources: bool) -> Batch {
        let descriptors = rustix::process::getrlimit(rustix::process::Resource::Nofile).current;
        let most_files =
            MOST_FILES.min(descriptors.unwrap_or(u64::MAX).saturating_sub(16) / 2) as usize;
        Batch {
            waiting: Vec::new(),
            names: HashSet::new(),
            bytes: 0,
            may_overwrite,
            keeps_sources,
            most_files,
        }
    }

    pub fn add(&mut self, conversion: Conversion, written: u64) {
        self.names.extend(
            [&*conversion.source, conversion.result.target()]
                .into_iter()
                .filter_map(Identity::of_name),
        );
        self.bytes += written;
        self.waiting.push(conversion);
    }

    /// Whether the batch must be committed before `next` is looked at.
    pub fn is_due_before(&self, next: &Path) -> bool {
        !self.waiting.is_empty()
            && (self.waiting.len() >= self.most_files
                || self.bytes >= MOST_BYTES
                || Identity::of_name(next).is_some_and(|name| self.names.contains(&name)))
    }

    /// No source goes before its result, and that result's name, are on the disk. Gives each
    /// source with its announcement or its error.
    pub fn commit(&mut self) -> Vec<(PathBuf, Result<Option<String>>)> {
        (self.bytes, self.names) = Default::default();
        let waiting = std::mem::take(&mut self.waiting);
        let are_synced = sync_together(waiting.iter().map(|conversion| conversion.result.file()));
        let folders: BTreeSet<PathBuf> =
            waiting.iter().map(|it| folder_of(it.result.target()).into()).collect();
        let rename = |Conversion { source, metadata, result, announcement }| {
            let renamed = Conversion::check_source(&source, &metadata)
                .and_then(|()| result.rename(self.may_overwrite, are_synced));
            (source, renamed.map(|()| (metadata, announcement)))
        };
        let renamed: Vec<_> = waiting.into_iter().map(rename).collect();
        let synced = folders.iter().try_for_each(|folder| sync_folder(folder));
        let remove = |source: &Path, (metadata, announcement)| {
            if let Err(error) = &synced {
                bail!("kept, since its folder cannot be synced: {error}");
            } else if !self.keeps_sources {
                Conversion::check_source(source, &metadata)?;
                fs::remove_file(source)?;
            }
            Ok(announcement)
        };
        renamed
            .into_iter()
            .map(|(source, renamed)| (source.clone(), renamed.and_then(|it| remove(&source, it))))
            .collect()
    }
}
