//! The AXI4 read master.

use crate::model::memory::port::{Burst, ReadBeat, Responses};
use lzwcore_hw::Accelerator;
use lzwcore_hw::accelerator::BUFFER_BEATS;

#[derive(Default)]
pub struct ReadMaster {
    /// The next word to ask for, and how many are left from there.
    address: u64,
    words: u64,
    offered: Option<u64>,
    last_bytes: u32,
    outstanding: u64,
    response: Option<ReadBeat>,
    pub failed: bool,
    pub failed_address: u64,
    is_stopped: bool,
    byte_lanes: u64,
    burst: u64,
}

impl ReadMaster {
    pub fn new(accelerator: &Accelerator) -> ReadMaster {
        ReadMaster {
            byte_lanes: accelerator.bus_bytes() as u64,
            burst: accelerator.burst_bytes() as u64,
            ..ReadMaster::default()
        }
    }

    #[inline(always)]
    pub fn burst(&self) -> Option<Burst> {
        self.offered.map(|beats| Burst { address: self.address, beats: beats as u32 })
    }

    #[inline(always)]
    fn is_asking(&self) -> bool {
        self.words > 0 || self.offered.is_some()
    }

    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        !self.is_asking() && self.outstanding == 0
    }

    /// A word, and how many of its lanes come before the end.
    #[inline(always)]
    pub fn word(&self) -> Option<(u128, u32)> {
        let byte_lanes = if !self.is_asking() && self.outstanding == 1 {
            self.last_bytes
        } else {
            self.byte_lanes as u32
        };
        self.response
            .filter(|response| !response.failed && !self.is_stopped)
            .map(|response| (response.data, byte_lanes))
    }

    /// Starts a read. Call it after `step`, in a cycle in which the master was idle.
    pub fn start(&mut self, first: u64, bytes: u32) {
        let skipped = first % self.byte_lanes;
        let byte_lanes = self.byte_lanes;
        let reach = skipped + u64::from(bytes);
        self.address = first - skipped;
        self.words = reach.div_ceil(byte_lanes);
        self.last_bytes = ((reach - 1) % byte_lanes + 1) as u32;
        self.failed = false;
        self.failed_address = self.address;
        self.is_stopped = false;
    }

    #[inline(always)]
    pub fn step(&mut self, bus: &Responses, stops: bool, level: usize) {
        let next_burst = |address: u64| (address | (self.burst - 1)).wrapping_add(1);
        if let Some(beats) = self.offered {
            if bus.ar_ready {
                self.offered = None;
                self.address = next_burst(self.address);
                self.outstanding += beats;
            }
        } else if self.is_stopped {
            self.words = 0;
        } else if self.words > 0
            && (self.outstanding + level as u64) * self.byte_lanes + self.burst
                <= BUFFER_BEATS as u64 * self.byte_lanes
        {
            let beats = self
                .words
                .min(next_burst(self.address).wrapping_sub(self.address) / self.byte_lanes);
            self.offered = Some(beats);
            self.words -= beats;
        }

        self.is_stopped |= stops;
        if let Some(response) = self.response {
            self.outstanding = self.outstanding.saturating_sub(1);
            if response.failed {
                self.failed = true;
                self.is_stopped = true;
            } else if response.last && !self.failed {
                self.failed_address = next_burst(self.failed_address);
            }
        }
        self.response = bus.r;
    }
}
