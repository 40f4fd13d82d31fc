//! The second half of a descriptor.

use super::write_master::WriteMaster;
use crate::model::memory::port::Responses;
use lzwcore_hw::Accelerator;
use lzwcore_hw::memory::map::{self, DESCRIPTOR_BYTES, Status};

/// What has become of a job whose output is all in memory.
#[derive(Clone, Copy, Default)]
pub struct Outcome {
    pub status: u8,
    pub written: u32,
    pub crc: u32,
    pub started: u32,
    pub failed_address: u64,
    pub is_lost: bool,
}

/// What the scheduler tells the blocks that work on jobs.
#[derive(Clone, Copy)]
pub struct Ring {
    /// The address of the oldest job's descriptor.
    pub descriptor: u64,
    pub now: u32,
    pub aborting: bool,
    pub dropping: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    Send,
    Await,
}

pub struct ResultWriter {
    state: State,
    /// The offset in the descriptor of the burst's first byte.
    cursor: usize,
    /// The descriptor as far as it is the device's, with room to read a word at any place.
    result: [u8; DESCRIPTOR_BYTES + 16],
    byte_lanes: usize,
    burst: usize,
}

impl ResultWriter {
    pub fn new(accelerator: &Accelerator) -> ResultWriter {
        ResultWriter {
            state: State::Idle,
            cursor: 0,
            result: [0; DESCRIPTOR_BYTES + 16],
            byte_lanes: accelerator.bus_bytes(),
            burst: accelerator.burst_bytes(),
        }
    }

    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        self.state == State::Idle
    }

    fn word(&self, address: u64) -> u128 {
        let bytes = &self.result[address as usize % DESCRIPTOR_BYTES..][..self.byte_lanes];
        bytes.iter().rev().fold(0, |word, byte| word << 8 | u128::from(*byte))
    }

    /// Also steps `master`. If the job retires, returns whether it completes.
    pub fn step(
        &mut self,
        master: &mut WriteMaster,
        bus: &Responses,
        outcome: Option<Outcome>,
        ring: &Ring,
    ) -> Option<bool> {
        let fields_end = map::FAILED_ADDRESS.range().end;
        let is_status = self.cursor == map::RESULT.offset;
        let end = if is_status {
            map::RESULT.range().end
        } else {
            fields_end.min((self.cursor | (self.burst - 1)) + 1)
        };
        let failed = master.failed_address.is_some();
        let starts = self.is_idle() && outcome.is_some();
        let mut range = None;
        let mut retires = None;
        match (self.state, outcome) {
            (State::Idle, Some(outcome)) => {
                self.fill(&outcome, ring);
                self.cursor = map::WRITTEN.offset;
                self.state = State::Send;
                retires = (ring.dropping || outcome.is_lost).then_some(false);
            }
            (State::Send, _) if master.takes_range() => {
                range = Some((ring.descriptor + self.cursor as u64, (end - self.cursor) as u32));
                self.state = State::Await;
            }
            (State::Await, _) if master.is_idle() => {
                retires = (failed || is_status).then_some(!failed);
                self.cursor = if end == fields_end { map::RESULT.offset } else { end };
                self.state = State::Send;
            }
            _ => {}
        }
        if retires.is_some() {
            self.state = State::Idle;
        }
        let word = master.wanted_word(bus).map(|address| self.word(address));
        master.step(bus, range, word, starts || retires.is_some());
        retires
    }

    #[cold]
    fn fill(&mut self, outcome: &Outcome, ring: &Ring) {
        let (status, address) = if ring.aborting {
            (Status::Aborted as u8, 0)
        } else {
            (outcome.status, outcome.failed_address)
        };
        for (member, value) in [
            (map::RESULT, status.into()),
            (map::WRITTEN, outcome.written.into()),
            (map::CRC, outcome.crc.into()),
            (map::CYCLES, ring.now.wrapping_sub(outcome.started).into()),
            (map::FAILED_ADDRESS, address),
        ] {
            self.result[member.range()].copy_from_slice(&u64::to_le_bytes(value)[..member.bytes]);
        }
    }
}
