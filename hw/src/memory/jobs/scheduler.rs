//! Which job starts next, and which ends next.

use crate::config::{Accelerator, accelerator::WINDOW};
use crate::kit::*;
use crate::memory::map::LARGEST_ORDER;
use crate::memory::records::{
    HostControl, JobEvents, NUMBER_BITS, Ring, RingStatus, SLOT_SHIFT, WORD_BITS,
};

block! {
    /// Walks the ring. Jobs start in order and retire in order.
    ///
    /// During an abort no later job starts, so every job under way is an aborted one. If the ring
    /// fails, none starts; the device halts once those under way have retired, and after that takes
    /// up the ring again at the first job that has no result.
    ///
    /// An abort outlasts a halt, but then waits until the host sets RUN or ABORT. Until then the device is
    /// not busy, so that the host can take the jobs back instead.
    pub struct Scheduler(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub command: Bus<In, HostControl> = bundle(HostControl::mask(accelerator)),
        pub progress: Bus<Out, RingStatus> = bundle(RingStatus::mask()),
        /// The address of each job's descriptor.
        pub starts: Producer<Word> = Producer::new(ones(accelerator.address_bits)),
        pub ring: Bus<Out, Ring> = bundle(Ring::mask(accelerator)),
        pub events: Bus<In, JobEvents> = bundle(JobEvents::mask()),
        now: Reg = reg(WORD_BITS),
        completed: Reg = reg(WORD_BITS),
        started: Reg = reg(NUMBER_BITS),
        /// The number of the first job that may not start.
        limit: Reg = reg(NUMBER_BITS),
        in_flight: Reg = reg(if accelerator.is_pooled() {
            bit_length(WINDOW + 1)
        } else {
            accelerator.tag_bits()
        }),
        /// The jobs before `limit` are aborted.
        is_aborting: DFF<Bit>,
        /// The aborted jobs start even if the host has not set RUN.
        is_flushing: DFF<Bit>,
        is_blocked: DFF<Bit>,
        is_dropping: DFF<Bit>,
        is_drained: Signal<Local, Bit>,
        may_start: Signal<Local, Bit>,
        takes: Signal<Local, Bit>,
        stays_aborting: Signal<Local, Bit>,
        /// The jobs that have not started, up to `SUBMITTED`.
        waiting: Bus<Local> = bus(NUMBER_BITS),
        /// The jobs that have not started, up to `limit`.
        allowed: Bus<Local> = bus(NUMBER_BITS),
        index_mask: Bus<Local> = bus(LARGEST_ORDER),
        all_indices: Param = constant(ones(LARGEST_ORDER)),
        slot_shift: Param = param(SLOT_SHIFT),
    }
}

impl Logic for Scheduler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, now, completed, started, limit, in_flight);
        dff_setup!(self, clock, is_aborting, is_flushing, is_blocked, is_dropping);
        self.now.d.next = self.now.q.val() + 1;
        self.ring.next.now = self.now.q.val();
        self.ring.next.aborting = self.is_aborting.q.val();
        self.ring.next.dropping = self.is_dropping.q.val();
        self.is_drained.next = !self.in_flight.q.val().any();

        self.may_start.next = (self.command.val().runs | self.is_flushing.q.val())
            & !self.is_blocked.q.val()
            & (self.started.q.val() != self.limit.q.val());
        self.starts.valid.next = self.may_start.val();
        self.takes.next = self.may_start.val() & self.starts.ready.val();
        self.index_mask.next = !(self.all_indices.val() << self.command.val().order);
        self.starts.item.next = (self.command.val().base
            + (self.started.q.val() & self.index_mask.val()))
            << self.slot_shift.val();
        self.ring.next.descriptor = (self.command.val().base
            + (self.completed.q.val() & self.index_mask.val()))
            << self.slot_shift.val();

        self.progress.next.completed = self.completed.q.val();
        self.progress.next.busy =
            self.may_start.val() | !self.is_drained.val() | self.is_flushing.q.val();
        self.progress.next.halted = self.is_blocked.q.val() & self.is_drained.val();

        if self.takes.val() {
            self.started.d.next = self.started.q.val() + 1;
        }
        if self.takes.val() & !self.events.val().retires {
            self.in_flight.d.next = self.in_flight.q.val() + 1;
        } else if self.events.val().retires & !self.takes.val() {
            self.in_flight.d.next = self.in_flight.q.val() - 1;
        }
        if self.events.val().retires & self.events.val().completes {
            self.completed.d.next = self.completed.q.val() + 1;
        }

        self.waiting.next = self.command.val().submitted - self.started.q.val();
        self.allowed.next = self.limit.q.val() - self.started.q.val();
        self.stays_aborting.next = self.is_aborting.q.val()
            & ((self.started.q.val() != self.limit.q.val())
                | !self.is_drained.val()
                | self.is_blocked.q.val());
        self.is_aborting.d.next = self.command.val().aborts | self.stays_aborting.val();
        self.is_flushing.d.next = self.command.val().aborts
            | (self.is_flushing.q.val() & (self.may_start.val() | !self.is_drained.val()));
        // A job that is taken back is no longer aborted, whatever takes its number.
        if !self.stays_aborting.val()
            | self.command.val().aborts
            | (self.waiting.val() < self.allowed.val())
        {
            self.limit.d.next = self.command.val().submitted;
        }

        if self.events.val().retires & !self.events.val().completes {
            self.is_dropping.d.next = true;
            self.is_blocked.d.next = true;
        } else if self.events.val().fetch_fails {
            self.is_blocked.d.next = true;
        } else if self.progress.val().halted {
            self.started.d.next = self.completed.q.val();
            self.is_dropping.d.next = false;
            self.is_blocked.d.next = !self.command.val().stops;
        }

        if self.rst.val() {
            self.now.d.next = 0.into();
            self.completed.d.next = 0.into();
            self.started.d.next = 0.into();
            self.limit.d.next = 0.into();
            self.in_flight.d.next = 0.into();
            self.is_aborting.d.next = false;
            self.is_flushing.d.next = false;
            self.is_blocked.d.next = false;
            self.is_dropping.d.next = false;
        }
    }
}
