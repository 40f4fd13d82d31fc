//! The AXI4 read master.

use super::pins::{BusInputs, BusOutputs};
use lzwcore_hw::Accelerator;
use lzwcore_hw::memory::accelerator::BUFFER_BEATS;

#[derive(Clone, Copy)]
struct Answer {
    data: u128,
    failed: bool,
    last: bool,
}

#[derive(Default)]
pub struct Requester {
    /// The next word to ask for, and how many are left from there.
    address: u64,
    words: u64,
    offered: Option<u64>,
    last_lanes: u32,
    due: u64,
    answer: Option<Answer>,
    pub failed: bool,
    pub failed_address: u64,
    is_stopped: bool,
    lanes: u64,
    block: u64,
}

impl Requester {
    pub fn new(accelerator: &Accelerator) -> Requester {
        Requester {
            lanes: accelerator.bus_bytes as u64,
            block: accelerator.block_bytes() as u64,
            ..Requester::default()
        }
    }

    #[inline(always)]
    pub fn show(&self, outputs: &mut BusOutputs) {
        if let Some(beats) = self.offered {
            outputs.m_axi_arvalid = true;
            outputs.m_axi_araddr = self.address;
            outputs.m_axi_arlen = (beats - 1) as u8;
        }
    }

    #[inline(always)]
    fn is_asking(&self) -> bool {
        self.words > 0 || self.offered.is_some()
    }

    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        !self.is_asking() && self.due == 0
    }

    /// A word, and how many of its lanes come before the end.
    #[inline(always)]
    pub fn word(&self) -> Option<(u128, u32)> {
        let lanes =
            if !self.is_asking() && self.due == 1 { self.last_lanes } else { self.lanes as u32 };
        self.answer
            .filter(|answer| !answer.failed && !self.is_stopped)
            .map(|answer| (answer.data, lanes))
    }

    /// After `step`, in a cycle in which it was idle.
    pub fn start(&mut self, first: u64, bytes: u32) {
        let skipped = first % self.lanes;
        let lanes = self.lanes;
        let reach = skipped + u64::from(bytes);
        self.address = first - skipped;
        self.words = reach.div_ceil(lanes);
        self.last_lanes = ((reach - 1) % lanes + 1) as u32;
        self.failed = false;
        self.failed_address = self.address;
        self.is_stopped = false;
    }

    #[inline(always)]
    pub fn step(&mut self, inputs: &BusInputs, stops: bool, level: usize) {
        let next_block = |address: u64| (address | (self.block - 1)).wrapping_add(1);
        if let Some(beats) = self.offered {
            if inputs.m_axi_arready {
                self.offered = None;
                self.address = next_block(self.address);
                self.due = self.due + beats;
            }
        } else if self.is_stopped {
            self.words = 0;
        } else if self.words > 0
            && (self.due + level as u64) * self.lanes + self.block
                <= BUFFER_BEATS as u64 * self.lanes
        {
            let beats =
                self.words.min(next_block(self.address).wrapping_sub(self.address) / self.lanes);
            self.offered = Some(beats);
            self.words = self.words - beats;
        }

        self.is_stopped |= stops;
        if let Some(answer) = self.answer {
            self.due = self.due.saturating_sub(1);
            if answer.failed {
                self.failed = true;
                self.is_stopped = true;
            } else if answer.last && !self.failed {
                self.failed_address = next_block(self.failed_address);
            }
        }
        let answer = Answer {
            data: inputs.m_axi_rdata,
            failed: inputs.m_axi_rresp >= 2,
            last: inputs.m_axi_rlast,
        };
        self.answer = inputs.m_axi_rvalid.then_some(answer);
    }
}
