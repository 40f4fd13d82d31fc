//! A user's data. It can be opened again, for another core or for a waveform.

use super::cases::Check;
use super::picture::PictureFile;
use super::printable::printable;
use super::setup::Setup;
use anyhow::{Context, Result, bail};
use lzwcore_files::identified::{Identified, holds_lzw, read_container};
use lzwcore_files::kind::Kind;
use lzwcore_hw::Core;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use tempfile::{NamedTempFile, TempPath};

enum Source {
    File(PathBuf),
    Spooled(TempPath),
    Memory(Vec<u8>),
    /// A built-in check, whose packets depend on the design.
    Check(&'static Check),
}

#[derive(Clone, Copy, Debug)]
pub enum Compression {
    Lzw,
    /// Compressed data, with the name of its file format.
    Other(&'static str),
}

pub struct Input {
    /// The name to show, with control characters escaped.
    pub name: String,
    pub size: u64,
    /// A link is to end the input's records by its timer.
    pub is_flushed: bool,
    /// The input is built in, and so is no picture file.
    pub is_sample: bool,
    source: Source,
}

impl Input {
    pub fn of_sample(name: &str, bytes: Vec<u8>) -> Input {
        Input {
            name: name.into(),
            size: bytes.len() as u64,
            is_flushed: false,
            is_sample: true,
            source: Source::Memory(bytes),
        }
    }

    pub fn of_check(check: &'static Check) -> Input {
        let name = format!("check: {}", check.name);
        Input { source: Source::Check(check), ..Input::of_sample(&name, Vec::new()) }
    }

    pub fn check(&self) -> Option<&'static Check> {
        if let Source::Check(check) = self.source { Some(check) } else { None }
    }

    /// Copies `reader` to a temporary file.
    fn spool(name: String, mut reader: impl Read) -> io::Result<Input> {
        let mut file = NamedTempFile::new()?;
        let size = io::copy(&mut reader, &mut file)?;
        Ok(Input {
            name,
            size,
            is_flushed: false,
            is_sample: false,
            source: Source::Spooled(file.into_temp_path()),
        })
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
                    is_flushed: false,
                    is_sample: false,
                    source: Source::File(path.into()),
                }),
                _ => Input::spool(name.clone(), file),
            }
        };
        open().with_context(|| name.clone())
    }

    /// The named files, and the files under the named folders in order of name, unless `is_own`.
    pub fn collect(paths: &[PathBuf], is_own: impl Fn(&Path) -> bool) -> Result<Vec<Input>> {
        let mut inputs = Vec::new();
        for path in paths {
            if !path.is_dir() {
                inputs.push(Input::from_path(path)?);
                continue;
            }
            let before = inputs.len();
            for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
                let file = entry?.into_path();
                if file.is_file() && !is_own(&file) {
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

    /// Refuses at once a file that would be one job, if that is too large for the memory top.
    pub fn admit(&self, setup: &Setup) -> io::Result<()> {
        let Some(accelerator) = setup.accelerator.filter(|_| !setup.takes_pictures()) else {
            return Ok(());
        };
        let is_cut = Identified::new(self.open()?)?.kind.is_container()
            || accelerator.engine_for(Core::Decoder).is_some_and(|it| it.format.has_end_code());
        if is_cut { Ok(()) } else { lzwcore_sim::bus::admit(&accelerator, self.size, 0) }
    }

    pub fn path(&self) -> Option<&Path> {
        match &self.source {
            Source::File(path) => Some(path),
            _ => None,
        }
    }

    pub fn seekable(&self) -> io::Result<Box<dyn PictureFile + '_>> {
        Ok(match &self.source {
            Source::File(path) => Box::new(File::open(path)?),
            Source::Spooled(path) => Box::new(File::open(path)?),
            Source::Memory(bytes) => Box::new(io::Cursor::new(bytes)),
            Source::Check(_) => Box::new(io::empty()),
        })
    }

    pub fn open(&self) -> io::Result<Box<dyn BufRead + '_>> {
        Ok(match &self.source {
            Source::Memory(bytes) => Box::new(&bytes[..]),
            _ => Box::new(BufReader::with_capacity(64 * 1024, self.seekable()?)),
        })
    }

    /// What the input is, if it is compressed already: an encoder gains little on such data.
    pub fn compression(&self) -> io::Result<Option<Compression>> {
        const LARGEST_PARSED: u64 = 256 << 20;
        let identified = Identified::new(self.open()?)?;
        Ok(match identified.kind {
            Kind::Z | Kind::Framed => Some(Compression::Lzw),
            Kind::Foreign(name) => Some(Compression::Other(name)),
            kind if kind.is_container() && self.size <= LARGEST_PARSED => {
                holds_lzw(&read_container(identified.into_reader())?).then_some(Compression::Lzw)
            }
            _ => None,
        })
    }

    /// Reads small files into memory, since opening one can take longer than encoding it.
    pub fn keep_small_ones(inputs: &mut [Input]) -> Result<()> {
        const LARGEST: u64 = 16 << 10;
        let mut room: u64 = 256 << 20;
        for input in inputs.iter_mut().filter(|input| input.size <= LARGEST) {
            let Some((path, left)) = input.path().zip(room.checked_sub(input.size)) else {
                continue;
            };
            input.source = Source::Memory(std::fs::read(path).with_context(|| input.name.clone())?);
            room = left;
        }
        Ok(())
    }
}
