//! Output files that appear whole or not at all.

use super::durable::sync_folder;
use super::paths::{folder_of, is_own_descriptor};
use super::signals::{self, Cleanup};
use crate::check::printable;
use anyhow::{Context, Result};
use std::fs::{self, File, FileTimes, Metadata, Permissions};
use std::io::{self, Seek, SeekFrom, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// A file that is written beside its final name and then renamed. A device or a pipe is written
/// directly, and a link is followed, so none of them is ever replaced.
pub struct Staged {
    file: File,
    /// The file's name until it is whole, and what removes it if a signal ends the process.
    temporary: Option<(TempPath, Cleanup)>,
    target: PathBuf,
    /// The mode of the file that it is to replace. It never gives others more than that did.
    replaced_mode: Option<u32>,
}

/// Gives `file` the owner of `other` where that is allowed, and the bits of its mode that are in `mask`.
fn take_owner_and_mode(file: &File, other: &Metadata, mask: u32) -> io::Result<()> {
    // Only root may give a file away. If that fails, the set-ID bits must not pass to us.
    let is_same_owner = fchown(file, Some(other.uid()), Some(other.gid())).is_ok();
    let allowed = if is_same_owner { 0o7777 } else { 0o777 };
    file.set_permissions(Permissions::from_mode(other.mode() & mask & allowed))
}

impl Staged {
    /// With `is_private`, only the owner can read it until `copy_attributes` says otherwise.
    pub fn create(target: &Path, is_private: bool) -> Result<Staged> {
        Staged::open(target, is_private).with_context(|| printable(target))
    }

    fn open(target: &Path, is_private: bool) -> io::Result<Staged> {
        if is_own_descriptor(target) || fs::metadata(target).is_ok_and(|found| !found.is_file()) {
            return Ok(Staged {
                file: File::options().append(true).open(target)?,
                temporary: None,
                target: target.into(),
                replaced_mode: None,
            });
        }
        let target = if target.is_symlink() { fs::canonicalize(target)? } else { target.into() };
        let mut watch = signals::watch();
        let replaced = fs::metadata(&target).ok();
        let permissions =
            Permissions::from_mode(if is_private || replaced.is_some() { 0o600 } else { 0o666 });
        // Asking for the folder first keeps the temporary name out of the most common error.
        fs::metadata(folder_of(&target))?;
        let staged = tempfile::Builder::new()
            .prefix(".lzwcore-")
            .permissions(permissions)
            .tempfile_in(folder_of(&target))?;
        let (file, temporary) = staged.into_parts();
        if let Some(replaced) = replaced.as_ref().filter(|_| !is_private) {
            take_owner_and_mode(&file, replaced, 0o777)?;
        }
        let name = temporary.to_path_buf();
        let cleanup = watch.add(move || drop(fs::remove_file(&name)));
        let replaced_mode = replaced.map(|it| it.mode());
        Ok(Staged { file, temporary: Some((temporary, cleanup)), target, replaced_mode })
    }

    /// Call it after the last write. It leaves a device or a pipe as it is.
    pub fn copy_attributes(&self, source: &Metadata) -> io::Result<()> {
        if self.temporary.is_none() {
            return Ok(());
        }
        take_owner_and_mode(&self.file, source, self.replaced_mode.unwrap_or(0o77) | 0o7700)?;
        self.file.set_times(
            FileTimes::new().set_accessed(source.accessed()?).set_modified(source.modified()?),
        )
    }

    pub fn is_seekable(&self) -> bool {
        self.temporary.is_some()
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Syncs the file and gives it its name.
    pub fn commit(self, may_overwrite: bool) -> Result<()> {
        let folder = self.temporary.is_some().then(|| folder_of(&self.target).to_path_buf());
        self.rename(may_overwrite, false)?;
        folder.map_or(Ok(()), |folder| sync_folder(&folder).with_context(|| printable(&folder)))
    }

    /// Gives it its name, which is durable only once its folder is synced.
    pub fn rename(mut self, may_overwrite: bool, is_synced: bool) -> Result<()> {
        let Some((temporary, _cleanup)) = self.temporary.take() else { return Ok(()) };
        let synced = if is_synced { Ok(()) } else { self.file.sync_all() };
        let result = synced.and_then(|()| {
            Ok(if may_overwrite {
                temporary.persist(&self.target)
            } else {
                temporary.persist_noclobber(&self.target)
            }?)
        });
        result.with_context(|| printable(&self.target))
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

impl Seek for Staged {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

/// Writes a whole file, in place of any that has its name.
pub fn write_file(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let mut file = Staged::create(path, false)?;
    file.write_all(content.as_ref())?;
    file.commit(true)
}
