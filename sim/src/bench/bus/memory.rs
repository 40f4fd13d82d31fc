//! The bytes of an address space of any size. Past a few megabytes, they wait in a temporary file.

use std::collections::{HashMap, VecDeque};
use std::fs::File;
use std::io::{self, BufRead};
use std::ops::RangeInclusive;
use std::os::unix::fs::FileExt;
use std::sync::OnceLock;

const PAGE: usize = 4096;
const MOST_HELD_PAGES: usize = 512;
/// What has never been written reads as this, so that reading too far shows.
const FILLING: u8 = 0xa5;

#[derive(Default)]
pub struct Memory {
    pages: HashMap<u64, Box<[u8; PAGE]>>,
    /// The pages that are held, the oldest first.
    order: VecDeque<u64>,
    swap: Option<File>,
    /// Where each page is in `swap`, if it has ever been there.
    swapped: HashMap<u64, u64>,
    /// A bus cycle cannot fail, so an error of `swap` waits for `check`.
    failure: OnceLock<io::Error>,
    /// A beat that touches one of these addresses fails, and a write then changes nothing.
    pub read_errors: Vec<RangeInclusive<u64>>,
    pub write_errors: Vec<RangeInclusive<u64>>,
}

/// The page, the offset in it and the size of the first part of an access.
fn first_part(address: u64, bytes: usize) -> (u64, usize, usize) {
    let offset = address as usize % PAGE;
    (address / PAGE as u64, offset, bytes.min(PAGE - offset))
}

pub fn touches(ranges: &[RangeInclusive<u64>], address: u64, bytes: usize) -> bool {
    ranges
        .iter()
        .any(|range| *range.start() <= address + (bytes as u64 - 1) && address <= *range.end())
}

impl Memory {
    fn fail(&self, result: io::Result<()>) {
        result.unwrap_or_else(|error| drop(self.failure.set(error)));
    }

    /// Whether every access so far has worked.
    pub fn check(&self) -> io::Result<()> {
        self.failure.get().map_or(Ok(()), |error| {
            Err(io::Error::new(
                error.kind(),
                format!("cannot keep the memory in a temporary file: {error}"),
            ))
        })
    }

    fn swap_out(&mut self, page: u64) -> io::Result<()> {
        let Some(bytes) = self.pages.remove(&page) else { return Ok(()) };
        let end = (self.swapped.len() * PAGE) as u64;
        let place = *self.swapped.entry(page).or_insert(end);
        let file = self.swap.take().map_or_else(tempfile::tempfile, Ok)?;
        self.swap.insert(file).write_all_at(&bytes[..], place)
    }

    fn read_part(&self, page: u64, offset: usize, bytes: &mut [u8]) {
        if let Some(held) = self.pages.get(&page) {
            bytes.copy_from_slice(&held[offset..][..bytes.len()]);
        } else if let Some((file, place)) = self.swap.as_ref().zip(self.swapped.get(&page)) {
            self.fail(file.read_exact_at(bytes, place + offset as u64));
        }
    }

    fn hold(&mut self, page: u64) {
        if self.order.len() == MOST_HELD_PAGES {
            let result = self.order.pop_front().map_or(Ok(()), |oldest| self.swap_out(oldest));
            self.fail(result);
        }
        let mut bytes = Box::new([FILLING; PAGE]);
        self.read_part(page, 0, &mut bytes[..]);
        self.pages.insert(page, bytes);
        self.order.push_back(page);
    }

    pub fn write(&mut self, mut address: u64, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let (page, offset, size) = first_part(address, bytes.len());
            let Some(held) = self.pages.get_mut(&page) else {
                self.hold(page);
                continue;
            };
            held[offset..][..size].copy_from_slice(&bytes[..size]);
            address = address.wrapping_add(size as u64);
            bytes = &bytes[size..];
        }
    }

    pub fn load(&mut self, mut address: u64, mut bytes: impl BufRead) -> io::Result<()> {
        while let piece @ [_, ..] = bytes.fill_buf()? {
            let size = piece.len();
            self.write(address, piece);
            bytes.consume(size);
            address += size as u64;
        }
        self.check()
    }

    pub fn read(&self, mut address: u64, length: usize) -> Vec<u8> {
        let mut bytes = vec![FILLING; length];
        let mut done = 0;
        while done < length {
            let (page, offset, size) = first_part(address, length - done);
            self.read_part(page, offset, &mut bytes[done..][..size]);
            address = address.wrapping_add(size as u64);
            done += size;
        }
        bytes
    }

    pub fn errors(&mut self, of_reads: bool) -> &mut Vec<RangeInclusive<u64>> {
        if of_reads { &mut self.read_errors } else { &mut self.write_errors }
    }

    pub fn erase(&mut self) {
        (self.pages, self.order, self.swapped) = Default::default();
    }
}
