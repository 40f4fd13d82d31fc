//! Makes files and their names survive a loss of power.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Makes the names in a folder durable, where its file system and its permissions allow that.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        result => result,
    }
}

/// Syncs many files with one call for each file system, and says whether that worked.
pub fn sync_together<'a>(files: impl ExactSizeIterator<Item = &'a File>) -> bool {
    // Syncing a whole file system also waits for other programs' writes, which a few files are
    // not worth.
    const FEWEST_FILES: usize = 16;
    if files.len() < FEWEST_FILES {
        return false;
    }
    // Write errors are reported from when the handle was opened, so the oldest is the one to use.
    let mut oldest = BTreeMap::new();
    for file in files {
        let Ok(metadata) = file.metadata() else { return false };
        oldest.entry(metadata.dev()).or_insert(file);
    }
    oldest.into_values().all(sync_file_system)
}

/// Syncs all that is on `file`'s file system, if that is one on which this is known to be enough.
#[cfg(target_os = "linux")]
fn sync_file_system(file: &File) -> bool {
    const EXT_XFS_BTRFS_F2FS_ZFS_TMPFS_OVERLAY: [u32; 7] =
        [0xef53, 0x5846_5342, 0x9123_683e, 0xf2f5_2010, 0x2fc1_2fc1, 0x0102_1994, 0x794c_7630];
    rustix::fs::fstatfs(file)
        .is_ok_and(|it| EXT_XFS_BTRFS_F2FS_ZFS_TMPFS_OVERLAY.contains(&(it.f_type as u32)))
        && rustix::fs::syncfs(file).is_ok()
}

#[cfg(not(target_os = "linux"))]
fn sync_file_system(_: &File) -> bool {
    false
}
