//! Moves a packet's bytes to other byte lanes.

use crate::engine::interface::Beat;
use crate::kit::*;

block! {
    /// Moves every byte up by `shift` byte lanes, which is fixed for a packet. The bytes that pass
    /// the top come out with the next beat, so an empty beat flushes them. Byte lanes that hold no
    /// byte are zero. `aligned` follows `beat` within the cycle. With four byte lanes and a `shift`
    /// of 1:
    ///
    /// ```text
    /// byte lane    3 2 1 0    3 2 1 0    3 2 1 0
    /// beat         d c b a    h g f e    - - - -
    /// aligned      c b a -    g f e d    - - - h
    /// ```
    pub struct Aligner(byte_lanes: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub steps: Signal<In, Bit>,
        pub shift: Bus<In> = bus(byte_lanes.ilog2() as usize),
        pub beat: Bus<In, Beat> = bundle(mask),
        pub aligned: Bus<Out, Beat> = bundle(mask),
        data_rotator: Rotator = Rotator::new(byte_lanes, 8),
        keep_rotator: Rotator = Rotator::new(byte_lanes, 1),
        held: Reg<Beat> = bundle_reg(mask),
        new_keep: Bus<Local> = bundle(mask.keep),
        byte_lane: Bus<Local> = bus(8),
        data: Bus<Local> = bundle(mask.data),
        all_bytes: Param = constant(mask.keep),
        _byte_count: usize = byte_lanes,
    } where {
        let mask = Beat { last: false, ..Beat::of(byte_lanes) };
    }
}

impl Logic for Aligner {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        self.data_rotator.value.next = self.beat.val().data;
        self.data_rotator.amount.next = self.shift.val();
        self.keep_rotator.value.next = self.beat.val().keep;
        self.keep_rotator.amount.next = self.shift.val();
        self.new_keep.next =
            self.keep_rotator.rotated.val() & (self.all_bytes.val() << self.shift.val());

        self.data.next = 0.into();
        for i in 0..self._byte_count {
            self.byte_lane.next = 0.into();
            if self.new_keep.val().get_bit(i) {
                self.byte_lane.next = self.data_rotator.rotated.val() >> (8 * i);
            } else if self.held.q.val().keep.get_bit(i) {
                self.byte_lane.next = self.held.q.val().data >> (8 * i);
            }
            self.data.next = self.data.val() | (self.byte_lane.val() << (8 * i));
        }
        self.aligned.next.data = self.data.val();
        self.aligned.next.keep = self.new_keep.val() | self.held.q.val().keep;

        if self.steps.val() {
            self.held.d.next.data = self.data_rotator.rotated.val();
            self.held.d.next.keep = self.keep_rotator.rotated.val() & !self.new_keep.val();
        }
        if self.rst.val() {
            self.held.d.next.keep = 0.into();
        }
    }
}
