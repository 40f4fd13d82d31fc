//! Small blocks that mask, swap and delay byte lanes.

use crate::engine::interface::{Geometry, WIDEST_PIXEL};
use crate::kit::*;

pub const HISTORY_BITS: usize = 8 * WIDEST_PIXEL;

block! {
    /// Zeroes the byte lanes that `keep` leaves out. It has no register.
    pub struct ByteMask(bytes: usize) {
        pub data: Bus<In> = bus(8 * bytes),
        pub keep: Bus<In> = bus(bytes),
        pub kept: Bus<Out> = bus(8 * bytes),
        partial: Bus<Local> = bus(8 * bytes),
        _byte_count: usize = bytes,
    }
}

impl Logic for ByteMask {
    #[hdl_gen]
    fn update(&mut self) {
        self.partial.next = 0.into();
        for i in 0..self._byte_count {
            if self.keep.val().get_bit(i) {
                self.partial.next =
                    self.partial.val() | (self.data.val().get_bits::<8>(8 * i) << (8 * i));
            }
        }
        self.kept.next = self.partial.val();
    }
}

block! {
    /// Reverses the byte lanes within each sample of 2 or 4 bytes. It has no register.
    // A lane has 8 bits of data, or one of a mask.
    pub struct ByteSwap(lanes: usize, lane_bits: usize) {
        pub value: Bus<In> = bus(width),
        pub sample_bytes: Bus<In> = bundle(Geometry::whole().sample_bytes),
        pub swapped: Bus<Out> = bus(width),
        pairs: Bus<Local> = bus(width),
        lane_bits: Param = param(lane_bits),
        even_lanes: Param = every_other(lane_bits),
        even_pairs: Param = every_other(2 * lane_bits),
    } where {
        let width = lanes * lane_bits;
        let every_other = |bits: usize| {
            constant((0..width).fold(Word(0), |mask, bit| mask.replace_bit(bit, bit & bits == 0)))
        };
    }
}

impl Logic for ByteSwap {
    #[hdl_gen]
    fn update(&mut self) {
        self.pairs.next = ((self.value.val() >> self.lane_bits.val()) & self.even_lanes.val())
            | ((self.value.val() & self.even_lanes.val()) << self.lane_bits.val());
        self.swapped.next = self.value.val();
        if self.sample_bytes.val().get_bit(2) {
            self.swapped.next = ((self.pairs.val() >> (self.lane_bits.val() << 1))
                & self.even_pairs.val())
                | ((self.pairs.val() & self.even_pairs.val()) << (self.lane_bits.val() << 1));
        } else if self.sample_bytes.val().get_bit(1) {
            self.swapped.next = self.pairs.val();
        }
    }
}

block! {
    /// The last eight bytes of the beats that have passed, the latest on top.
    pub struct History(bytes: usize) {
        pub clock: Signal<In, Clock>,
        pub passes: Signal<In, Bit>,
        pub data: Bus<In> = bus(8 * bytes),
        pub recent: Bus<Out> = bus(HISTORY_BITS),
        held: Reg = reg(HISTORY_BITS),
        beat_bits: Param = param(8 * bytes),
        up: Param = param(HISTORY_BITS.saturating_sub(8 * bytes)),
        down: Param = param((8 * bytes).saturating_sub(HISTORY_BITS)),
    }
}

impl Logic for History {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        self.recent.next = self.held.q.val();
        if self.passes.val() {
            self.held.d.next = (self.held.q.val() >> self.beat_bits.val())
                | ((self.data.val() << self.up.val()) >> self.down.val());
        }
    }
}
