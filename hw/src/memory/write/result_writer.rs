//! The second half of a descriptor.

use crate::config::Accelerator;
use crate::kit::*;
use crate::memory::map::{self, REQUEST_BYTES, Status};
use crate::memory::records::{ByteRange, Outcome, Ring, WORD_BITS};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Send,
    Await,
}

block! {
    /// Writes the oldest job's result through a write master: all of it but the status, and then the
    /// status. Each burst starts only when all before it have had their response. Then the job
    /// retires. A job whose descriptor cannot be read or written retires without completing.
    pub struct ResultWriter(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// An outcome is taken when its job retires. Its `written` and `crc` must hold until then.
        pub outcomes: Consumer<Outcome> = Consumer::new(Outcome::mask(accelerator)),
        pub ring: Bus<In, Ring> = bundle(Ring::mask(accelerator)),
        /// With `outcomes.ready`: the result is in memory.
        pub completes: Signal<Out, Bit>,
        pub ranges: Producer<ByteRange> = Producer::new(ByteRange::bare(accelerator)),
        /// The write master's words are this block's.
        pub has_word: Signal<Out, Bit>,
        pub word_offset: Bus<In> = bus(offset_bits),
        pub word: Bus<Out> = bus(8 * accelerator.bus_bytes()),
        pub is_idle: Signal<In, Bit>,
        pub write_failed: Signal<In, Bit>,
        pub clear_error: Signal<Out, Bit>,
        state: DFF<State>,
        /// The offset in the result of the burst's first byte. The status is at 0.
        cursor: Reg = reg(offset_bits),
        status: Reg = reg(Status::BITS),
        cycles: Reg = reg(WORD_BITS),
        failed_address: Reg = reg(accelerator.address_bits),
        last_byte: Bus<Local> = bus(offset_bits),
        offset: Bus<Local> = bus(offset_bits),
        quarter: Bus<Local> = bus(4 * WORD_BITS),
        aborted: Param = Status::Aborted.param(),
        result_start: Param = param(REQUEST_BYTES),
        fields_start: Param = param(map::RESULT.bytes),
        last_field_byte: Param = param(map::FAILED_ADDRESS.range().end - REQUEST_BYTES - 1),
        within_burst: Param = param(accelerator.burst_bytes() - 1),
        at_written: Param = map::WRITTEN.param(),
        at_crc: Param = map::CRC.param(),
        at_cycles: Param = map::CYCLES.param(),
        word_offsets: Param = param(16 - accelerator.bus_bytes()),
    } where {
        let offset_bits = bit_length(REQUEST_BYTES - 1);
    }
}

impl Logic for ResultWriter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, cursor, status, cycles, failed_address);

        // The fields take one burst, unless a burst boundary lies among them.
        self.last_byte.next = self.cursor.q.val() | self.within_burst.val();
        if !self.cursor.q.val().any() {
            self.last_byte.next = self.fields_start.val() - 1;
        } else if self.last_byte.val() > self.last_field_byte.val() {
            self.last_byte.next = self.last_field_byte.val();
        }
        self.ranges.valid.next = self.state.q.val() == State::Send;
        self.ranges.item.next.first =
            self.ring.val().descriptor | self.result_start.val() | self.cursor.q.val();
        self.ranges.item.next.stop = (self.ring.val().descriptor & self.within_burst.val())
            | (((self.result_start.val() | self.last_byte.val()) & self.within_burst.val()) + 1);

        self.quarter.next = self.status.q.val()
            | (self.outcomes.item.val().written << self.at_written.val())
            | (self.outcomes.item.val().crc << self.at_crc.val())
            | (self.cycles.q.val() << self.at_cycles.val());
        self.offset.next =
            (self.cursor.q.val() & !self.within_burst.val()) | self.word_offset.val();
        if self.offset.val().get_bit(4) {
            self.quarter.next = self.failed_address.q.val();
        }
        self.has_word.next = self.state.q.val() == State::Await;
        self.word.next = self.quarter.val() >> ((self.offset.val() & self.word_offsets.val()) << 3);

        self.completes.next = self.has_word.val() & !self.write_failed.val();
        self.outcomes.ready.next = false;
        match self.state.q.val() {
            State::Idle => {
                self.cursor.d.next = self.fields_start.val();
                self.cycles.d.next = self.ring.val().now - self.outcomes.item.val().started;
                self.status.d.next = self.outcomes.item.val().status;
                self.failed_address.d.next = self.outcomes.item.val().failed_address;
                if self.ring.val().aborting {
                    self.status.d.next = self.aborted.val();
                    self.failed_address.d.next = 0.into();
                }
                if self.outcomes.valid.val() {
                    self.outcomes.ready.next =
                        self.ring.val().dropping | self.outcomes.item.val().is_lost;
                    self.state.d.next = State::Send;
                }
            }
            State::Send => {
                if self.ranges.ready.val() {
                    self.state.d.next = State::Await;
                }
            }
            State::Await => {
                if self.is_idle.val() {
                    self.outcomes.ready.next = self.write_failed.val() | !self.cursor.q.val().any();
                    self.state.d.next = State::Send;
                    self.cursor.d.next = self.last_byte.val() + 1;
                    if self.last_byte.val() == self.last_field_byte.val() {
                        self.cursor.d.next = 0.into();
                    }
                }
            }
        }
        self.clear_error.next = self.outcomes.ready.val()
            | ((self.state.q.val() == State::Idle) & self.outcomes.valid.val());
        if self.rst.val() | self.outcomes.ready.val() {
            self.state.d.next = State::Idle;
        }
    }
}
