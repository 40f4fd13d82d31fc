//! An adder whose carries stop at each sample's end.

use super::byte_lanes::ByteMask;
use super::pixel_beat::PixelBeat;
use crate::engine::interface::WIDEST_SAMPLE;
use crate::kit::*;

/// Four bytes, with a guard bit between each two.
const GUARDED_BITS: usize = 35;

block! {
    /// Adds `operand` to the predicted samples of a beat, or subtracts it. It has no register.
    ///
    /// A guard bit between two bytes passes a carry on or absorbs it, so each four bytes are one
    /// plain carry chain.
    pub struct SampleAdder(bytes: usize, subtracts: bool) {
        pub beat: Bus<In, PixelBeat> = bundle(PixelBeat::mask(bytes)),
        pub operand: Bus<In> = bus(8 * bytes),
        pub result: Bus<Out> = bus(8 * bytes),
        byte_mask: ByteMask = ByteMask::new(bytes),
        /// The guard bits that pass a carry on.
        open_guards: Bus<Local> = bus(GUARDED_BITS),
        left: Bus<Local> = bus(GUARDED_BITS),
        right: Bus<Local> = bus(GUARDED_BITS),
        sum: Bus<Local> = bus(GUARDED_BITS),
        partial: Bus<Local> = bus(8 * bytes),
        pair_guards: Param = param(1 << 8 | 1 << 26),
        all_guards: Param = param(1 << 8 | 1 << 17 | 1 << 26),
        subtracts: Param<Bit> = flag(subtracts),
        _word_count: usize = bytes / WIDEST_SAMPLE,
        _word_bytes: usize = WIDEST_SAMPLE,
    }
}

impl Logic for SampleAdder {
    #[hdl_gen]
    fn update(&mut self) {
        self.byte_mask.data.next = self.operand.val();
        self.byte_mask.keep.next = self.beat.val().predicted;
        self.open_guards.next = 0.into();
        if self.beat.val().sample_bytes.get_bit(2) {
            self.open_guards.next = self.all_guards.val();
        } else if self.beat.val().sample_bytes.get_bit(1) {
            self.open_guards.next = self.pair_guards.val();
        }

        self.partial.next = 0.into();
        for i in 0..self._word_count {
            // A one passes a carry, and a zero passes a borrow.
            self.left.next = self.open_guards.val();
            if self.subtracts.val() {
                self.left.next = self.open_guards.val() ^ self.all_guards.val();
            }
            self.right.next = 0.into();
            for j in 0..self._word_bytes {
                self.left.next = self.left.val()
                    | (self.beat.val().data.get_bits::<8>(32 * i + 8 * j) << (9 * j));
                self.right.next = self.right.val()
                    | (self.byte_mask.kept.val().get_bits::<8>(32 * i + 8 * j) << (9 * j));
            }
            if self.subtracts.val() {
                self.sum.next = self.left.val() - self.right.val();
            } else {
                self.sum.next = self.left.val() + self.right.val();
            }
            for j in 0..self._word_bytes {
                self.partial.next =
                    self.partial.val() | (self.sum.val().get_bits::<8>(9 * j) << (32 * i + 8 * j));
            }
        }
        self.result.next = self.partial.val();
    }
}
