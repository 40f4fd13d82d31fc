//! What a path says of its file.

use std::path::Path;

/// Whether the path names one of this process's open files.
pub fn is_own_descriptor(path: &Path) -> bool {
    ["/dev/fd", "/proc/self/fd", "/dev/stdout", "/dev/stderr"]
        .iter()
        .any(|start| path.starts_with(start))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
}
