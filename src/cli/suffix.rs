//! The names of compressed files.

use crate::Format;
use std::path::{Path, PathBuf};

/// The suffixes that we write for `z`, and for the other formats.
pub const OURS: [&str; 2] = ["Z", "lzw"];
/// Suffixes that gzip also knows a `.Z` file by, each with what it stands for.
const OTHERS: [(&str, &str); 3] = [("z", ""), ("taz", "tar"), ("taZ", "tar")];

pub fn suffix_of(format: Format) -> &'static str {
    OURS[usize::from(format != Format::Z)]
}

pub fn has_suffix(path: &Path, suffix: &str) -> bool {
    path.extension().is_some_and(|extension| extension == suffix)
}

pub fn has_our_suffix(path: &Path) -> bool {
    OURS.iter().any(|suffix| has_suffix(path, suffix))
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.extend([".".as_ref(), std::ffi::OsStr::new(suffix)]);
    name.into()
}

/// The name that a compressed file's name stands for.
pub fn plain_name(path: &Path) -> Option<PathBuf> {
    let mut known = OURS.map(|suffix| (suffix, "")).into_iter().chain(OTHERS);
    let (_, plain) = known.find(|(suffix, _)| has_suffix(path, suffix))?;
    Some(path.with_extension(plain))
}

/// The compressed files that a name without a suffix may mean.
pub fn completions(path: &Path) -> impl Iterator<Item = PathBuf> {
    OURS.into_iter().chain(["z"]).map(|suffix| with_suffix(path, suffix))
}
