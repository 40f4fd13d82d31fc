//! Cuts wide beats into narrow ones.

use super::sized_beat::SizedBeat;
use crate::engine::interface::Beat;
use crate::kit::*;

block! {
    /// Cuts wide beats, all full but a packet's last, into beats of the same or a smaller width.
    ///
    /// A packet's last output beat is never full, and so may be empty, unless it is built to end on the
    /// last byte. A wide beat stays on offer until its last slice is taken; nothing else is stored.
    pub struct Downsizer(mask: SizedBeat, beat_bytes: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub sized: Consumer<SizedBeat> = Consumer::new(mask),
        pub beats: Producer<Beat> = Producer::new(mask.beat(beat_bytes)),
        index: Reg = reg(bit_length(slices)),
        /// The slice of the wide beat that is on offer. It differs from `index` only for an empty
        /// last beat.
        slice: Bus<Local> = bus(bit_length(slices - 1)),
        ends: Signal<Local, Bit>,
        is_used_up: Signal<Local, Bit>,
        offset_bits: Param = param(offset_bits),
        beat_shift: Param = param(offset_bits + 3),
        offset_mask: Param = param(beat_bytes - 1),
        all_bytes: Param = constant(ones(beat_bytes)),
        last_slice: Param = param(slices - 1),
        ends_on_last_byte: Param<Bit>,
    } where {
        let slices = mask.bytes() / beat_bytes;
        let offset_bits = beat_bytes.ilog2() as usize;
    }
}

impl Downsizer {
    /// A downsizer whose last beat is empty only if its wide beat is, as an output port must.
    pub fn ending_on_last_byte(self) -> Self {
        Self { ends_on_last_byte: flag(true), ..self }
    }
}

impl Logic for Downsizer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, index);
        self.beats.item.next.job = self.sized.item.val().job;

        // Ending on a beat that is not full needs no subtraction to find.
        self.slice.next = self.index.q.val();
        self.ends.next = self.sized.item.val().last
            & (self.index.q.val() == (self.sized.item.val().size >> self.offset_bits.val()));
        if self.ends_on_last_byte.val() {
            self.ends.next = self.sized.item.val().last
                & (((self.slice.val() + 1) << self.offset_bits.val())
                    >= self.sized.item.val().size);
        }
        self.beats.valid.next = self.sized.valid.val();
        self.beats.item.next.data =
            self.sized.item.val().data >> (self.slice.val() << self.beat_shift.val());
        self.beats.item.next.last = self.ends.val();
        self.beats.item.next.keep = self.all_bytes.val();
        self.beats.item.next.fault = 0.into();
        if self.ends.val() {
            self.beats.item.next.keep =
                !(self.all_bytes.val() << (self.sized.item.val().size & self.offset_mask.val()));
            if self.ends_on_last_byte.val()
                & self.sized.item.val().size.any()
                & !(self.sized.item.val().size & self.offset_mask.val()).any()
            {
                self.beats.item.next.keep = self.all_bytes.val();
            }
            self.beats.item.next.fault = self.sized.item.val().fault;
        }

        self.is_used_up.next = self.ends.val()
            | (!self.sized.item.val().last & (self.index.q.val() == self.last_slice.val()));
        self.sized.ready.next = self.beats.ready.val() & self.is_used_up.val();
        if self.beats.ready.val() & self.sized.valid.val() {
            self.index.d.next = self.index.q.val() + 1;
            if self.is_used_up.val() {
                self.index.d.next = 0.into();
            }
        }
        if self.rst.val() {
            self.index.d.next = 0.into();
        }
    }
}
