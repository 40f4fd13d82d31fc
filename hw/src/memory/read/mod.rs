//! The reading side of each job.

pub mod descriptor;
mod geometry_queue;
pub mod read_buffer;
pub mod read_master;

use crate::kit::*;
use crate::memory::accelerator::Accelerator;
use crate::memory::map::REQUEST_BYTES;
use crate::memory::records::{
    Burst, Cancel, ReadStatus, Response, WORD_BITS, WriteCommand, input_beat,
};
use crate::resize::sized_beat::SizedBeat;
use descriptor::Descriptor;
use read_buffer::ReadBuffer;
use read_master::ReadMaster;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Fetch,
    /// Tell the write DMA where the output goes.
    SendCommand,
    Stream,
    Close,
    /// Tell the write DMA how the reading went.
    SendStatus,
}

block! {
    /// Reads one job after another: its descriptor, then its source. Each gives one write command
    /// and then one read status, and unless it is skipped, one packet of beats. It runs ahead of
    /// the engine by a buffer.
    pub struct ReadDma {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub starts: Consumer<Word>,
        pub now: Bus<In>,
        pub cancel: Bus<In, Cancel>,
        pub fetch_fails: Signal<Out, Bit>,
        pub ar: Producer<Burst>,
        pub r: Bus<In, Response>,
        pub write_commands: Producer<WriteCommand>,
        pub sized: Producer<SizedBeat>,
        pub read_statuses: Producer<ReadStatus>,
        read_master: ReadMaster,
        descriptor: Descriptor,
        source: ReadBuffer,
        state: DFF<State>,
        started: Reg,
        skips: DFF<Bit>,
        tag: Reg,
        starts_source: Signal<Local, Bit>,
        request_end: Param,
    }
}

impl ReadDma {
    pub fn new(accelerator: &Accelerator) -> Self {
        Self {
            starts: Consumer::new(ones(accelerator.address_bits)),
            now: bus(WORD_BITS),
            cancel: bundle(Cancel::mask(accelerator)),
            ar: Producer::new(Burst::mask(accelerator)),
            r: bundle(Response::of_read(accelerator)),
            write_commands: Producer::new(WriteCommand::mask(accelerator)),
            sized: Producer::new(input_beat(accelerator)),
            read_statuses: Producer::new(ReadStatus::mask(accelerator)),
            read_master: ReadMaster::new(accelerator),
            descriptor: Descriptor::new(accelerator),
            source: ReadBuffer::new(accelerator),
            started: reg(WORD_BITS),
            tag: reg(accelerator.tag_bits()),
            request_end: param(REQUEST_BYTES - 1),
            ..Default::default()
        }
    }
}

impl Logic for ReadDma {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, started, skips, tag);
        clock!(self, clock, read_master, descriptor, source);
        self.read_master.rst.next = self.rst.val();
        self.source.rst.next = self.rst.val();
        Producer::<Burst>::link(&mut self.ar, &mut self.read_master.ar);
        Producer::<SizedBeat>::link(&mut self.sized, &mut self.source.sized);

        self.starts.ready.next = self.state.q.val() == State::Idle;
        self.fetch_fails.next =
            (self.state.q.val() == State::SendCommand) & self.read_master.failed.val();
        self.write_commands.valid.next = self.state.q.val() == State::SendCommand;
        self.write_commands.item.next = self.descriptor.write_command.val();
        self.write_commands.item.next.skips =
            self.read_master.failed.val() | self.descriptor.is_bad.val() | self.cancel.val().all;
        self.starts_source.next = self.write_commands.valid.val()
            & self.write_commands.ready.val()
            & !self.write_commands.item.val().skips;
        self.read_statuses.valid.next = self.state.q.val() == State::SendStatus;
        self.read_statuses.item.next.decodes = self.descriptor.write_command.val().decodes;
        self.read_statuses.item.next.skips = self.skips.q.val();
        self.read_statuses.item.next.is_bad = self.descriptor.is_bad.val();
        self.read_statuses.item.next.failed = self.read_master.failed.val();
        self.read_statuses.item.next.address = self.read_master.failed_address.val();
        self.read_statuses.item.next.started = self.started.q.val();

        // One read master serves the descriptor and the source, so their words never mix.
        self.read_master.r.next = self.r.val();
        self.read_master.level.next = self.source.level.val();
        self.read_master.stops.next = (self.state.q.val() == State::Stream)
            & (self.cancel.val().all
                | (self.cancel.val().one & (self.cancel.val().tag == self.tag.q.val())));
        self.read_master.starts.next = self.starts_source.val() & !self.descriptor.is_empty.val();
        self.read_master.first.next = self.descriptor.first.val();
        self.read_master.last.next = self.descriptor.last.val();
        if self.starts.ready.val() {
            self.read_master.starts.next = self.starts.valid.val();
            self.read_master.first.next = self.starts.item.val();
            self.read_master.last.next = self.starts.item.val() | self.request_end.val();
            self.started.d.next = self.now.val();
        }
        // A word that nothing asked for must not change a descriptor that has been checked.
        self.descriptor.shifts.next = !self.read_master.is_idle.val()
            & self.read_master.has_word.val()
            & (self.state.q.val() == State::Fetch);
        self.descriptor.word.next = self.read_master.word.val().data;
        self.source.opens.next = self.state.q.val() == State::SendCommand;
        self.source.starts.next = self.starts_source.val();
        self.source.first_offset.next = self.descriptor.first.val();
        self.source.job.next = self.descriptor.job.val();
        self.source.has_word.next =
            self.read_master.has_word.val() & (self.state.q.val() == State::Stream);
        self.source.word.next = self.read_master.word.val();
        self.source.closes.next = self.state.q.val() == State::Close;
        self.source.cancel.next = self.cancel.val();

        match self.state.q.val() {
            State::Idle => {
                if self.starts.valid.val() {
                    self.state.d.next = State::Fetch;
                }
            }
            State::Fetch => {
                if self.read_master.is_idle.val() {
                    self.state.d.next = State::SendCommand;
                }
            }
            State::SendCommand => {
                self.skips.d.next = self.write_commands.item.val().skips;
                if self.starts_source.val() {
                    self.state.d.next = State::Stream;
                } else if self.write_commands.ready.val() {
                    self.state.d.next = State::SendStatus;
                }
            }
            State::Stream => {
                if self.read_master.is_idle.val() {
                    self.state.d.next = State::Close;
                }
            }
            State::Close => {
                if self.source.is_closed.val() {
                    self.state.d.next = State::SendStatus;
                    self.tag.d.next = self.tag.q.val() + 1;
                }
            }
            State::SendStatus => {
                if self.read_statuses.ready.val() {
                    self.state.d.next = State::Idle;
                }
            }
        }
        if self.rst.val() {
            self.state.d.next = State::Idle;
            self.tag.d.next = 0.into();
        }
    }
}
