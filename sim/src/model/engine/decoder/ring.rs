//! The reversal buffer: chunks land in their places while earlier strings drain in order.

use super::walker::Chunk;
use crate::model::engine::interface::Beat;
use lzwcore_hw::Config;

/// Positions count from the start of the packet; the circuit keeps only their low bits.
pub struct Ring {
    ram: Vec<u8>,
    chunk: Option<Chunk>,
    address: u64,
    free: u64,
    newest: Option<u64>,
    read_row: u64,
    beat: Option<Beat>,
    lane_bits: u32,
}

impl Ring {
    pub fn new(config: &Config) -> Ring {
        Ring {
            ram: vec![0; 1 << config.max_bits],
            chunk: None,
            address: 0,
            free: 0,
            newest: None,
            read_row: 0,
            beat: None,
            lane_bits: config.lane_bits() as u32,
        }
    }

    pub fn beat(&self) -> Option<Beat> {
        self.beat
    }

    fn cell(&mut self, position: u64) -> &mut u8 {
        let mask = self.ram.len() - 1;
        &mut self.ram[position as usize & mask]
    }

    /// Returns `chunks.ready`.
    #[inline(always)]
    pub fn step(&mut self, offered: Option<Chunk>, beats_ready: bool) -> bool {
        let lanes = 1_u64 << self.lane_bits;
        let last_row = (self.address + lanes - 1) >> self.lane_bits;
        let fits = last_row < self.read_row + (self.ram.len() as u64 >> self.lane_bits);
        let (held, written) = (self.chunk, self.chunk.filter(|chunk| !chunk.ends && fits));
        if beats_ready {
            self.read(lanes);
        }
        if let Some(chunk) = written {
            for lane in 0..lanes {
                *self.cell(self.address + lane) = (chunk.bytes >> (8 * lane)) as u8;
            }
            if chunk.completes {
                self.newest = Some(self.free - 1);
            }
        }
        let ready = held.is_none() || written.is_some();
        if ready {
            self.chunk = offered;
            match offered {
                Some(Chunk { begins: true, last_index, .. }) => {
                    self.address = self.free + (u64::from(last_index) & !(lanes - 1));
                    self.free += u64::from(last_index) + 1;
                }
                Some(_) => self.address -= lanes,
                None => {}
            }
        }
        ready
    }

    #[inline(always)]
    fn read(&mut self, lanes: u64) {
        let start = self.read_row << self.lane_bits;
        let waiting = self.newest.map_or(0, |newest| newest + 1 - start);
        let closing = self.chunk.filter(|chunk| chunk.ends);
        let (size, last) = (waiting.min(lanes), waiting <= lanes);
        self.beat = None;
        if last && closing.is_none() {
            return;
        }
        let data = (0..size)
            .fold(0, |data, lane| data | u128::from(*self.cell(start + lane)) << (8 * lane));
        let fault = closing.filter(|_| last).map_or(0, |chunk| chunk.bytes as u8);
        self.beat = Some(Beat { data, keep: (1 << size) - 1, last, fault, spare_bits: 0 });
        self.read_row += 1;
        if last {
            (self.chunk, self.free, self.newest, self.read_row) = (None, 0, None, 0);
        }
    }
}
