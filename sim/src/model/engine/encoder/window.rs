//! The bytes ahead of the matcher.

use super::intake::Lanes;
use crate::model::engine::interface::Job;
use lzwcore_hw::Config;

pub struct Window {
    near: Lanes,
    middle: Lanes,
    far: Lanes,
    offset: u32,
    lane_count: u32,
}

impl Window {
    pub fn new(config: &Config) -> Window {
        let empty = Lanes::default();
        Window {
            near: empty,
            middle: empty,
            far: empty,
            offset: 0,
            lane_count: config.bytes_per_cycle as u32,
        }
    }

    /// The K bytes being looked up, in the low lanes. The model needs no others: it hashes late.
    #[inline(always)]
    pub fn bytes(&self) -> u32 {
        let both = u64::from(self.near.data) | u64::from(self.middle.data) << (8 * self.lane_count);
        (both >> (8 * self.offset)) as u32
    }

    /// How many of the next K lanes belong to the current packet.
    #[inline(always)]
    pub fn reach(&self) -> u32 {
        let both = self.near.present | self.middle.present << self.lane_count;
        (both >> self.offset).trailing_ones().min(self.lane_count)
    }

    pub fn empty_packet(&self) -> bool {
        self.near.empty_packet
    }

    pub fn job(&self) -> Job {
        self.near.job
    }

    #[inline(always)]
    pub fn fault(&self) -> u8 {
        if self.near.present >> (self.lane_count - 1) == 1 {
            self.middle.fault
        } else {
            self.near.fault
        }
    }

    /// Moves `stride` lanes, or with `None` to the next beat. Says whether `lanes` were taken.
    #[inline(always)]
    pub fn step(&mut self, lanes: Lanes, stride: Option<u32>) -> bool {
        let target = stride.map_or(self.lane_count, |stride| self.offset + stride);
        let takes = target >= self.lane_count;
        self.offset = target & (self.lane_count - 1);
        if takes {
            self.near = self.middle;
            self.middle = if self.lane_count == 1 { lanes } else { self.far };
            self.far = lanes;
        }
        takes
    }
}
