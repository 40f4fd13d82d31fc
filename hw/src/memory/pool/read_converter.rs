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
    pub struct ReadConverter {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub narrow_ar: Consumer<Burst>,
        pub narrow_r: Bus<Out, Response>,
        /// `ar.ready` must be high only with `ar.valid`.
        pub ar: Producer<Burst>,
        pub r: Bus<In, Response>,
        /// Two queues in a row, since one twice as deep as a LUT RAM needs a multiplexer for every bit.
        arrivals: RamFifo<Response>,
        words: RamFifo<Response>,
        extents: RamFifo<Extent>,
        is_asking: DFF<Bit>,
        length: Reg,
        /// The words that have been asked for, and not passed on.
        reserved: Reg,
        in_burst: DFF<Bit>,
        next_part: Reg,
        first_part: Bus<Local>,
        /// The burst's last part, counted from the start of its first word.
        reach: Bus<Local>,
        part: Bus<Local>,
        requested: Bus<Local>,
        freed: Bus<Local>,
        narrow_bits: Param,
        part_shift: Param,
        part_bits: Param,
        last_part: Param,
        within_word: Param,
        most_reserved: Param,
    }
}

impl ReadConverter {
    pub fn new(accelerator: &Accelerator) -> Self {
        let channel = accelerator.channel();
        let part_bits = accelerator.offset_bits() - channel.offset_bits();
        let (narrow, wide) = (Burst::mask(&channel), Burst::mask(accelerator));
        let response = Response::of_read(accelerator);
        let stored = Response { valid: false, ..response };
        Self {
            narrow_ar: Consumer::new(narrow),
            narrow_r: bundle(Response::of_read(&channel)),
            ar: Producer::new(wide),
            r: bundle(response),
            arrivals: RamFifo::new(stored, STAGED_BEATS),
            words: RamFifo::new(stored, STAGED_BEATS),
            extents: RamFifo::new(
                Extent { first: ones(part_bits), last: ones(part_bits) },
                STAGED_BEATS,
            ),
            length: bundle_reg(wide.length),
            reserved: reg(bit_length(STAGED_READ_BEATS)),
            next_part: reg(part_bits),
            first_part: bus(part_bits),
            reach: bundle(narrow.length),
            part: bus(part_bits),
            requested: bus(bit_length(STAGED_BEATS)),
            freed: bus(1),
            narrow_bits: param(channel.offset_bits()),
            part_shift: param(channel.offset_bits() + 3),
            part_bits: param(part_bits),
            last_part: constant(ones(part_bits)),
            within_word: param(accelerator.bus_bytes() - 1),
            most_reserved: param(
                STAGED_READ_BEATS - accelerator.burst_bytes() / accelerator.bus_bytes(),
            ),
            ..Default::default()
        }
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
