//! Bytes that a run needs again later. Past a few megabytes they wait in a temporary file.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tempfile::SpooledTempFile;

const MOST_IN_MEMORY: usize = 1 << 20;
const PIECE: u64 = 64 << 10;

pub fn scratch_file() -> SpooledTempFile {
    SpooledTempFile::new(MOST_IN_MEMORY)
}

/// A part of a spool. What is written goes to the spool's end, so only its last part may grow.
#[derive(Clone)]
pub struct Spooled {
    spool: Arc<Mutex<SpooledTempFile>>,
    range: Range<u64>,
}

/// An empty part of a new spool.
impl Default for Spooled {
    fn default() -> Spooled {
        Spooled { spool: Arc::new(Mutex::new(scratch_file())), range: 0..0 }
    }
}

impl Spooled {
    pub fn of(mut bytes: impl Read) -> io::Result<Spooled> {
        let mut all = Spooled::default();
        io::copy(&mut bytes, &mut all).map(|_| all)
    }

    fn lock(&self) -> MutexGuard<'_, SpooledTempFile> {
        self.spool.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn len(&self) -> u64 {
        self.range.end - self.range.start
    }

    pub fn is_empty(&self) -> bool {
        self.range.is_empty()
    }

    pub fn part(&self, range: Range<u64>) -> Spooled {
        let start = self.range.start;
        Spooled { spool: self.spool.clone(), range: start + range.start..start + range.end }
    }

    /// Gives what has been written, and goes on as an empty part behind that.
    pub fn cut(&mut self) -> Spooled {
        let behind = self.part(self.len()..self.len());
        std::mem::replace(self, behind)
    }

    pub fn reader(&self) -> impl BufRead + use<> {
        BufReader::with_capacity(self.len().min(PIECE) as usize, self.clone())
    }
}

/// Reading takes bytes off the part's start.
impl Read for Spooled {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.len().min(buffer.len() as u64) as usize;
        let mut file = self.lock();
        file.seek(SeekFrom::Start(self.range.start))?;
        file.read_exact(&mut buffer[..count])?;
        drop(file);
        self.range.start += count as u64;
        Ok(count)
    }
}

impl Write for Spooled {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut file = self.lock();
        let written = file.seek(SeekFrom::Start(self.range.end)).and_then(|_| file.write(bytes));
        drop(file);
        let count = written.map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("cannot keep the data in a temporary file: {error}"),
            )
        })?;
        self.range.end += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
