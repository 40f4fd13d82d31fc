//! The AXI4 write master.

use crate::model::memory::port::{Burst, Requests, Responses, WriteBeat};
use lzwcore_hw::Accelerator;
use lzwcore_hw::memory::write::write_master::MOST_OUTSTANDING;
use std::collections::VecDeque;

#[derive(Default)]
pub struct WriteMaster {
    offered: Option<Burst>,
    /// The first byte of the next beat, and the bytes from there.
    next_byte: u64,
    bytes_left: u32,
    beat: Option<WriteBeat>,
    /// The address of each burst that has had no response.
    outstanding: VecDeque<u64>,
    response_failed: Option<bool>,
    pub failed_address: Option<u64>,
    byte_lanes: u32,
}

impl WriteMaster {
    pub fn new(accelerator: &Accelerator) -> WriteMaster {
        WriteMaster { byte_lanes: accelerator.bus_bytes() as u32, ..WriteMaster::default() }
    }

    #[inline(always)]
    pub fn requests(&self) -> Requests {
        Requests { ar: None, aw: self.offered, w: self.beat }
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
    pub fn wanted_word(&self, bus: &Responses) -> Option<u64> {
        (self.bytes_left > 0 && (self.beat.is_none() || bus.w_ready))
            .then_some(self.next_byte & !u64::from(self.byte_lanes - 1))
    }

    /// `range` and `word` are taken.
    #[inline(always)]
    pub fn step(
        &mut self,
        bus: &Responses,
        range: Option<(u64, u32)>,
        word: Option<u128>,
        clear_error: bool,
    ) {
        self.beat.take_if(|_| bus.w_ready);
        self.offered.take_if(|_| bus.aw_ready);
        if let Some(data) = word {
            let byte_lane = self.next_byte as u32 & (self.byte_lanes - 1);
            let size = self.bytes_left.min(self.byte_lanes - byte_lane);
            self.next_byte = self.next_byte.wrapping_add(size.into());
            self.bytes_left -= size;
            self.beat = Some(WriteBeat {
                data,
                strobes: (((1_u32 << size) - 1) << byte_lane) as u16,
                last: self.bytes_left == 0,
            });
        }
        if let Some(failed) = self.response_failed {
            let address = self.outstanding.pop_front();
            self.failed_address = self.failed_address.or(address.filter(|_| failed));
        }
        self.response_failed = bus.b;
        if let Some((first, bytes)) = range {
            let byte_lane = first as u32 & (self.byte_lanes - 1);
            let address = first - u64::from(byte_lane);
            self.offered =
                Some(Burst { address, beats: (byte_lane + bytes).div_ceil(self.byte_lanes) });
            self.next_byte = first;
            self.bytes_left = bytes;
            self.outstanding.push_back(address);
        }
        self.failed_address.take_if(|_| clear_error);
    }
}
