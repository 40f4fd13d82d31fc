//! Which channel gets a job, and the order of the outcomes.

use super::burst_arbiter::OpenBurst;
use super::outcome_buffer::{OutcomeBuffer, PLACE_BITS};
use crate::config::{Accelerator, accelerator::WINDOW};
use crate::kit::*;
use crate::memory::records::{Outcome, Request, WORD_BITS};

block! {
    /// Gives each job to the first channel that has none, and gives the outcomes in the order of the
    /// jobs. An outcome waits in a reorder buffer, so its channel goes on with a later job.
    pub struct Dispatcher(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub requests: Consumer<Request> = Consumer::new(request),
        /// The cycle in which the job on offer started. It holds for a cycle after the request is taken.
        pub started: Bus<In> = bus(WORD_BITS),
        /// One-hot, for one cycle: that channel starts `dispatched`.
        pub offers: Bus<Out> = bus(channels),
        pub dispatched: Bus<Out, Request> = bundle(request),
        pub read_failure: Bus<In, OpenBurst> = bundle(failure),
        pub write_failure: Bus<In, OpenBurst> = bundle(failure),
        /// One-hot, or zero: that channel's job is over, and `finished` is its outcome.
        pub sender: Bus<In> = bus(channels),
        pub finished: Bus<In, Outcome> = bundle(Outcome::handed_over(accelerator)),
        pub outcomes: Producer<Outcome> = Producer::new(Outcome::mask(accelerator)),
        buffer: OutcomeBuffer = OutcomeBuffer::new(accelerator),
        offered: Reg = reg(channels),
        request: Reg<Request> = bundle_reg(request),
        /// The channels whose job has no outcome in the buffer yet.
        busy: Reg = reg(channels),
        /// The place in the buffer of each channel's job.
        places: Vec<Reg> = (0..channels).map(|_| reg(PLACE_BITS)).collect(),
        /// Both counts of jobs have one more bit than a place, to tell full from empty.
        issued: Reg = reg(PLACE_BITS + 1),
        fetched: Reg = reg(PLACE_BITS + 1),
        may_fetch: DFF<Bit>,
        head_valid: DFF<Bit>,
        free: Bus<Local> = bus(channels),
        oldest_place: Bus<Local> = bus(PLACE_BITS),
        oldest_is_running: Signal<Local, Bit>,
        window: Param = param(WINDOW),
    } where {
        let channels = accelerator.pool_size;
        let request = Request::mask(accelerator);
        let failure = OpenBurst::mask(accelerator, channels);
    }
}

impl Logic for Dispatcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, offered, request, busy, issued, fetched, may_fetch, head_valid);
        clock!(self, clock, buffer);

        self.free.next = !self.busy.q.val();
        self.requests.ready.next = self.free.val().any()
            & !self.offered.q.val().any()
            & ((self.issued.q.val() ^ self.fetched.q.val()) != self.window.val());
        self.offered.d.next = 0.into();
        if self.requests.valid.val() & self.requests.ready.val() {
            self.offered.d.next = self.free.val() & !(self.free.val() - 1);
        }
        self.request.d.next = self.requests.item.val();
        self.offers.next = self.offered.q.val();
        self.dispatched.next = self.request.q.val();
        if self.offered.q.val().any() {
            self.issued.d.next = self.issued.q.val() + 1;
        }
        self.busy.d.next = (self.busy.q.val() | self.offered.q.val()) & !self.sender.val();

        self.oldest_place.next = self.fetched.q.val();
        self.oldest_is_running.next = false;
        for i in 0..self.places.len() {
            self.places[i].clock.next = self.clock.val();
            self.places[i].d.next = self.places[i].q.val();
            if self.offered.q.val().get_bit(i) {
                self.places[i].d.next = self.issued.q.val();
            }
            self.buffer.places[i].next = self.places[i].q.val();
            self.oldest_is_running.next = self.oldest_is_running.val()
                | (self.busy.q.val().get_bit(i)
                    & (self.places[i].q.val() == self.oldest_place.val()));
        }
        self.buffer.offers.next = self.offered.q.val();
        self.buffer.new_place.next = self.issued.q.val();
        self.buffer.started.next = self.started.val();
        self.buffer.read_failure.next = self.read_failure.val();
        self.buffer.write_failure.next = self.write_failure.val();
        self.buffer.sender.next = self.sender.val();
        self.buffer.finished.next = self.finished.val();

        self.may_fetch.d.next = (self.issued.q.val() != self.fetched.q.val())
            & !self.oldest_is_running.val()
            & !self.may_fetch.q.val()
            & !self.head_valid.q.val();
        self.buffer.fetches.next = self.may_fetch.q.val();
        self.buffer.oldest_place.next = self.oldest_place.val();
        if self.may_fetch.q.val() {
            self.fetched.d.next = self.fetched.q.val() + 1;
        }
        self.head_valid.d.next =
            self.may_fetch.q.val() | (self.head_valid.q.val() & !self.outcomes.ready.val());
        self.outcomes.valid.next = self.head_valid.q.val();
        self.outcomes.item.next = self.buffer.outcome.val();
        if self.rst.val() {
            self.offered.d.next = 0.into();
            self.busy.d.next = 0.into();
            self.issued.d.next = 0.into();
            self.fetched.d.next = 0.into();
            self.may_fetch.d.next = false;
            self.head_valid.d.next = false;
        }
    }
}
