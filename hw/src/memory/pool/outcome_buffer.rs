//! The reorder buffer of a pool's outcomes.

use super::burst_arbiter::OpenBurst;
use crate::config::{Accelerator, accelerator::WINDOW};
use crate::kit::*;
use crate::memory::map::Status;
use crate::memory::records::{Outcome, WORD_BITS};

pub const PLACE_BITS: usize = WINDOW.ilog2() as usize;

block! {
    /// Keeps what is known of each job until its result is due. The parts come from several blocks, at
    /// any time, so each has a RAM of its own.
    pub struct OutcomeBuffer(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        /// The place of each channel's job.
        pub places: Vec<Bus<In>> = (0..channels).map(|_| bus(PLACE_BITS)).collect(),
        /// One-hot, or zero: that channel gets a job, which has `new_place` and started at `started`.
        pub offers: Bus<In> = bus(channels),
        pub new_place: Bus<In> = bus(PLACE_BITS),
        pub started: Bus<In> = bus(WORD_BITS),
        pub read_failure: Bus<In, OpenBurst> = bundle(failure),
        pub write_failure: Bus<In, OpenBurst> = bundle(failure),
        /// One-hot, or zero: that channel's job is over, and `finished` is its outcome.
        pub sender: Bus<In> = bus(channels),
        pub finished: Bus<In, Outcome> = bundle(Outcome::handed_over(accelerator)),
        /// `outcome` is that of `oldest_place` from the next cycle on.
        pub fetches: Signal<In, Bit>,
        pub oldest_place: Bus<In> = bus(PLACE_BITS),
        pub outcome: Bus<Out, Outcome> = bundle(Outcome::mask(accelerator)),
        start_times: Ram<Word> = Ram::new(PLACE_BITS, ones(WORD_BITS)),
        failed_reads: Ram<Word> = Ram::new(PLACE_BITS, failure.address),
        failed_writes: Ram<Word> = Ram::new(PLACE_BITS, failure.address),
        outcomes: Ram<Outcome> = Ram::new(PLACE_BITS, Outcome::handed_over(accelerator)),
        /// The channels whose job has had a failed burst. Only the first counts.
        read_has_failed: Reg = reg(channels),
        write_has_failed: Reg = reg(channels),
        read_place: Bus<Local> = bus(PLACE_BITS),
        write_place: Bus<Local> = bus(PLACE_BITS),
        finished_place: Bus<Local> = bus(PLACE_BITS),
        read_error: Param = Status::ReadError.param(),
        write_error: Param = Status::WriteError.param(),
    } where {
        let channels = accelerator.pool_size;
        let failure = OpenBurst::mask(accelerator, channels);
    }
}

impl Logic for OutcomeBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, read_has_failed, write_has_failed);
        clock!(self, clock, start_times, failed_reads, failed_writes, outcomes);
        self.start_times.write.next = self.offers.val().any();
        self.start_times.write_address.next = self.new_place.val();
        self.start_times.write_data.next = self.started.val();

        self.failed_reads.write.next =
            (self.read_failure.val().master & !self.read_has_failed.q.val()).any();
        self.failed_reads.write_data.next = self.read_failure.val().address;
        self.read_has_failed.d.next =
            (self.read_has_failed.q.val() | self.read_failure.val().master) & !self.offers.val();
        self.failed_writes.write.next =
            (self.write_failure.val().master & !self.write_has_failed.q.val()).any();
        self.failed_writes.write_data.next = self.write_failure.val().address;
        self.write_has_failed.d.next =
            (self.write_has_failed.q.val() | self.write_failure.val().master) & !self.offers.val();
        self.outcomes.write.next = self.sender.val().any();
        self.outcomes.write_data.next = self.finished.val();

        self.read_place.next = 0.into();
        self.write_place.next = 0.into();
        self.finished_place.next = 0.into();
        for i in 0..self.places.len() {
            if self.read_failure.val().master.get_bit(i) {
                self.read_place.next = self.read_place.val() | self.places[i].val();
            }
            if self.write_failure.val().master.get_bit(i) {
                self.write_place.next = self.write_place.val() | self.places[i].val();
            }
            if self.sender.val().get_bit(i) {
                self.finished_place.next = self.finished_place.val() | self.places[i].val();
            }
        }

        self.failed_reads.write_address.next = self.read_place.val();
        self.failed_writes.write_address.next = self.write_place.val();
        self.outcomes.write_address.next = self.finished_place.val();

        self.start_times.read.next = self.fetches.val();
        self.start_times.read_address.next = self.oldest_place.val();
        self.failed_reads.read.next = self.fetches.val();
        self.failed_reads.read_address.next = self.oldest_place.val();
        self.failed_writes.read.next = self.fetches.val();
        self.failed_writes.read_address.next = self.oldest_place.val();
        self.outcomes.read.next = self.fetches.val();
        self.outcomes.read_address.next = self.oldest_place.val();
        self.outcome.next = self.outcomes.read_data.val();
        self.outcome.next.started = self.start_times.read_data.val();
        if self.outcomes.read_data.val().status == self.read_error.val() {
            self.outcome.next.failed_address = self.failed_reads.read_data.val();
        } else if self.outcomes.read_data.val().status == self.write_error.val() {
            self.outcome.next.failed_address = self.failed_writes.read_data.val();
        }
    }
}
