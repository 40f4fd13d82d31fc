//! The order of a job's writes.

use super::accelerator::Accelerator;
use super::map;
use super::records::{Span, Ticket};
use crate::kit::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Duty {
    /// The job's own spans pass.
    Data,
    AwaitData,
    /// All of the result but the status.
    Fields,
    AwaitFields,
    Flag,
    AwaitFlag,
}

block! {
    /// Has a job's data written, then its result, and last its status, each only when all before it has
    /// had its response. Then the job retires. One whose descriptor cannot be read or written retires
    /// without completing.
    pub struct Reporter {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// A job's last span, its ticket and its sum are taken when it retires.
        pub data_spans: Consumer<Span>,
        pub tickets: Consumer<Ticket>,
        pub has_sum: Signal<In, Bit>,
        pub descriptor: Bus<In>,
        pub dropping: Signal<In, Bit>,
        pub spans: Producer<Span>,
        pub is_idle: Signal<In, Bit>,
        pub write_failed: Signal<In, Bit>,
        pub decides: Signal<Out, Bit>,
        /// The words being written are the result's.
        pub reports: Signal<Out, Bit>,
        pub retires: Signal<Out, Bit>,
        pub completes: Signal<Out, Bit>,
        duty: DFF<Duty>,
        has_passed: Signal<Local, Bit>,
        is_lost: Signal<Local, Bit>,
        in_block: Bus<Local>,
        status_start: Param,
        fields_start: Param,
        fields_end: Param,
    }
}

impl Reporter {
    pub fn new(accelerator: &Accelerator) -> Self {
        Self {
            data_spans: Consumer::new(Span::mask(accelerator)),
            tickets: Consumer::new(Ticket::mask(accelerator)),
            descriptor: bus(accelerator.address_bits),
            spans: Producer::new(Span::bare(accelerator)),
            in_block: bus(accelerator.block_bits()),
            status_start: param(map::RESULT.offset),
            fields_start: param(map::RESULT.range().end),
            fields_end: param(map::FAILED_ADDRESS.range().end),
            ..Default::default()
        }
    }
}

impl Logic for Reporter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, duty);
        self.in_block.next = self.descriptor.val();
        self.has_passed.next = self.data_spans.valid.val()
            & (self.data_spans.item.val().is_empty | self.spans.ready.val());
        self.is_lost.next =
            self.dropping.val() | (self.tickets.item.val().skips & self.tickets.item.val().failed);
        self.reports.next =
            (self.duty.q.val() == Duty::AwaitFields) | (self.duty.q.val() == Duty::AwaitFlag);
        self.completes.next = (self.duty.q.val() == Duty::AwaitFlag) & !self.write_failed.val();
        self.spans.valid.next = false;
        self.spans.item.next = self.data_spans.item.val();
        self.decides.next = false;
        self.retires.next = false;

        match self.duty.q.val() {
            Duty::Data => {
                self.spans.valid.next =
                    self.data_spans.valid.val() & !self.data_spans.item.val().is_empty;
                if self.has_passed.val() & self.data_spans.item.val().ends {
                    self.duty.d.next = Duty::AwaitData;
                }
            }
            Duty::AwaitData => {
                self.decides.next = self.is_idle.val()
                    & self.tickets.valid.val()
                    & (self.tickets.item.val().skips | self.has_sum.val());
                self.retires.next = self.decides.val() & self.is_lost.val();
                if self.decides.val() {
                    self.duty.d.next = Duty::Fields;
                }
            }
            Duty::Fields => {
                self.spans.valid.next = true;
                self.spans.item.next.first = self.descriptor.val() | self.fields_start.val();
                self.spans.item.next.stop = self.in_block.val() | self.fields_end.val();
                if self.spans.ready.val() {
                    self.duty.d.next = Duty::AwaitFields;
                }
            }
            Duty::AwaitFields => {
                self.retires.next = self.is_idle.val() & self.write_failed.val();
                if self.is_idle.val() {
                    self.duty.d.next = Duty::Flag;
                }
            }
            Duty::Flag => {
                self.spans.valid.next = true;
                self.spans.item.next.first = self.descriptor.val() | self.status_start.val();
                self.spans.item.next.stop = self.in_block.val() | self.fields_start.val();
                if self.spans.ready.val() {
                    self.duty.d.next = Duty::AwaitFlag;
                }
            }
            Duty::AwaitFlag => self.retires.next = self.is_idle.val(),
        }

        self.tickets.ready.next = self.retires.val();
        self.data_spans.ready.next = self.retires.val()
            | ((self.duty.q.val() == Duty::Data)
                & self.has_passed.val()
                & !self.data_spans.item.val().ends);
        if self.rst.val() | self.retires.val() {
            self.duty.d.next = Duty::Data;
        }
    }
}
