//! Output files that appear whole or not at all.

use crate::check::printable;
use anyhow::{Context, Result, bail};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use std::fs::{self, File, FileTimes, Metadata, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use tempfile::TempPath;

/// The temporary files to remove if a signal ends the process.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the parent, such as nohup, has asked for `signal` to be ignored. Only Linux tells.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

fn watch_signals() {
    let fatal = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|signal| !is_ignored(*signal));
    // Catching SIGXFSZ turns a file size limit into an ordinary write error.
    let Ok(mut signals) = Signals::new(fatal.chain([SIGXFSZ])) else { return };
    std::thread::spawn(move || {
        for signal in signals.forever().filter(|signal| *signal != SIGXFSZ) {
            // The lock is held to the end, so that no new file can appear.
            let paths = unfinished();
            paths.iter().for_each(|path| drop(fs::remove_file(path)));
            signal_hook::low_level::emulate_default_handler(signal).ok();
        }
    });
}

pub fn is_same_file(first: &Path, second: &Path) -> bool {
    let identity = |path: &Path| {
        fs::metadata(path).ok().filter(Metadata::is_file).map(|file| (file.dev(), file.ino()))
    };
    identity(first).is_some() && identity(first) == identity(second)
}

/// Refuses to write `target` if it is one of `sources`.
pub fn check_distinct<'a>(
    target: Option<&Path>,
    sources: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    match target {
        Some(target) if sources.into_iter().any(|source| is_same_file(source, target)) => {
            bail!("{}: the output would replace an input", printable(target))
        }
        _ => Ok(()),
    }
}

/// A file that is written beside its final name and then renamed. A device or a pipe is written
/// directly, and a link is followed, so none of them is ever replaced.
pub struct Staged {
    file: File,
    temporary: Option<TempPath>,
    target: PathBuf,
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
}

impl Staged {
    /// With `is_private`, only the owner can read it until `copy_attributes` says otherwise.
    pub fn create(target: &Path, is_private: bool) -> Result<Staged> {
        Staged::open(target, is_private).with_context(|| printable(target))
    }

    fn open(target: &Path, is_private: bool) -> io::Result<Staged> {
        let is_stream = target.starts_with("/dev/fd") || target == Path::new("/dev/stdout");
        if is_stream || fs::metadata(target).is_ok_and(|found| !found.is_file()) {
            return Ok(Staged {
                file: File::options().append(true).open(target)?,
                temporary: None,
                target: target.into(),
            });
        }
        let target = if target.is_symlink() { fs::canonicalize(target)? } else { target.into() };
        static WATCHING: Once = Once::new();
        WATCHING.call_once(watch_signals);
        let mut paths = unfinished();
        let permissions = Permissions::from_mode(if is_private { 0o600 } else { 0o666 });
        // Asking for the folder first keeps the temporary name out of the most common error.
        fs::metadata(folder_of(&target))?;
        let staged = tempfile::Builder::new()
            .prefix(".lzwcore-")
            .permissions(permissions)
            .tempfile_in(folder_of(&target))?;
        let (file, temporary) = staged.into_parts();
        paths.push(temporary.to_path_buf());
        Ok(Staged { file, temporary: Some(temporary), target })
    }

    /// Call it after the last write. It leaves a device or a pipe as it is.
    pub fn copy_attributes(&self, source: &Metadata) -> io::Result<()> {
        if self.temporary.is_none() {
            return Ok(());
        }
        // Only root may give a file away. If that fails, the set-ID bits must not pass to us.
        let is_same_owner = fchown(&self.file, Some(source.uid()), Some(source.gid())).is_ok();
        self.file.set_permissions(Permissions::from_mode(
            source.mode() & if is_same_owner { 0o7777 } else { 0o777 },
        ))?;
        self.file.set_times(
            FileTimes::new().set_accessed(source.accessed()?).set_modified(source.modified()?),
        )
    }

    /// Syncs the file and gives it its name.
    pub fn commit(mut self, may_overwrite: bool) -> Result<()> {
        let Some(temporary) = self.temporary.take() else { return Ok(()) };
        let name = temporary.to_path_buf();
        let rename = || -> io::Result<()> {
            self.file.sync_all()?;
            if may_overwrite {
                temporary.persist(&self.target)
            } else {
                temporary.persist_noclobber(&self.target)
            }?;
            // Not every file system can sync a folder.
            File::open(folder_of(&self.target)).and_then(|folder| folder.sync_all()).ok();
            Ok(())
        };
        let result = rename().with_context(|| printable(&self.target));
        unfinished().retain(|path| *path != name);
        result
    }
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let named = |error: io::Error| {
            io::Error::new(error.kind(), format!("{}: {error}", printable(&self.target)))
        };
        self.file.write(bytes).map_err(named)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a whole file, in place of any that has its name.
pub fn write_file(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let mut file = Staged::create(path, false)?;
    file.write_all(content.as_ref())?;
    file.commit(true)
}
