//! The AXI4 write master.

use crate::config::Accelerator;
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::records::{Burst, ByteRange, Response, own_address};

/// How many bursts may wait for their response.
pub const MOST_OUTSTANDING: usize = 15;

block! {
    /// Writes each range as one burst, whose strobes are exactly the range's bytes. The data never
    /// waits for the address to be taken. The ranges between two idle times must follow each other
    /// in memory.
    pub struct WriteMaster(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub ranges: Consumer<ByteRange> = Consumer::new(ByteRange::bare(accelerator)),
        pub words: Consumer<Word> = Consumer::new(ones(8 * byte_lanes)),
        /// The offset of the wanted word from its burst boundary.
        pub word_offset: Bus<Out> = bus(burst_bits),
        pub aw: Producer<Burst> = Producer::new(burst),
        pub w: Producer<Beat> = Producer::new(Beat::of(byte_lanes)),
        pub b: Bus<In, Response> = bundle(Response::of_write()),
        /// Every burst has had its response.
        pub is_idle: Signal<Out, Bit>,
        /// A write burst has had an error response since `clear_error`.
        pub failed: Signal<Out, Bit>,
        /// The address of the first such burst.
        pub failed_address: Bus<Out> = bundle(own_address(accelerator)),
        pub clear_error: Signal<In, Bit>,
        burst: Reg<Burst> = bundle_reg(burst),
        address_valid: DFF<Bit>,
        is_sending: DFF<Bit>,
        /// The offset of the next beat's first byte from the burst boundary.
        next_byte: Reg = reg(burst_bits),
        /// The offset of the burst's last byte.
        last_byte: Reg = reg(burst_bits),
        beat: Reg<Beat> = bundle_reg(Beat::of(byte_lanes)),
        beat_valid: DFF<Bit>,
        outstanding: Reg = reg(bit_length(MOST_OUTSTANDING)),
        response: Reg<Response> = bundle_reg(Response::of_write()),
        response_address: Reg = bundle_reg(burst.address),
        has_failed: DFF<Bit>,
        starts: Signal<Local, Bit>,
        is_last: Signal<Local, Bit>,
        range_end: Bus<Local> = bus(burst_bits),
        strobes: Bus<Local> = bus(byte_lanes),
        offset_bits: Param = param(accelerator.offset_bits()),
        burst_bits: Param = param(burst_bits),
        within_word: Param = param(byte_lanes - 1),
        all_bytes: Param = constant(ones(byte_lanes)),
        most_outstanding: Param = param(MOST_OUTSTANDING),
    } where {
        let burst = Burst::mask(accelerator);
        let byte_lanes = accelerator.bus_bytes();
        let burst_bits = accelerator.burst_bits();
    }
}

impl Logic for WriteMaster {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            burst,
            address_valid,
            is_sending,
            next_byte,
            last_byte,
            beat,
            beat_valid
        );
        dff_setup!(self, clock, outstanding, response, response_address, has_failed);
        self.aw.valid.next = self.address_valid.q.val();
        self.aw.item.next = self.burst.q.val();
        self.w.valid.next = self.beat_valid.q.val();
        self.w.item.next = self.beat.q.val();
        self.word_offset.next = self.next_byte.q.val() & !self.within_word.val();
        self.is_idle.next = !self.outstanding.q.val().any();
        self.failed.next = self.has_failed.q.val();
        self.failed_address.next = self.response_address.q.val();

        // The strobes come from the range alone, whatever the data is.
        self.is_last.next = (self.next_byte.q.val() >> self.offset_bits.val())
            == (self.last_byte.q.val() >> self.offset_bits.val());
        self.strobes.next =
            self.all_bytes.val() << (self.next_byte.q.val() & self.within_word.val());
        if self.is_last.val() {
            self.strobes.next = self.strobes.val()
                & !((self.all_bytes.val() << 1)
                    << (self.last_byte.q.val() & self.within_word.val()));
        }
        self.words.ready.next =
            self.is_sending.q.val() & (!self.beat_valid.q.val() | self.w.ready.val());
        self.beat_valid.d.next = self.beat_valid.q.val() & !self.w.ready.val();
        if self.words.ready.val() & self.words.valid.val() {
            self.beat_valid.d.next = true;
            self.beat.d.next.data = self.words.item.val();
            self.beat.d.next.keep = self.strobes.val();
            self.beat.d.next.last = self.is_last.val();
            self.is_sending.d.next = !self.is_last.val();
            self.next_byte.d.next =
                ((self.next_byte.q.val() >> self.offset_bits.val()) + 1) << self.offset_bits.val();
        }

        self.response.d.next = self.b.val();
        if self.response.q.val().valid & self.response.q.val().failed {
            self.has_failed.d.next = true;
        } else if self.response.q.val().valid & !self.has_failed.q.val() {
            self.response_address.d.next =
                ((self.response_address.q.val() >> self.burst_bits.val()) + 1)
                    << self.burst_bits.val();
        }

        self.ranges.ready.next = !self.address_valid.q.val()
            & !self.is_sending.q.val()
            & (self.outstanding.q.val() != self.most_outstanding.val());
        self.starts.next = self.ranges.ready.val() & self.ranges.valid.val();
        self.range_end.next = self.ranges.item.val().stop - 1;
        self.address_valid.d.next =
            self.starts.val() | (self.address_valid.q.val() & !self.aw.ready.val());
        if self.starts.val() {
            self.is_sending.d.next = true;
            self.next_byte.d.next = self.ranges.item.val().first;
            self.last_byte.d.next = self.range_end.val();
            self.burst.d.next.address = self.ranges.item.val().first & !self.within_word.val();
            self.burst.d.next.length = (self.range_end.val() >> self.offset_bits.val())
                - (self.ranges.item.val().first >> self.offset_bits.val());
        }
        if self.starts.val() & self.is_idle.val() & !self.has_failed.q.val() {
            self.response_address.d.next = self.ranges.item.val().first & !self.within_word.val();
        }
        if self.starts.val() & !self.response.q.val().valid {
            self.outstanding.d.next = self.outstanding.q.val() + 1;
        } else if self.response.q.val().valid & !self.starts.val() {
            self.outstanding.d.next = self.outstanding.q.val() - 1;
        }

        if self.rst.val() | self.clear_error.val() {
            self.has_failed.d.next = false;
        }
        if self.rst.val() {
            self.address_valid.d.next = false;
            self.is_sending.d.next = false;
            self.beat_valid.d.next = false;
            self.outstanding.d.next = 0.into();
            self.response.d.next.valid = false;
        }
    }
}
