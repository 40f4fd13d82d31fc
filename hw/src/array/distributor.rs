//! Cuts packets into segments, and hands them to the lanes.

use super::masks;
use crate::config::Config;
use crate::engine::fault::SEGMENT_END;
use crate::engine::interface::Job;
use crate::kit::*;
use crate::resize::sized_beat::SizedBeat;

block! {
    /// Hands whole beats to the lanes in round-robin order, a segment each. To a lane, a segment is
    /// a packet.
    ///
    /// A packet's end also ends a segment. A full segment is closed only when a further byte shows that
    /// more follows, by an empty beat that says so. `distributed` follows `sized` within the cycle.
    pub struct Distributor(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub sized: Consumer<SizedBeat> =
            Consumer::new(SizedBeat { job: Job::mask(config), ..mask }),
        pub distributed: Bus<Out, SizedBeat> = bundle(mask),
        /// One bit a lane, and at most one set: `distributed` is valid for that lane.
        pub offers: Bus<Out> = bus(config.lanes),
        /// One bit a lane: that lane's input buffer can take a beat.
        pub has_room: Bus<In> = bus(config.lanes),
        /// One-hot: the lane that gets the current segment.
        grant: Reg = reg(config.lanes),
        /// The beats of the current segment so far.
        segment_beats: Reg = reg(bit_length(last_beat)),
        /// The current segment has all the beats that it can have.
        is_full: DFF<Bit>,
        /// This segment is not its packet's first.
        resumes: DFF<Bit>,
        job: Bus<Local, Job> = bundle(mask.job),
        closes: Signal<Local, Bit>,
        may_send: Signal<Local, Bit>,
        last_beat: Param = param(last_beat),
        last_lane: Param = param(config.lanes - 1),
        segment_end: Param = param(SEGMENT_END),
    } where {
        let mask = masks::plain(config);
        let last_beat = config.segment_bytes / config.input_bytes() - 1;
    }
}

impl Logic for Distributor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, grant, segment_beats, is_full, resumes);
        self.offers.next = 0.into();
        if self.sized.valid.val() {
            self.offers.next = self.grant.q.val();
        }

        // An empty beat is a packet's last, so it may still join a full segment.
        self.closes.next = self.is_full.q.val() & self.sized.item.val().size.any();
        self.may_send.next = (self.grant.q.val() & self.has_room.val()).any();
        self.sized.ready.next = self.may_send.val() & !self.closes.val();
        self.job.next = self.sized.item.val().job;
        self.job.next.resumes = self.resumes.q.val();
        self.distributed.next = self.sized.item.val();
        self.distributed.next.job = self.job.val();
        if self.closes.val() {
            self.distributed.next.size = 0.into();
            self.distributed.next.last = true;
            self.distributed.next.fault = self.segment_end.val();
        }

        if self.sized.valid.val() & self.may_send.val() {
            self.segment_beats.d.next = self.segment_beats.q.val() + 1;
            self.is_full.d.next = self.segment_beats.q.val() == self.last_beat.val();
            if self.distributed.val().last {
                self.grant.d.next =
                    (self.grant.q.val() << 1) | (self.grant.q.val() >> self.last_lane.val());
                self.segment_beats.d.next = 0.into();
                self.is_full.d.next = false;
                self.resumes.d.next = self.closes.val();
            }
        }
        if self.rst.val() {
            self.grant.d.next = 1.into();
            self.segment_beats.d.next = 0.into();
            self.is_full.d.next = false;
            self.resumes.d.next = false;
        }
    }
}
