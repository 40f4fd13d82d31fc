//! Puts the chunks of each string in order, while earlier strings drain.

use super::dictionary_reader::Chunk;
use crate::model::engine::interface::Beat;
use crate::model::kit::valid::Valid;
use lzwcore_hw::Config;

/// Positions count from the start of the packet; the circuit keeps only their low bits.
pub struct ReorderBuffer<const K: usize> {
    /// The bytes, with room for a chunk that runs over the end.
    ram: Vec<u8>,
    size: u64,
    chunk: Valid<Chunk>,
    address: u64,
    free: u64,
    /// The end of the last complete string.
    complete: u64,
    read_at: u64,
    beat: Valid<Beat>,
}

impl<const K: usize> ReorderBuffer<K> {
    const BYTES: u64 = K as u64;

    pub fn new(config: &Config) -> Self {
        let size = 1 << config.reorder_bits();
        let chunk = Valid::default();
        let beat = Valid::default();
        ReorderBuffer {
            ram: vec![0; size + K],
            size: size as u64,
            chunk,
            address: 0,
            free: 0,
            complete: 0,
            read_at: 0,
            beat,
        }
    }

    #[inline(always)]
    pub fn beat(&self) -> Valid<Beat> {
        self.beat
    }

    /// Returns `chunks.ready`.
    #[inline(always)]
    pub fn step(&mut self, offered: Valid<Chunk>, beats_ready: bool) -> bool {
        let held = self.chunk;
        let fits = self.address + Self::BYTES <= self.read_at + self.size;
        if beats_ready {
            self.read();
        }
        if held.is_some() {
            if held.item().ends | !fits {
                return false;
            }
            self.write(held.item());
        }

        let Chunk { begins, last_index, .. } = offered.item();
        let last_index = u64::from(last_index);
        let next = self.address.wrapping_sub(Self::BYTES * u64::from(offered.is_some()));
        self.address = std::hint::select_unpredictable(
            begins,
            self.free + (last_index & !(Self::BYTES - 1)),
            next,
        );
        self.free += (last_index + 1) * u64::from(begins);
        self.chunk = offered;
        true
    }

    #[inline(always)]
    fn write(&mut self, chunk: Chunk) {
        let at = (self.address & (self.size - 1)) as usize;
        let size = self.size as usize;
        self.ram[at..][..K].copy_from_slice(&chunk.bytes.to_le_bytes()[..K]);
        if K > 1 && at + K > size {
            self.ram.copy_within(size..at + K, 0);
        }
        self.complete = std::hint::select_unpredictable(chunk.completes, self.free, self.complete);
    }

    /// The row of the newest byte stays until more follows or the packet ends.
    #[inline(always)]
    fn read(&mut self) {
        let waiting = self.complete - self.read_at;
        let mut row = [0; 8];
        row[..K].copy_from_slice(&self.ram[(self.read_at & (self.size - 1)) as usize..][..K]);
        let data = u64::from_le_bytes(row);
        let goes = waiting > Self::BYTES;
        self.beat = Valid::new(Beat { data: data.into(), keep: (1 << K) - 1, ..Beat::default() })
            .only_if(goes);
        self.read_at += Self::BYTES * u64::from(goes);
        if self.chunk.item().ends & !goes {
            self.close(data, waiting as u32);
        }
    }

    #[cold]
    fn close(&mut self, data: u64, size: u32) {
        let data = u128::from(data) & ((1 << (8 * size)) - 1);
        let fault = self.chunk.item().bytes as u8;
        self.beat =
            Valid::new(Beat { data, keep: (1 << size) - 1, last: true, fault, ..Beat::default() });
        self.chunk = Valid::default();
        self.address = 0;
        self.free = 0;
        self.complete = 0;
        self.read_at = 0;
    }
}
