//! A file that is read by position, whether it is in memory or not.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};
use std::panic::RefUnwindSafe;
use std::sync::{Mutex, MutexGuard, PoisonError};

const PAGE_SIZE: u64 = 4096;
const CACHED_PAGES: usize = 8;

pub trait ReadAt: Sync + RefUnwindSafe {
    /// Appends the bytes of a range within the file. After an error it appends fewer.
    fn append(&self, start: u64, size: usize, output: &mut Vec<u8>);
}

/// A range of a file's bytes.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Memory(&'a [u8]),
    #[cfg_attr(
        not(feature = "image"),
        allow(dead_code, reason = "only pictures are read from disk")
    )]
    Positioned {
        file: &'a dyn ReadAt,
        start: u64,
        size: u64,
    },
}

impl<'a> Source<'a> {
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn len(&self) -> u64 {
        match self {
            Source::Memory(bytes) => bytes.len() as u64,
            Source::Positioned { size, .. } => *size,
        }
    }

    /// What the source has of `size` bytes from `offset`.
    pub fn part(&self, offset: u64, size: u64) -> Source<'a> {
        let offset = offset.min(self.len());
        let size = size.min(self.len() - offset);
        match *self {
            Source::Memory(bytes) => Source::Memory(&bytes[offset as usize..][..size as usize]),
            Source::Positioned { file, start, .. } => {
                Source::Positioned { file, start: start + offset, size }
            }
        }
    }

    pub fn tail(&self, offset: u64) -> Source<'a> {
        self.part(offset, u64::MAX)
    }

    pub fn append_to(&self, output: &mut Vec<u8>) {
        match *self {
            Source::Memory(bytes) => output.extend(bytes),
            Source::Positioned { file, start, size } => {
                file.append(start, size.try_into().unwrap_or(usize::MAX), output)
            }
        }
    }

    pub fn load(&self) -> Cow<'a, [u8]> {
        let Source::Memory(bytes) = *self else {
            let mut bytes = Vec::new();
            self.append_to(&mut bytes);
            return bytes.into();
        };
        bytes.into()
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.part(0, buffer.len() as u64).load();
        buffer[..bytes.len()].copy_from_slice(&bytes);
        *self = self.tail(bytes.len() as u64);
        Ok(bytes.len())
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} bytes", self.len())
    }
}

struct Cursor<R> {
    reader: R,
    /// The pages that small reads have used, each with its number, the latest first.
    pages: Vec<(u64, Vec<u8>)>,
    error: Option<io::Error>,
}

impl<R: Read + Seek> Cursor<R> {
    fn append(&mut self, start: u64, size: usize, output: &mut Vec<u8>) -> io::Result<()> {
        self.reader.seek(SeekFrom::Start(start))?;
        output.try_reserve(size)?;
        let count = self.reader.by_ref().take(size as u64).read_to_end(output)?;
        if count < size {
            Err(io::Error::other("the file has shrunk while it was read"))
        } else {
            Ok(())
        }
    }

    fn page(&mut self, number: u64, file_size: u64) -> io::Result<&[u8]> {
        let place = self.pages.iter().position(|(own, _)| *own == number);
        if place.is_none() {
            let start = number * PAGE_SIZE;
            let mut bytes = Vec::new();
            self.append(start, PAGE_SIZE.min(file_size - start) as usize, &mut bytes)?;
            self.pages.truncate(CACHED_PAGES - 1);
            self.pages.push((number, bytes));
        }
        let place = place.unwrap_or(self.pages.len() - 1);
        self.pages[..=place].rotate_right(1);
        Ok(&self.pages[0].1)
    }
}

/// A reader that many threads can read by position. To a parser, a failed read looks like the end of
/// the file, so the error is kept for [`check`](SeekableFile::check).
pub struct SeekableFile<R> {
    cursor: Mutex<Cursor<R>>,
    size: u64,
}

impl<R: Read + Seek + Send> SeekableFile<R> {
    pub fn new(mut reader: R) -> io::Result<Self> {
        let size = reader.seek(SeekFrom::End(0))?;
        Ok(SeekableFile {
            cursor: Mutex::new(Cursor { reader, pages: Vec::new(), error: None }),
            size,
        })
    }

    pub fn source(&self) -> Source<'_> {
        Source::Positioned { file: self, start: 0, size: self.size }
    }

    /// Fails if any read so far has.
    pub fn check(&self) -> io::Result<()> {
        self.lock().error.take().map_or(Ok(()), Err)
    }

    fn lock(&self) -> MutexGuard<'_, Cursor<R>> {
        self.cursor.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<R: Read + Seek + Send> ReadAt for SeekableFile<R> {
    fn append(&self, start: u64, size: usize, output: &mut Vec<u8>) {
        let mut cursor = self.lock();
        let offset = (start % PAGE_SIZE) as usize;
        let result = if size <= PAGE_SIZE as usize - offset {
            cursor
                .page(start / PAGE_SIZE, self.size)
                .map(|page| output.extend(&page[offset..][..size]))
        } else {
            cursor.append(start, size, output)
        };
        if let Err(error) = result {
            cursor.error.get_or_insert(error);
        }
    }
}
