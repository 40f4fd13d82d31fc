//! The writing side of each job: its output, then its result, and last its status.

pub mod burst_splitter;
pub mod write_master;

use crate::model::kit::ram_fifo::RamFifo;
use crate::model::memory::pins::BusInputs;
use crate::model::memory::read::ReadStatus;
use crate::model::resize::aligner::Aligner;
use crate::model::resize::sized_beat::SizedBeat;
use burst_splitter::{BurstSplitter, ByteRange, Ending, WriteCommand};
use lzwcore_hw::Accelerator;
use lzwcore_hw::memory::accelerator::BUFFER_BEATS;
use lzwcore_hw::memory::map::{self, DESCRIPTOR_BYTES, Member, Status};
use lzwcore_hw::memory::write::QUEUED_RANGES;
use write_master::WriteMaster;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Data,
    AwaitData,
    Fields,
    AwaitFields,
    Status,
    AwaitStatus,
}

/// What the write DMA is offered in a cycle.
pub struct WriteInputs<'a> {
    pub write_command: Option<&'a WriteCommand>,
    pub sized_beat: Option<SizedBeat>,
    pub read_status: Option<&'a ReadStatus>,
    pub crc: Option<u32>,
    pub descriptor: u64,
    pub now: u32,
    pub aborting: bool,
    pub dropping: bool,
}

/// What the write DMA takes in a cycle.
pub struct Taken {
    pub write_command: bool,
    pub sized_beat: bool,
    /// If the oldest job retires, whether it completes.
    pub retires: Option<bool>,
}

pub struct WriteDma {
    pub burst_splitter: BurstSplitter,
    aligner: Aligner,
    buffer: RamFifo<u128>,
    ranges: RamFifo<ByteRange>,
    state: State,
    /// The descriptor as far as it is the device's, with room to read a word at any place.
    result: [u8; DESCRIPTOR_BYTES + 16],
    pub write_master: WriteMaster,
    unreported: u8,
    byte_lanes: u32,
}

impl WriteDma {
    pub fn new(accelerator: &Accelerator) -> WriteDma {
        WriteDma {
            burst_splitter: BurstSplitter::new(accelerator.bus_bytes, accelerator.burst_bytes()),
            aligner: Aligner::default(),
            buffer: RamFifo::new(BUFFER_BEATS),
            ranges: RamFifo::new(QUEUED_RANGES),
            state: State::Data,
            result: [0; DESCRIPTOR_BYTES + 16],
            write_master: WriteMaster::new(accelerator),
            unreported: 0,
            byte_lanes: accelerator.bus_bytes as u32,
        }
    }

    #[inline(always)]
    pub fn step(&mut self, inputs: &BusInputs, others: &WriteInputs) -> Taken {
        let mut word = None;
        let mut range = None;
        let mut takes = (false, false);
        if self.buffer.ready() && self.ranges.ready() {
            let aligned = self
                .burst_splitter
                .beat
                .map(|(data, size, shift)| self.aligner.step(data, size, shift, self.byte_lanes));
            word = aligned.filter(|(_, end)| *end > 0).map(|(word, _)| word);
            range = self.burst_splitter.range;
            let has_failed = self.write_master.failed_address.is_some() && self.unreported == 0;
            takes = self.burst_splitter.step(
                others.write_command,
                others.sized_beat,
                others.aborting || others.dropping || has_failed,
            );
        }

        let state = self.state;
        let wanted = self.write_master.wanted_word(inputs);
        let sends_result = matches!(state, State::AwaitFields | State::AwaitStatus);
        let sent = wanted.and_then(|address| {
            if sends_result { Some(self.result_word(address)) } else { self.buffer.head().copied() }
        });
        let (burst, pops_range, retires) = self.report(others);
        self.write_master.step(
            inputs,
            burst,
            sent,
            retires.is_some() || (state, self.state) == (State::AwaitData, State::Fields),
        );
        self.buffer.step(word, wanted.is_some() && !sends_result);
        self.ranges.step(range, pops_range || retires.is_some());
        self.unreported = self.unreported + u8::from(takes.1) - u8::from(retires.is_some());
        Taken { sized_beat: takes.0, write_command: takes.1, retires }
    }

    fn result_word(&self, address: u64) -> u128 {
        let bytes = &self.result[address as usize % DESCRIPTOR_BYTES..][..self.byte_lanes as usize];
        bytes.iter().rev().fold(0, |word, byte| word << 8 | u128::from(*byte))
    }

    /// Returns the burst that starts, whether a range is used up, and whether a job retires.
    #[inline(always)]
    fn report(&mut self, others: &WriteInputs) -> (Option<(u64, u32)>, bool, Option<bool>) {
        let Some(&range) = self.ranges.head() else { return (None, false, None) };
        let takes = self.write_master.takes_range();
        let is_idle = self.write_master.is_idle();
        let failed = self.write_master.failed_address.is_some();
        let bytes = |first: Member, last: Member| {
            Some((
                others.descriptor + first.offset as u64,
                (last.range().end - first.offset) as u32,
            ))
        };
        let (state, burst, retires) = match (self.state, others.read_status, range.ending) {
            (State::Data, _, ending) if takes || range.bytes == 0 => {
                self.state = if ending.is_some() { State::AwaitData } else { State::Data };
                return (
                    (range.bytes > 0).then_some((range.first, range.bytes)),
                    ending.is_none(),
                    None,
                );
            }
            (State::AwaitData, Some(read_status), Some(ending))
                if is_idle && (read_status.skips || others.crc.is_some()) =>
            {
                self.decide(others, read_status, ending);
                let is_lost =
                    others.dropping || (read_status.skips && read_status.failed_address.is_some());
                (State::Fields, None, is_lost.then_some(false))
            }
            (State::Fields, ..) if takes => {
                (State::AwaitFields, bytes(map::WRITTEN, map::FAILED_ADDRESS), None)
            }
            (State::AwaitFields, ..) if is_idle => (State::Status, None, failed.then_some(false)),
            (State::Status, ..) if takes => {
                (State::AwaitStatus, bytes(map::RESULT, map::RESULT), None)
            }
            (State::AwaitStatus, ..) if is_idle => (State::Data, None, Some(!failed)),
            (same, ..) => (same, None, None),
        };
        self.state = if retires.is_some() { State::Data } else { state };
        (burst, false, retires)
    }

    #[cold]
    fn decide(&mut self, others: &WriteInputs, read_status: &ReadStatus, ending: Ending) {
        let (status, address) = match (self.write_master.failed_address, read_status.failed_address)
        {
            _ if others.aborting => (Status::Aborted as u8, 0),
            _ if read_status.is_bad => (Status::BadDescriptor as u8, 0),
            (Some(address), _) => (Status::WriteError as u8, address),
            (_, Some(address)) => (Status::ReadError as u8, address),
            _ if ending.overflowed => (Status::Full as u8, 0),
            _ if ending.fault != 0 => (Status::Stream as u8 + ending.fault, 0),
            _ => (Status::Done as u8, 0),
        };
        let crc = others.crc.filter(|_| !read_status.skips).unwrap_or(0);
        for (member, value) in [
            (map::RESULT, status.into()),
            (map::WRITTEN, ending.written.into()),
            (map::CRC, crc.into()),
            (map::CYCLES, others.now.wrapping_sub(read_status.started).into()),
            (map::FAILED_ADDRESS, address),
        ] {
            self.result[member.range()].copy_from_slice(&u64::to_le_bytes(value)[..member.bytes]);
        }
    }
}
