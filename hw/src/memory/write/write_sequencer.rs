//! The order of a job's writes.

use crate::kit::*;
use crate::memory::accelerator::Accelerator;
use crate::memory::map;
use crate::memory::records::{ByteRange, ReadStatus};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    /// The job's own ranges pass.
    Data,
    AwaitData,
    /// All of the result but the status.
    Fields,
    AwaitFields,
    Status,
    AwaitStatus,
}

block! {
    /// Orders a job's writes: its data, then its result, and last its status. Each starts only when
    /// all writes before it have had their response. Then the job retires. A job whose descriptor
    /// cannot be read or written retires without completing.
    pub struct WriteSequencer {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// The ranges of the output. A job's last range, its read status and its CRC are taken when
        /// it retires.
        pub data_ranges: Consumer<ByteRange>,
        pub read_statuses: Consumer<ReadStatus>,
        pub has_crc: Signal<In, Bit>,
        pub descriptor: Bus<In>,
        pub dropping: Signal<In, Bit>,
        pub ranges: Producer<ByteRange>,
        pub is_idle: Signal<In, Bit>,
        pub write_failed: Signal<In, Bit>,
        pub capture: Signal<Out, Bit>,
        /// The words being written are the result's.
        pub sends_result: Signal<Out, Bit>,
        pub retires: Signal<Out, Bit>,
        pub completes: Signal<Out, Bit>,
        state: DFF<State>,
        has_passed: Signal<Local, Bit>,
        is_lost: Signal<Local, Bit>,
        in_burst: Bus<Local>,
        status_start: Param,
        fields_start: Param,
        fields_end: Param,
    }
}

impl WriteSequencer {
    pub fn new(accelerator: &Accelerator) -> Self {
        Self {
            data_ranges: Consumer::new(ByteRange::mask(accelerator)),
            read_statuses: Consumer::new(ReadStatus::mask(accelerator)),
            descriptor: bus(accelerator.address_bits),
            ranges: Producer::new(ByteRange::bare(accelerator)),
            in_burst: bus(accelerator.burst_bits()),
            status_start: param(map::RESULT.offset),
            fields_start: param(map::RESULT.range().end),
            fields_end: param(map::FAILED_ADDRESS.range().end),
            ..Default::default()
        }
    }
}

impl Logic for WriteSequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state);
        self.in_burst.next = self.descriptor.val();
        self.has_passed.next = self.data_ranges.valid.val()
            & (self.data_ranges.item.val().is_empty | self.ranges.ready.val());
        self.is_lost.next = self.dropping.val()
            | (self.read_statuses.item.val().skips & self.read_statuses.item.val().failed);
        self.sends_result.next =
            (self.state.q.val() == State::AwaitFields) | (self.state.q.val() == State::AwaitStatus);
        self.completes.next = (self.state.q.val() == State::AwaitStatus) & !self.write_failed.val();
        self.ranges.valid.next = false;
        self.ranges.item.next = self.data_ranges.item.val();
        self.capture.next = false;
        self.retires.next = false;

        match self.state.q.val() {
            State::Data => {
                self.ranges.valid.next =
                    self.data_ranges.valid.val() & !self.data_ranges.item.val().is_empty;
                if self.has_passed.val() & self.data_ranges.item.val().ends {
                    self.state.d.next = State::AwaitData;
                }
            }
            State::AwaitData => {
                self.capture.next = self.is_idle.val()
                    & self.read_statuses.valid.val()
                    & (self.read_statuses.item.val().skips | self.has_crc.val());
                self.retires.next = self.capture.val() & self.is_lost.val();
                if self.capture.val() {
                    self.state.d.next = State::Fields;
                }
            }
            State::Fields => {
                self.ranges.valid.next = true;
                self.ranges.item.next.first = self.descriptor.val() | self.fields_start.val();
                self.ranges.item.next.stop = self.in_burst.val() | self.fields_end.val();
                if self.ranges.ready.val() {
                    self.state.d.next = State::AwaitFields;
                }
            }
            State::AwaitFields => {
                self.retires.next = self.is_idle.val() & self.write_failed.val();
                if self.is_idle.val() {
                    self.state.d.next = State::Status;
                }
            }
            State::Status => {
                self.ranges.valid.next = true;
                self.ranges.item.next.first = self.descriptor.val() | self.status_start.val();
                self.ranges.item.next.stop = self.in_burst.val() | self.fields_start.val();
                if self.ranges.ready.val() {
                    self.state.d.next = State::AwaitStatus;
                }
            }
            State::AwaitStatus => self.retires.next = self.is_idle.val(),
        }

        self.read_statuses.ready.next = self.retires.val();
        self.data_ranges.ready.next = self.retires.val()
            | ((self.state.q.val() == State::Data)
                & self.has_passed.val()
                & !self.data_ranges.item.val().ends);
        if self.rst.val() | self.retires.val() {
            self.state.d.next = State::Data;
        }
    }
}
