//! A path for people to read.

use std::path::Path;

/// A path, with its control characters escaped.
pub fn printable(path: &Path) -> String {
    let escape =
        |it: char| if it.is_control() { it.escape_default().to_string() } else { it.into() };
    path.to_string_lossy().chars().map(escape).collect()
}
