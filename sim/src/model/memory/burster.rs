//! The AXI4 write master.

use super::pins::{BusInputs, BusOutputs};
use lzwcore_hw::Accelerator;
use lzwcore_hw::memory::burster::MOST_UNANSWERED;
use std::collections::VecDeque;

#[derive(Default)]
pub struct Burster {
    offered: Option<(u64, u8)>,
    /// The first byte of the next beat, and the bytes from there.
    next_byte: u64,
    bytes_left: u32,
    beat: Option<(u128, u16, bool)>,
    /// The address of each burst that has had no response.
    unanswered: VecDeque<u64>,
    answer_failed: Option<bool>,
    pub failed_address: Option<u64>,
    lanes: u32,
}

impl Burster {
    pub fn new(accelerator: &Accelerator) -> Burster {
        Burster { lanes: accelerator.bus_bytes as u32, ..Burster::default() }
    }

    #[inline(always)]
    pub fn show(&self, outputs: &mut BusOutputs) {
        if let Some((address, length)) = self.offered {
            outputs.m_axi_awvalid = true;
            outputs.m_axi_awaddr = address;
            outputs.m_axi_awlen = length;
        }
        if let Some((data, strobes, last)) = self.beat {
            outputs.m_axi_wvalid = true;
            outputs.m_axi_wdata = data;
            outputs.m_axi_wstrb = strobes;
            outputs.m_axi_wlast = last;
        }
    }

    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        self.unanswered.is_empty()
    }

    #[inline(always)]
    pub fn takes_span(&self) -> bool {
        self.offered.is_none() && self.bytes_left == 0 && self.unanswered.len() < MOST_UNANSWERED
    }

    /// The address of the word that it takes in this cycle, if it is offered.
    #[inline(always)]
    pub fn wanted_word(&self, inputs: &BusInputs) -> Option<u64> {
        (self.bytes_left > 0 && (self.beat.is_none() || inputs.m_axi_wready))
            .then_some(self.next_byte & !u64::from(self.lanes - 1))
    }

    /// `span` and `word` are taken.
    #[inline(always)]
    pub fn step(
        &mut self,
        inputs: &BusInputs,
        span: Option<(u64, u32)>,
        word: Option<u128>,
        forgets: bool,
    ) {
        self.beat.take_if(|_| inputs.m_axi_wready);
        self.offered.take_if(|_| inputs.m_axi_awready);
        if let Some(data) = word {
            let lane = self.next_byte as u32 & (self.lanes - 1);
            let size = self.bytes_left.min(self.lanes - lane);
            self.next_byte = self.next_byte.wrapping_add(size.into());
            self.bytes_left = self.bytes_left - size;
            self.beat = Some((data, (((1_u32 << size) - 1) << lane) as u16, self.bytes_left == 0));
        }
        if let Some(failed) = self.answer_failed {
            let address = self.unanswered.pop_front();
            self.failed_address = self.failed_address.or(address.filter(|_| failed));
        }
        self.answer_failed = inputs.m_axi_bvalid.then_some(inputs.m_axi_bresp >= 2);
        if let Some((first, bytes)) = span {
            let lane = first as u32 & (self.lanes - 1);
            let address = first - u64::from(lane);
            self.offered = Some((address, ((lane + bytes - 1) / self.lanes) as u8));
            self.next_byte = first;
            self.bytes_left = bytes;
            self.unanswered.push_back(address);
        }
        self.failed_address.take_if(|_| forgets);
    }
}
