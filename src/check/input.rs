//! Data that can be read more than once, in constant memory.

use anyhow::{Context, Result, bail};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use tempfile::{NamedTempFile, TempPath};

enum Source {
    File(PathBuf),
    Spooled(TempPath),
    Memory(Vec<u8>),
}

pub struct Input {
    /// For people: control characters are escaped.
    pub name: String,
    pub size: u64,
    source: Source,
}

pub fn printable(path: &Path) -> String {
    let escape =
        |it: char| if it.is_control() { it.escape_default().to_string() } else { it.into() };
    path.to_string_lossy().chars().map(escape).collect()
}

impl Input {
    pub fn from_memory(name: &str, bytes: Vec<u8>) -> Input {
        Input { name: name.into(), size: bytes.len() as u64, source: Source::Memory(bytes) }
    }

    /// Copies `reader` to a temporary file.
    pub fn spool(name: String, mut reader: impl Read) -> io::Result<Input> {
        let mut file = NamedTempFile::new()?;
        let size = io::copy(&mut reader, &mut file)?;
        Ok(Input { name, size, source: Source::Spooled(file.into_temp_path()) })
    }

    /// A file, a pipe, or with `-` the standard input.
    pub fn from_path(path: &Path) -> Result<Input> {
        let name = printable(path);
        let open = || -> io::Result<Input> {
            if path == Path::new("-") {
                return Input::spool(name.clone(), io::stdin().lock());
            }
            let file = File::open(path)?;
            match file.metadata()? {
                metadata if metadata.is_file() => Ok(Input {
                    name: name.clone(),
                    size: metadata.len(),
                    source: Source::File(path.into()),
                }),
                _ => Input::spool(name.clone(), file),
            }
        };
        open().with_context(|| name.clone())
    }

    /// The named files, and the files under the named folders in order of name.
    pub fn collect(paths: &[PathBuf]) -> Result<Vec<Input>> {
        let mut inputs = Vec::new();
        for path in paths {
            if !path.is_dir() {
                inputs.push(Input::from_path(path)?);
                continue;
            }
            let before = inputs.len();
            for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
                let file = entry?.into_path();
                if file.is_file() {
                    let name =
                        printable(if paths.len() == 1 { file.strip_prefix(path)? } else { &file });
                    inputs.push(Input { name, ..Input::from_path(&file)? });
                }
            }
            if inputs.len() == before {
                bail!("{}: the folder has no files", printable(path));
            }
        }
        Ok(inputs)
    }

    pub fn path(&self) -> Option<&Path> {
        match &self.source {
            Source::File(path) => Some(path),
            _ => None,
        }
    }

    pub fn open(&self) -> io::Result<Box<dyn BufRead + '_>> {
        let path: &Path = match &self.source {
            Source::File(path) => path,
            Source::Spooled(path) => path,
            Source::Memory(bytes) => return Ok(Box::new(&bytes[..])),
        };
        Ok(Box::new(BufReader::with_capacity(64 * 1024, File::open(path)?)))
    }

    /// Enough bytes to tell what it is.
    pub fn start(&self) -> io::Result<Vec<u8>> {
        super::Kind::read_start(&mut self.open()?)
    }
}
