//! The bytes of an address space of any size.

use std::collections::HashMap;
use std::ops::RangeInclusive;

const PAGE: usize = 4096;
/// What has never been written reads as this, so that reading too far shows.
const FILLING: u8 = 0xa5;

#[derive(Default)]
pub struct Memory {
    pages: HashMap<u64, Box<[u8; PAGE]>>,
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
    pub fn write(&mut self, mut address: u64, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let (page, offset, size) = first_part(address, bytes.len());
            self.pages.entry(page).or_insert_with(|| Box::new([FILLING; PAGE]))[offset..][..size]
                .copy_from_slice(&bytes[..size]);
            address = address.wrapping_add(size as u64);
            bytes = &bytes[size..];
        }
    }

    pub fn read(&self, mut address: u64, length: usize) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(length);
        while bytes.len() < length {
            let (page, offset, size) = first_part(address, length - bytes.len());
            bytes.extend_from_slice(
                &self.pages.get(&page).map_or(&[FILLING; PAGE], |page| page)[offset..][..size],
            );
            address = address.wrapping_add(size as u64);
        }
        bytes
    }

    pub fn errors(&mut self, of_reads: bool) -> &mut Vec<RangeInclusive<u64>> {
        if of_reads { &mut self.read_errors } else { &mut self.write_errors }
    }

    pub fn erase(&mut self) {
        self.pages.clear();
    }
}
