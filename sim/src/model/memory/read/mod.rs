//! The reading side of each job.

pub mod descriptor;
pub mod read_buffer;
pub mod read_master;

use crate::model::memory::port::Responses;
use crate::model::memory::read_status::ReadStatus;
use crate::model::memory::write::burst_splitter::{Cancel, WriteCommand};
use descriptor::{Arriving, Descriptor};
use lzwcore_hw::Accelerator;
use lzwcore_hw::memory::map::REQUEST_BYTES;
use read_buffer::ReadBuffer;
use read_master::ReadMaster;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    Fetch,
    SendCommand,
    Stream,
    Close,
    SendStatus,
}

/// What a job starts with.
#[derive(Clone, Copy)]
pub enum Start {
    /// The address of its descriptor.
    At(u64),
    /// On a shared bus: its descriptor, and the cycle in which the pool began to read that.
    Dispatched(Descriptor, u32),
}

/// What the read DMA is told in a cycle.
pub struct ReadInputs {
    pub next: Option<Start>,
    pub now: u32,
    pub cancel: Cancel,
    pub write_commands_ready: bool,
    pub read_statuses_ready: bool,
    pub sized_beat_is_taken: bool,
}

pub struct ReadDma {
    pub read_master: ReadMaster,
    pub source: ReadBuffer,
    state: State,
    request: Arriving,
    descriptor: Descriptor,
    started: u32,
    skips: bool,
    tag: u8,
    accelerator: Accelerator,
}

impl ReadDma {
    pub fn new(accelerator: &Accelerator) -> ReadDma {
        ReadDma {
            read_master: ReadMaster::new(accelerator),
            source: ReadBuffer::new(accelerator),
            state: State::Idle,
            request: Arriving::default(),
            descriptor: Descriptor::default(),
            started: 0,
            skips: false,
            tag: 0,
            accelerator: *accelerator,
        }
    }

    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        self.state == State::Idle
    }

    #[inline(always)]
    pub fn fetch_fails(&self) -> bool {
        self.state == State::SendCommand && self.descriptor.is_lost
    }

    #[inline(always)]
    pub fn write_command(&self, cancel: Cancel) -> Option<WriteCommand> {
        let Descriptor { destination, capacity, job, is_bad, .. } = self.descriptor;
        (self.state == State::SendCommand).then_some(WriteCommand {
            destination,
            capacity,
            decodes: job.decodes,
            skips: self.descriptor.is_lost || is_bad || cancel.all,
        })
    }

    #[inline(always)]
    pub fn read_status(&self) -> Option<ReadStatus> {
        let Descriptor { job, is_bad, is_lost, length, .. } = self.descriptor;
        let has_failed = is_lost || (self.read_master.failed && !self.skips && length > 0);
        let failed_address = has_failed.then_some(self.read_master.failed_address);
        (self.state == State::SendStatus).then_some(ReadStatus {
            decodes: job.decodes,
            skips: self.skips,
            is_bad,
            failed_address,
            started: self.started,
        })
    }

    #[inline(always)]
    pub fn step(&mut self, bus: &Responses, others: &ReadInputs) {
        let state = self.state;
        let word = self.read_master.word();
        let write_command = self.write_command(others.cancel);
        let is_read = self.read_master.is_idle();
        let is_closed = self.source.is_closed;
        self.read_master.step(
            bus,
            state == State::Stream && others.cancel.applies_to(self.tag),
            self.source.level(),
        );
        self.source.step(
            &self.descriptor,
            word.filter(|_| state == State::Stream),
            state == State::Close,
            others.cancel,
            others.sized_beat_is_taken,
        );

        match (state, others.next, word, write_command) {
            (State::Idle, Some(Start::Dispatched(descriptor, started)), ..) => {
                (self.state, self.descriptor, self.started) =
                    (State::SendCommand, descriptor, started);
            }
            (State::Idle, Some(Start::At(descriptor)), ..) => {
                self.read_master.start(descriptor, REQUEST_BYTES as u32);
                self.state = State::Fetch;
                self.started = others.now;
            }
            (State::Fetch, ..) if is_read => {
                self.state = State::SendCommand;
                self.descriptor =
                    self.request.descriptor(&self.accelerator, self.read_master.failed);
            }
            (State::Fetch, _, Some((data, _)), _) => {
                self.request.shift_in(data, self.accelerator.bus_bytes());
            }
            (State::SendCommand, .., Some(write_command)) if others.write_commands_ready => {
                self.state = if write_command.skips { State::SendStatus } else { State::Stream };
                self.skips = write_command.skips;
                self.source.open(&self.descriptor);
                if !write_command.skips && self.descriptor.length > 0 {
                    self.read_master.start(self.descriptor.source, self.descriptor.length);
                }
            }
            (State::Stream, ..) if is_read => self.state = State::Close,
            (State::Close, ..) if is_closed => {
                self.state = State::SendStatus;
                self.tag = self.tag.wrapping_add(1);
            }
            (State::SendStatus, ..) if others.read_statuses_ready => self.state = State::Idle,
            _ => {}
        }
    }
}
