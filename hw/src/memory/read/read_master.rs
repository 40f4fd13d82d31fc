//! The AXI4 read master.

use crate::config::{Accelerator, accelerator::BUFFER_BEATS};
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::records::{Burst, Response, own_address};

block! {
    /// Reads the words that hold the bytes `first` to `last`, in bursts that cross no burst
    /// boundary. It issues a burst only when the buffer has room for a whole one beside all that
    /// are outstanding.
    ///
    /// After an error or `stops` it issues no more bursts and passes no word on, but it is idle
    /// only when the outstanding bursts are over.
    pub struct ReadMaster(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// Starts to read. Allowed only while `is_idle`.
        pub starts: Signal<In, Bit>,
        pub first: Bus<In> = bundle(burst.address),
        pub last: Bus<In> = bundle(burst.address),
        pub stops: Signal<In, Bit>,
        /// The beats in the buffer.
        pub level: Bus<In> = bus(bit_length(BUFFER_BEATS)),
        pub ar: Producer<Burst> = Producer::new(burst),
        pub r: Bus<In, Response> = bundle(response),
        pub has_word: Signal<Out, Bit>,
        /// A word of the range. Its `keep` leaves out only the bytes after `last`.
        pub word: Bus<Out, Beat> = bundle(Beat { last: false, ..Beat::of(byte_lanes) }),
        pub is_idle: Signal<Out, Bit>,
        pub failed: Signal<Out, Bit>,
        pub failed_address: Bus<Out> = bundle(own_address(accelerator)),
        burst: Reg<Burst> = bundle_reg(burst),
        address_valid: DFF<Bit>,
        has_more: DFF<Bit>,
        last_address: Reg = bundle_reg(burst.address),
        /// The beats that are asked for and have not been passed on.
        outstanding: Reg = reg(bit_length(BUFFER_BEATS)),
        response: Reg<Response> = bundle_reg(response),
        /// The address of the burst that is being answered.
        response_address: Reg = bundle_reg(burst.address),
        has_failed: DFF<Bit>,
        is_stopped: DFF<Bit>,
        is_in_last_burst: Signal<Local, Bit>,
        last_word: Bus<Local> = bundle(burst.length),
        requested: Bus<Local> = bus(bit_length(BUFFER_BEATS)),
        arrived: Bus<Local> = bus(1),
        offset_bits: Param = param(accelerator.offset_bits()),
        burst_bits: Param = param(accelerator.burst_bits()),
        within_word: Param = param(byte_lanes - 1),
        within_burst: Param = param(accelerator.burst_bytes() - 1),
        all_bytes: Param = constant(ones(byte_lanes)),
        most_committed: Param = param(BUFFER_BEATS - accelerator.burst_bytes() / byte_lanes),
    } where {
        let burst = Burst::mask(accelerator);
        let response = Response::of_read(accelerator);
        let byte_lanes = accelerator.bus_bytes();
    }
}

impl Logic for ReadMaster {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            burst,
            address_valid,
            has_more,
            last_address,
            outstanding,
            response,
            response_address,
            has_failed,
            is_stopped
        );
        self.ar.valid.next = self.address_valid.q.val();
        self.ar.item.next = self.burst.q.val();
        self.is_idle.next =
            !self.has_more.q.val() & !self.address_valid.q.val() & !self.outstanding.q.val().any();
        self.failed.next = self.has_failed.q.val();
        self.failed_address.next = self.response_address.q.val();

        // A burst runs to the next burst boundary, or to the last address.
        self.is_in_last_burst.next = (self.burst.q.val().address >> self.burst_bits.val())
            == (self.last_address.q.val() >> self.burst_bits.val());
        self.last_word.next = self.within_burst.val();
        if self.is_in_last_burst.val() {
            self.last_word.next = self.last_address.q.val() >> self.offset_bits.val();
        }
        self.requested.next = 0.into();
        if self.address_valid.q.val() {
            if self.ar.ready.val() {
                self.address_valid.d.next = false;
                self.requested.next = self.burst.q.val().length + 1;
                self.burst.d.next.address = ((self.burst.q.val().address >> self.burst_bits.val())
                    + 1)
                    << self.burst_bits.val();
            }
        } else if self.is_stopped.q.val() {
            self.has_more.d.next = false;
        } else if self.has_more.q.val()
            & (self.outstanding.q.val() + self.level.val() <= self.most_committed.val())
        {
            self.address_valid.d.next = true;
            self.has_more.d.next = !self.is_in_last_burst.val();
            self.burst.d.next.length =
                self.last_word.val() - (self.burst.q.val().address >> self.offset_bits.val());
        }

        self.response.d.next = self.r.val();
        self.arrived.next = self.response.q.val().valid.into();
        self.outstanding.d.next =
            self.outstanding.q.val() + self.requested.val() - self.arrived.val();
        // A word that nothing asked for must not change a descriptor that has been checked.
        self.has_word.next = self.response.q.val().valid
            & !self.is_idle.val()
            & !self.response.q.val().failed
            & !self.is_stopped.q.val();
        self.word.next.data = self.response.q.val().data;
        self.word.next.keep = self.all_bytes.val();
        if !self.has_more.q.val() & !self.address_valid.q.val() & (self.outstanding.q.val() == 1) {
            self.word.next.keep = !((self.all_bytes.val() << 1)
                << (self.last_address.q.val() & self.within_word.val()));
        }

        if self.stops.val() {
            self.is_stopped.d.next = true;
        }
        if self.response.q.val().valid & self.response.q.val().failed {
            self.has_failed.d.next = true;
            self.is_stopped.d.next = true;
        } else if self.response.q.val().valid
            & self.response.q.val().last
            & !self.has_failed.q.val()
        {
            self.response_address.d.next =
                ((self.response_address.q.val() >> self.burst_bits.val()) + 1)
                    << self.burst_bits.val();
        }

        if self.starts.val() {
            self.burst.d.next.address = self.first.val() & !self.within_word.val();
            self.response_address.d.next = self.first.val() & !self.within_word.val();
            self.last_address.d.next = self.last.val();
            self.has_more.d.next = true;
            self.has_failed.d.next = false;
            self.is_stopped.d.next = false;
        }
        if self.rst.val() {
            self.address_valid.d.next = false;
            self.has_more.d.next = false;
            self.outstanding.d.next = 0.into();
            self.response.d.next.valid = false;
        }
    }
}
