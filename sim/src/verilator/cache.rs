//! Keeps compiled files by the hash of what they were made from. Nothing depends on it working.
//!
//! A file appears only by rename, and ends with the SHA-256 of the rest, which a loader ignores.

use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::SystemTime;

const KEY_DIGITS: usize = 32;
const CHECKSUM_SIZE: usize = 32;
const USUAL_MEBIBYTES: u64 = 256;

pub fn key<P: AsRef<[u8]>>(parts: impl IntoIterator<Item = P>) -> String {
    let add = |hash: Sha256, part: P| {
        hash.chain_update(part.as_ref().len().to_le_bytes()).chain_update(part)
    };
    format!("{:x}", parts.into_iter().fold(Sha256::new(), add).finalize())[..KEY_DIGITS].into()
}

pub struct Cache {
    folder: PathBuf,
    most_bytes: u64,
}

impl Cache {
    pub fn new() -> Cache {
        let chosen =
            std::env::var_os("LZWCORE_CACHE").filter(|path| !path.is_empty()).map(PathBuf::from);
        let folder = chosen
            .or_else(|| Some(dirs::cache_dir()?.join("lzwcore")))
            .unwrap_or_else(|| ".lzwcore-cache".into());
        let mebibytes = std::env::var("LZWCORE_CACHE_MB").ok().and_then(|text| text.parse().ok());
        let most_bytes = mebibytes.unwrap_or(USUAL_MEBIBYTES).saturating_mul(1 << 20);
        Cache { folder: std::path::absolute(&folder).unwrap_or(folder), most_bytes }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// The file's content, if it is there and whole.
    pub fn fetch(&self, name: &str) -> Option<Vec<u8>> {
        let mut content = fs::read(self.path(name)).ok()?;
        let checksum = content.split_off(content.len().checked_sub(CHECKSUM_SIZE)?);
        File::open(self.path(name)).and_then(|file| file.set_modified(SystemTime::now())).ok();
        (Sha256::digest(&content)[..] == checksum).then_some(content)
    }

    pub fn store(&self, name: &str, content: &[u8]) -> io::Result<()> {
        // With this prefix, what a killed process leaves behind is trimmed like the rest.
        let mut staged = tempfile::Builder::new().prefix(name).tempfile_in(&self.folder)?;
        staged.write_all(content)?;
        staged.write_all(&Sha256::digest(content))?;
        staged.persist(self.path(name))?;
        Ok(())
    }

    /// Keeps parallel runs from building one key twice. Keys share a fixed number of lock files.
    pub fn lock(&self, key: &str) -> io::Result<File> {
        fs::create_dir_all(&self.folder)?;
        let lock = File::create(self.path(&format!("{}.lock", &key[..2])))?;
        lock.lock()?;
        Ok(lock)
    }

    /// Removes the files that have gone unused for longest, down to the limit.
    pub fn trim(&self) -> io::Result<()> {
        let ours = |entry: io::Result<fs::DirEntry>| {
            let entry = entry.ok()?;
            let is_digit = u8::is_ascii_hexdigit;
            let name = entry.file_name().into_string().ok()?;
            let (key, ending) = name.split_at_checked(KEY_DIGITS)?;
            let is_ours = key.as_bytes().iter().all(is_digit)
                && [".so", ".lock", "-verilated"].iter().any(|known| ending.starts_with(known));
            let metadata = entry.metadata().ok().filter(|_| is_ours)?;
            Some((metadata.modified().ok()?, metadata.len(), entry.path()))
        };
        let mut files: Vec<_> = fs::read_dir(&self.folder)?.filter_map(ours).collect();
        files.sort();
        let mut total = 0;
        for (_, size, path) in files.into_iter().rev() {
            total += size;
            if total > self.most_bytes {
                fs::remove_file(path).ok();
            }
        }
        Ok(())
    }
}
