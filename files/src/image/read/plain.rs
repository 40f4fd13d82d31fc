//! Rows that are stored one after another, without compression.

use crate::container::source::Source;
use crate::image::picture::{Area, Picture, Pixels};
use crate::image::report::{Error, Result, reserve};
use crate::image::samples::{RowFormat, value};

enum Storage<'a> {
    InFile(Source<'a>),
    Decoded(Vec<u8>),
}

pub struct Plain<'a> {
    storage: Storage<'a>,
    width: u32,
    format: RowFormat,
    /// The largest value that a sample may have, if its bits could hold more.
    pub largest: Option<u16>,
}

impl<'a> Plain<'a> {
    pub fn in_file(
        source: Source<'a>,
        picture: &Picture,
        bits: u8,
        is_big_endian: bool,
    ) -> Plain<'a> {
        let samples = picture.width as usize * usize::from(picture.samples);
        let format = RowFormat { samples, bits, is_big_endian, is_signed: false };
        Plain { storage: Storage::InFile(source), width: picture.width, format, largest: None }
    }

    /// Pixels whose big-endian samples are in memory.
    pub fn decoded(bytes: Vec<u8>, picture: &Picture, bits: u8) -> Plain<'a> {
        Plain {
            storage: Storage::Decoded(bytes),
            ..Plain::in_file(Source::Memory(&[]), picture, bits, true)
        }
    }
}

impl Pixels for Plain<'_> {
    fn cell(&self) -> (u32, u32) {
        (self.width, 1)
    }

    fn read(&self, area: Area) -> Result<Vec<u8>> {
        let source = match &self.storage {
            Storage::InFile(source) => *source,
            Storage::Decoded(bytes) => Source::Memory(bytes),
        };
        let row_bytes = self.format.stored_bytes() as u64;
        let size = row_bytes * u64::from(area.height);
        let mut rows = Vec::new();
        reserve(&mut rows, self.format.raw_bytes() as u64 * u64::from(area.height))?;
        source.part(row_bytes * u64::from(area.top), size).append_to(&mut rows);
        // A read that has failed is reported by the file.
        rows.resize(size as usize, 0);
        self.format.unpack(&mut rows, 0);
        if let Some(largest) = self.largest
            && let Some(sample) = rows
                .chunks(usize::from(self.format.bits / 8))
                .map(value)
                .find(|sample| *sample > u64::from(largest))
        {
            return Err(Error::Unreadable(format!(
                "it has a sample of {sample}, above its stated maximum of {largest}"
            )));
        }
        Ok(rows)
    }
}
