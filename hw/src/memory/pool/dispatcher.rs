//! Which channel gets a job, and the order of the outcomes.

use crate::kit::*;
use crate::memory::accelerator::{Accelerator, WINDOW};
use crate::memory::records::Outcome;

block! {
    /// Gives each job to the first channel that has none, and gives the outcomes in the order of the
    /// jobs. An outcome waits in a reorder buffer, so its channel goes on with a later job.
    pub struct Dispatcher {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub starts: Consumer<Word>,
        /// One-hot, for one cycle: that channel starts the job whose descriptor is at `descriptor`.
        pub offers: Bus<Out>,
        pub descriptor: Bus<Out>,
        /// One-hot, or zero: that channel's job is over, and `finished` is its outcome.
pub sender: Bus<In>, pub finished: Bus<In, Outcome>,
        pub outcomes: Producer<Outcome>,

        reorder_buffer: Ram<Outcome>,
        offered: Reg,
        address: Reg,
        /// The channels whose job has no outcome in the buffer yet.
        busy: Reg,
        /// The place in the buffer of each channel's job.
        places: Vec<Reg>,
        /// Both counts of jobs have one more bit than a place, to tell full from empty.
        issued: Reg,
        fetched: Reg,

        may_fetch: DFF<Bit>,
        head_valid: DFF<Bit>,
        free: Bus<Local>,

        place: Bus<Local>,
        oldest_place: Bus<Local>,
        oldest_is_running: Signal<Local, Bit>,
        window: Param,

    }
}

impl Dispatcher {
    pub fn new(accelerator: &Accelerator) -> Self {
        let channels = accelerator.channels;
        let outcome = Outcome::mask(accelerator);
        let place_bits = WINDOW.ilog2() as usize;
        Self {
            starts: Consumer::new(ones(accelerator.address_bits)),
            offers: bus(channels),
            descriptor: bus(accelerator.address_bits),
            finished: bundle(outcome),
            outcomes: Producer::new(outcome),

            reorder_buffer: Ram::new(place_bits, outcome),
            offered: reg(channels),
            address: reg(accelerator.address_bits),
            busy: reg(channels),
            places: (0..channels).map(|_| reg(place_bits)).collect(),
            issued: reg(place_bits + 1),
            fetched: reg(place_bits + 1),
            sender: bus(channels),
            free: bus(channels),

            place: bus(place_bits),
            oldest_place: bus(place_bits),
            window: param(WINDOW),

            ..Default::default()
        }
    }
}

impl Logic for Dispatcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, offered, address, busy, issued, fetched, may_fetch, head_valid);
        clock!(self, clock, reorder_buffer);

        self.free.next = !self.busy.q.val();
        self.starts.ready.next = self.free.val().any()
            & !self.offered.q.val().any()
            & ((self.issued.q.val() ^ self.fetched.q.val()) != self.window.val());
        self.offered.d.next = 0.into();
        if self.starts.valid.val() & self.starts.ready.val() {
            self.offered.d.next = self.free.val() & !(self.free.val() - 1);
        }
        self.address.d.next = self.starts.item.val();
        self.offers.next = self.offered.q.val();
        self.descriptor.next = self.address.q.val();
        if self.offered.q.val().any() {
            self.issued.d.next = self.issued.q.val() + 1;
        }
        self.busy.d.next = (self.busy.q.val() | self.offered.q.val()) & !self.sender.val();

        self.oldest_place.next = self.fetched.q.val();
        self.oldest_is_running.next = false;
        self.place.next = 0.into();
        for i in 0..self.places.len() {
            self.places[i].clock.next = self.clock.val();
            self.places[i].d.next = self.places[i].q.val();
            if self.offered.q.val().get_bit(i) {
                self.places[i].d.next = self.issued.q.val();
            }
            if self.sender.val().get_bit(i) {
                self.place.next = self.place.val() | self.places[i].q.val();
            }
            self.oldest_is_running.next = self.oldest_is_running.val()
                | (self.busy.q.val().get_bit(i)
                    & (self.places[i].q.val() == self.oldest_place.val()));
        }

        self.reorder_buffer.write.next = self.sender.val().any();
        self.reorder_buffer.write_address.next = self.place.val();
        self.reorder_buffer.write_data.next = self.finished.val();

        self.may_fetch.d.next = (self.issued.q.val() != self.fetched.q.val())
            & !self.oldest_is_running.val()
            & !self.may_fetch.q.val()
            & !self.head_valid.q.val();
        self.reorder_buffer.read.next = self.may_fetch.q.val();
        self.reorder_buffer.read_address.next = self.oldest_place.val();
        if self.may_fetch.q.val() {
            self.fetched.d.next = self.fetched.q.val() + 1;
        }
        self.head_valid.d.next =
            self.may_fetch.q.val() | (self.head_valid.q.val() & !self.outcomes.ready.val());
        self.outcomes.valid.next = self.head_valid.q.val();
        self.outcomes.item.next = self.reorder_buffer.read_data.val();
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
