//! The AXI4 write master.

use crate::model::memory::pins::{BusInputs, BusOutputs};
use lzwcore_hw::Accelerator;
use lzwcore_hw::memory::write::write_master::MOST_OUTSTANDING;
use std::collections::VecDeque;

#[derive(Default)]
pub struct WriteMaster {
    offered: Option<(u64, u8)>,
    /// The first byte of the next beat, and the bytes from there.
    next_byte: u64,
    bytes_left: u32,
    beat: Option<(u128, u16, bool)>,
    /// The address of each burst that has had no response.
    outstanding: VecDeque<u64>,
    response_failed: Option<bool>,
    pub failed_address: Option<u64>,
    byte_lanes: u32,
}

impl WriteMaster {
    pub fn new(accelerator: &Accelerator) -> WriteMaster {
        WriteMaster { byte_lanes: accelerator.bus_bytes as u32, ..WriteMaster::default() }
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
        self.outstanding.is_empty()
    }

    #[inline(always)]
    pub fn takes_range(&self) -> bool {
        self.offered.is_none() && self.bytes_left == 0 && self.outstanding.len() < MOST_OUTSTANDING
    }

    /// The address of the word that it takes in this cycle, if it is offered.
    #[inline(always)]
    pub fn wanted_word(&self, inputs: &BusInputs) -> Option<u64> {
        (self.bytes_left > 0 && (self.beat.is_none() || inputs.m_axi_wready))
            .then_some(self.next_byte & !u64::from(self.byte_lanes - 1))
    }

    /// `range` and `word` are taken.
    #[inline(always)]
    pub fn step(
        &mut self,
        inputs: &BusInputs,
        range: Option<(u64, u32)>,
        word: Option<u128>,
        clear_error: bool,
    ) {
        self.beat.take_if(|_| inputs.m_axi_wready);
        self.offered.take_if(|_| inputs.m_axi_awready);
        if let Some(data) = word {
            let byte_lane = self.next_byte as u32 & (self.byte_lanes - 1);
            let size = self.bytes_left.min(self.byte_lanes - byte_lane);
            self.next_byte = self.next_byte.wrapping_add(size.into());
            self.bytes_left -= size;
            self.beat =
                Some((data, (((1_u32 << size) - 1) << byte_lane) as u16, self.bytes_left == 0));
        }
        if let Some(failed) = self.response_failed {
            let address = self.outstanding.pop_front();
            self.failed_address = self.failed_address.or(address.filter(|_| failed));
        }
        self.response_failed = inputs.m_axi_bvalid.then_some(inputs.m_axi_bresp >= 2);
        if let Some((first, bytes)) = range {
            let byte_lane = first as u32 & (self.byte_lanes - 1);
            let address = first - u64::from(byte_lane);
            self.offered = Some((address, ((byte_lane + bytes - 1) / self.byte_lanes) as u8));
            self.next_byte = first;
            self.bytes_left = bytes;
            self.outstanding.push_back(address);
        }
        self.failed_address.take_if(|_| clear_error);
    }
}
