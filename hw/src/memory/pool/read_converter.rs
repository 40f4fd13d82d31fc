//! A narrow channel's reads on a wide bus.

use crate::config::{Accelerator, accelerator::STAGED_BEATS};
use crate::kit::*;
use crate::memory::records::{Burst, Response};

/// The bus words that wait here: two bursts, so that one can come while the other is passed on.
pub const STAGED_READ_BEATS: usize = 2 * STAGED_BEATS;

record! {
    /// The parts of a burst's first and last bus words at which the channel's words start and end.
    Extent {
        first: Word,
        last: Word,
    }
}

block! {
    /// Reads the bus words that hold a channel's burst, and passes on the parts that it asked for, one
    /// a cycle. It asks only when it has room for a whole burst.
    pub struct ReadConverter(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub narrow_ar: Consumer<Burst> = Consumer::new(narrow),
        pub narrow_r: Bus<Out, Response> = bundle(Response::of_read(&channel)),
        /// `ar.ready` must be high only with `ar.valid`.
        pub ar: Producer<Burst> = Producer::new(wide),
        pub r: Bus<In, Response> = bundle(response),
        /// Two queues in a row, since one twice as deep as a LUT RAM needs a multiplexer for every bit.
        arrivals: RamFifo<Response> = RamFifo::new(stored, STAGED_BEATS),
        words: RamFifo<Response> = RamFifo::new(stored, STAGED_BEATS),
        extents: RamFifo<Extent> =
            RamFifo::new(Extent { first: ones(part_bits), last: ones(part_bits) }, STAGED_BEATS),
        is_asking: DFF<Bit>,
        length: Reg = bundle_reg(wide.length),
        /// The words that have been asked for, and not passed on.
        reserved: Reg = reg(bit_length(STAGED_READ_BEATS)),
        in_burst: DFF<Bit>,
        next_part: Reg = reg(part_bits),
        first_part: Bus<Local> = bus(part_bits),
        /// The burst's last part, counted from the start of its first word.
        reach: Bus<Local> = bundle(narrow.length),
        part: Bus<Local> = bus(part_bits),
        requested: Bus<Local> = bus(bit_length(STAGED_BEATS)),
        freed: Bus<Local> = bus(1),
        narrow_bits: Param = param(channel.offset_bits()),
        part_shift: Param = param(channel.offset_bits() + 3),
        part_bits: Param = param(part_bits),
        last_part: Param = constant(ones(part_bits)),
        within_word: Param = param(accelerator.bus_bytes() - 1),
        most_reserved: Param =
            param(STAGED_READ_BEATS - accelerator.burst_bytes() / accelerator.bus_bytes()),
    } where {
        let channel = accelerator.channel();
        let part_bits = accelerator.offset_bits() - channel.offset_bits();
        let (narrow, wide) = (Burst::mask(&channel), Burst::mask(accelerator));
        let response = Response::of_read(accelerator);
        let stored = Response { valid: false, ..response };
    }
}

impl Logic for ReadConverter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_asking, length, reserved, in_burst, next_part);
        clock!(self, clock, arrivals, words, extents);
        self.arrivals.rst.next = self.rst.val();
        self.words.rst.next = self.rst.val();
        self.extents.rst.next = self.rst.val();

        self.first_part.next = self.narrow_ar.item.val().address >> self.narrow_bits.val();
        self.reach.next = self.first_part.val() + self.narrow_ar.item.val().length;
        self.length.d.next = self.reach.val() >> self.part_bits.val();
        self.is_asking.d.next = self.narrow_ar.valid.val()
            & !self.ar.ready.val()
            & self.extents.push.ready.val()
            & (self.reserved.q.val() <= self.most_reserved.val());
        self.ar.valid.next = self.is_asking.q.val();
        self.ar.item.next.address = self.narrow_ar.item.val().address & !self.within_word.val();
        self.ar.item.next.length = self.length.q.val();
        self.narrow_ar.ready.next = self.ar.ready.val();
        self.extents.push.valid.next = self.ar.ready.val();
        self.extents.push.item.next.first = self.first_part.val();
        self.extents.push.item.next.last = self.reach.val();
        self.requested.next = 0.into();
        if self.ar.ready.val() {
            self.requested.next = self.length.q.val() + 1;
        }

        self.arrivals.push.valid.next = self.r.val().valid;
        self.arrivals.push.item.next = self.r.val();
        Producer::<Response>::join(&mut self.arrivals.pop, &mut self.words.push);
        self.part.next = self.extents.pop.item.val().first;
        if self.in_burst.q.val() {
            self.part.next = self.next_part.q.val();
        }
        self.narrow_r.next.valid = self.words.pop.valid.val();
        self.narrow_r.next.data =
            self.words.pop.item.val().data >> (self.part.val() << self.part_shift.val());
        self.narrow_r.next.failed = self.words.pop.item.val().failed;
        self.narrow_r.next.last =
            self.words.pop.item.val().last & (self.part.val() == self.extents.pop.item.val().last);
        self.words.pop.ready.next =
            self.narrow_r.val().last | (self.part.val() == self.last_part.val());
        self.extents.pop.ready.next = self.words.pop.valid.val() & self.narrow_r.val().last;
        if self.words.pop.valid.val() {
            self.in_burst.d.next = !self.narrow_r.val().last;
            self.next_part.d.next = self.part.val() + 1;
        }

        self.freed.next = (self.words.pop.valid.val() & self.words.pop.ready.val()).into();
        self.reserved.d.next = self.reserved.q.val() + self.requested.val() - self.freed.val();
        if self.rst.val() {
            self.is_asking.d.next = false;
            self.in_burst.d.next = false;
            self.reserved.d.next = 0.into();
        }
    }
}
