//! Packets as segments.

use super::pieces;
use crate::config::Config;
use crate::engine::fault::MORE_FOLLOWS;
use crate::engine::interface::Job;
use crate::kit::*;
use crate::resize::piece::Piece;

block! {
    /// Deals whole pieces to the lanes in turn, a segment each. To a lane, a segment is a packet.
    ///
    /// A packet's end also ends a segment. A full segment is closed only when a further byte shows that
    /// more follows, by an empty piece that says so. `dealt` follows `pieces` within the cycle.
    pub struct Dealer {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub pieces: Consumer<Piece>,
        pub dealt: Bus<Out, Piece>,
        /// Each lane's `valid`, of which at most one is set, and its `ready`.
        pub offers: Bus<Out>,
        pub has_room: Bus<In>,
        /// One bit a lane.
        turn: Reg,
        /// The pieces of this segment so far, and whether those are all that it can have.
        dealt_pieces: Reg,
        is_full: DFF<Bit>,
        /// This segment is not its packet's first.
        resumes: DFF<Bit>,
        job: Bus<Local, Job>,
        closes: Signal<Local, Bit>,
        may_deal: Signal<Local, Bit>,
        last_piece: Param,
        last_lane: Param,
        more_follows: Param,
    }
}

impl Dealer {
    pub fn new(config: &Config) -> Self {
        let mask = pieces::plain(config);
        let last_piece = config.segment.unwrap_or_default() / config.input_bytes() - 1;
        Self {
            pieces: Consumer::new(Piece { job: Job::mask(config), ..mask }),
            dealt: bundle(mask),
            job: bundle(mask.job),
            offers: bus(config.lanes),
            has_room: bus(config.lanes),
            turn: reg(config.lanes),
            dealt_pieces: reg(bit_length(last_piece)),
            last_piece: param(last_piece),
            last_lane: param(config.lanes - 1),
            more_follows: param(MORE_FOLLOWS),
            ..Default::default()
        }
    }
}

impl Logic for Dealer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, turn, dealt_pieces, is_full, resumes);
        self.offers.next = 0.into();
        if self.pieces.valid.val() {
            self.offers.next = self.turn.q.val();
        }

        // An empty piece is a packet's last, so it may still join a full segment.
        self.closes.next = self.is_full.q.val() & self.pieces.item.val().size.any();
        self.may_deal.next = (self.turn.q.val() & self.has_room.val()).any();
        self.pieces.ready.next = self.may_deal.val() & !self.closes.val();
        self.job.next = self.pieces.item.val().job;
        self.job.next.resumes = self.resumes.q.val();
        self.dealt.next = self.pieces.item.val();
        self.dealt.next.job = self.job.val();
        if self.closes.val() {
            self.dealt.next.size = 0.into();
            self.dealt.next.last = true;
            self.dealt.next.fault = self.more_follows.val();
        }

        if self.pieces.valid.val() & self.may_deal.val() {
            self.dealt_pieces.d.next = self.dealt_pieces.q.val() + 1;
            self.is_full.d.next = self.dealt_pieces.q.val() == self.last_piece.val();
            if self.dealt.val().last {
                self.turn.d.next =
                    (self.turn.q.val() << 1) | (self.turn.q.val() >> self.last_lane.val());
                self.dealt_pieces.d.next = 0.into();
                self.is_full.d.next = false;
                self.resumes.d.next = self.closes.val();
            }
        }
        if self.rst.val() {
            self.turn.d.next = 1.into();
            self.dealt_pieces.d.next = 0.into();
            self.is_full.d.next = false;
            self.resumes.d.next = false;
        }
    }
}
