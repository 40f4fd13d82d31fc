//! The reading side of each job.

pub mod descriptor;
mod geometry_queue;
pub mod read_buffer;
pub mod read_master;

use crate::config::Accelerator;
use crate::engine::interface::Job;
use crate::kit::*;
use crate::memory::map::REQUEST_BYTES;
use crate::memory::records::{
    Burst, Cancel, ReadStatus, Request, Response, WORD_BITS, WriteCommand, input_beat, own_address,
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
    pub struct ReadDma(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub starts: Consumer<Word> = Consumer::new(own_address(accelerator)),
        pub dispatched: Bus<In, Request> = bundle(Request::dispatched(accelerator)),
        pub now: Bus<In> = bus(WORD_BITS),
        pub cancel: Bus<In, Cancel> = bundle(Cancel::mask(accelerator)),
        pub fetch_fails: Signal<Out, Bit>,
        pub ar: Producer<Burst> = Producer::new(Burst::mask(accelerator)),
        pub r: Bus<In, Response> = bundle(Response::of_read(accelerator)),
        pub write_commands: Producer<WriteCommand> = Producer::new(WriteCommand::mask(accelerator)),
        pub sized: Producer<SizedBeat> = Producer::new(input_beat(accelerator)),
        pub read_statuses: Producer<ReadStatus> = Producer::new(ReadStatus::mask(accelerator)),
        read_master: ReadMaster = ReadMaster::new(accelerator),
        descriptor: Vec<Descriptor> =
            optional(!accelerator.is_pooled(), || Descriptor::new(accelerator)),
        /// The request holds until the next job starts, since the engine may take a job's first beat,
        /// and with it the options, long after the source has been read.
        held: Reg<Request> = bundle_reg(Request::dispatched(accelerator)),
        request: Bus<Local, Request> = bundle(Request::mask(accelerator)),
        job: Bus<Local, Job> = bundle(input_beat(accelerator).job),
        is_pooled: Param<Bit> = flag(accelerator.is_pooled()),
        source: ReadBuffer = ReadBuffer::new(accelerator),
        state: DFF<State>,
        started: Reg = reg(WORD_BITS),
        skips: DFF<Bit>,
        is_streaming: Signal<Local, Bit>,
        starts_source: Signal<Local, Bit>,
        request_end: Param = param(REQUEST_BYTES - 1),
        first_state: Param<State> =
            Param::new(if accelerator.is_pooled() { State::SendCommand } else { State::Fetch }),
    }
}

impl Logic for ReadDma {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, started, skips, held);
        clock!(self, clock, read_master, source);
        self.read_master.rst.next = self.rst.val();
        self.source.rst.next = self.rst.val();
        Producer::<Burst>::link(&mut self.ar, &mut self.read_master.ar);
        Producer::<SizedBeat>::link(&mut self.sized, &mut self.source.sized);

        self.request.next = self.held.q.val();
        for i in 0..self.descriptor.len() {
            self.descriptor[i].clock.next = self.clock.val();
            self.descriptor[i].shifts.next =
                self.read_master.has_word.val() & (self.state.q.val() == State::Fetch);
            self.descriptor[i].word.next = self.read_master.word.val().data;
            self.request.next = self.descriptor[i].request.val();
            self.request.next.is_lost = self.read_master.failed.val();
        }
        self.job.next = self.request.val().job;

        self.starts.ready.next = self.state.q.val() == State::Idle;
        self.write_commands.valid.next = self.state.q.val() == State::SendCommand;
        self.fetch_fails.next = self.write_commands.valid.val() & self.request.val().is_lost;
        self.write_commands.item.next.destination = self.request.val().destination;
        self.write_commands.item.next.capacity = self.request.val().capacity;
        self.write_commands.item.next.decodes = self.job.val().decodes;
        self.write_commands.item.next.skips =
            self.request.val().is_lost | self.request.val().is_bad | self.cancel.val().all;
        self.starts_source.next = self.write_commands.valid.val()
            & self.write_commands.ready.val()
            & !self.write_commands.item.val().skips;
        self.read_statuses.valid.next = self.state.q.val() == State::SendStatus;
        self.read_statuses.item.next.decodes = self.job.val().decodes;
        self.read_statuses.item.next.skips = self.skips.q.val();
        self.read_statuses.item.next.is_bad = self.request.val().is_bad;
        self.read_statuses.item.next.failed = self.request.val().is_lost
            | (self.read_master.failed.val() & !self.skips.q.val() & !self.request.val().is_empty);
        self.read_statuses.item.next.address = self.read_master.failed_address.val();
        self.read_statuses.item.next.started = self.started.q.val();

        // One read master serves the descriptor and the source, so their words never mix.
        self.read_master.r.next = self.r.val();
        self.read_master.level.next = self.source.level.val();
        self.is_streaming.next = self.state.q.val() == State::Stream;
        self.read_master.stops.next = self.is_streaming.val() & self.source.is_cancelled.val();
        self.read_master.starts.next = self.starts_source.val() & !self.request.val().is_empty;
        self.read_master.first.next = self.request.val().first;
        self.read_master.last.next = self.request.val().last;
        if self.starts.ready.val() & !self.is_pooled.val() {
            self.read_master.starts.next = self.starts.valid.val();
            self.read_master.first.next = self.starts.item.val();
            self.read_master.last.next = self.starts.item.val() | self.request_end.val();
            self.started.d.next = self.now.val();
        }
        self.source.opens.next = self.state.q.val() == State::SendCommand;
        self.source.starts.next = self.starts_source.val();
        self.source.first_offset.next = self.request.val().first;
        self.source.job.next = self.job.val();
        self.source.has_word.next = self.read_master.has_word.val() & self.is_streaming.val();
        self.source.word.next = self.read_master.word.val();
        self.source.closes.next = self.state.q.val() == State::Close;
        self.source.cancel.next = self.cancel.val();

        match self.state.q.val() {
            State::Idle => {
                if self.starts.valid.val() {
                    self.held.d.next = self.dispatched.val();
                    self.state.d.next = self.first_state.val();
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
        }
    }
}
