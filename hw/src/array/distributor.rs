//! Hands segments to the lanes in turn.

use crate::kit::*;
use crate::resize::sized_beat::SizedBeat;

block! {
    /// Offers each beat to the lane whose turn it is. The turn passes with a segment's last beat.
    pub struct Distributor(lanes: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// The handshake of the beat that all lanes see.
        pub sized: Consumer<SizedBeat> =
            Consumer::new(SizedBeat { last: true, ..SizedBeat::default() }),
        /// One bit a lane, and at most one set: the beat is valid for that lane.
        pub offers: Bus<Out> = bus(lanes),
        /// One bit a lane: that lane's input buffer can take a beat.
        pub has_room: Bus<In> = bus(lanes),
        /// One-hot: the lane that gets the current segment.
        grant: Reg = reg(lanes),
        last_lane: Param = param(lanes - 1),
    }
}

impl Logic for Distributor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, grant);
        self.offers.next = 0.into();
        if self.sized.valid.val() {
            self.offers.next = self.grant.q.val();
        }
        self.sized.ready.next = (self.grant.q.val() & self.has_room.val()).any();
        if self.sized.valid.val() & self.sized.ready.val() & self.sized.item.val().last {
            self.grant.d.next =
                (self.grant.q.val() << 1) | (self.grant.q.val() >> self.last_lane.val());
        }
        if self.rst.val() {
            self.grant.d.next = 1.into();
        }
    }
}
