//! One register that the host writes.

use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::records::{WORD_BITS, register_write};
use std::ops::Range;

block! {
    /// A 32-bit register that keeps a range of its bits; the others read zero. A write changes only
    /// the bytes that it strobes. Reset clears it.
    pub struct StrobedRegister(bits: Range<usize>) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub beat: Bus<In, Beat> = bundle(register_write()),
        /// The value with the strobed bytes of `beat` in it, before any bit is dropped.
        pub merged: Bus<Out> = bus(WORD_BITS),
        /// Stores `merged`.
        pub write: Signal<In, Bit>,
        pub value: Bus<Out> = bus(WORD_BITS),
        stored: Reg = reg(bits.len()),
        low_bit: Param = param(bits.start),
        byte_mask: Vec<Param> =
            (0..WORD_BITS / 8).map(|byte_lane| constant(ones(8) << (8 * byte_lane))).collect(),
    }
}

impl Logic for StrobedRegister {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stored);
        self.value.next = self.stored.q.val() << self.low_bit.val();
        self.merged.next = self.value.val();
        for i in 0..self.byte_mask.len() {
            if self.beat.val().keep.get_bit(i) {
                self.merged.next = (self.merged.val() & !self.byte_mask[i].val())
                    | (self.beat.val().data & self.byte_mask[i].val());
            }
        }
        if self.write.val() {
            self.stored.d.next = self.merged.val() >> self.low_bit.val();
        }
        if self.rst.val() {
            self.stored.d.next = 0.into();
        }
    }
}
