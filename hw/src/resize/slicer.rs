//! Wide pieces as narrow beats.

use super::piece::Piece;
use crate::engine::interface::Beat;
use crate::kit::*;

block! {
    /// Cuts pieces of bytes, all full but a packet's last, into beats of the same or a smaller width.
    ///
    /// A packet's last beat is never full, and so may be empty. A piece stays on offer until its last
    /// beat is taken; nothing else is stored.
    pub struct Slicer {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub pieces: Consumer<Piece>,
        pub beats: Producer<Beat>,
        index: Reg,
        /// `index`, but for the empty beat after a full piece.
        slice: Bus<Local>,
        ends: Signal<Local, Bit>,
        is_used_up: Signal<Local, Bit>,
        lane_bits: Param,
        beat_shift: Param,
        last_lane: Param,
        all_lanes: Param,
        last_slice: Param,
    }
}

impl Slicer {
    pub fn new(mask: Piece, beat_bytes: usize) -> Self {
        let slices = mask.bytes() / beat_bytes;
        let lane_bits = beat_bytes.ilog2() as usize;
        Self {
            pieces: Consumer::new(mask),
            beats: Producer::new(mask.beat(beat_bytes)),
            index: reg(bit_length(slices)),
            slice: bus(bit_length(slices - 1)),
            lane_bits: param(lane_bits),
            beat_shift: param(lane_bits + 3),
            last_lane: param(beat_bytes - 1),
            all_lanes: constant(ones(beat_bytes)),
            last_slice: param(slices - 1),
            ..Default::default()
        }
    }
}

impl Logic for Slicer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, index);
        self.beats.item.next.job = self.pieces.item.val().job;

        // Ending on a beat that is not full needs no subtraction to find.
        self.slice.next = self.index.q.val();
        self.ends.next = self.pieces.item.val().last
            & (self.index.q.val() == (self.pieces.item.val().size >> self.lane_bits.val()));
        self.beats.valid.next = self.pieces.valid.val();
        self.beats.item.next.data =
            self.pieces.item.val().data >> (self.slice.val() << self.beat_shift.val());
        self.beats.item.next.last = self.ends.val();
        self.beats.item.next.keep = self.all_lanes.val();
        self.beats.item.next.fault = 0.into();
        if self.ends.val() {
            self.beats.item.next.keep =
                !(self.all_lanes.val() << (self.pieces.item.val().size & self.last_lane.val()));
            self.beats.item.next.fault = self.pieces.item.val().fault;
        }

        self.is_used_up.next = self.ends.val()
            | (!self.pieces.item.val().last & (self.index.q.val() == self.last_slice.val()));
        self.pieces.ready.next = self.beats.ready.val() & self.is_used_up.val();
        if self.beats.ready.val() & self.pieces.valid.val() {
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
