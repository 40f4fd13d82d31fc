//! Packets as segments.

use crate::model::engine::interface::Job;
use crate::model::resize::piece::Piece;
use lzwcore_hw::Config;
use lzwcore_hw::engine::fault::MORE_FOLLOWS;

pub struct Dealer {
    turn: usize,
    /// The bits that this segment still has room for.
    room: usize,
    resumes: bool,
    lanes: usize,
    segment_bits: usize,
}

impl Dealer {
    pub fn new(config: &Config) -> Dealer {
        let segment_bits = 8 * config.segment.unwrap_or_default();
        Dealer { turn: 0, room: segment_bits, resumes: false, lanes: config.lanes, segment_bits }
    }

    #[inline(always)]
    pub fn turn(&self) -> usize {
        self.turn
    }

    /// Returns what the lane whose turn it is takes, and whether `offered` is taken.
    #[inline(always)]
    pub fn step(&mut self, offered: Option<Piece>, has_room: bool) -> (Option<Piece>, bool) {
        let Some(piece) = offered.filter(|_| has_room) else { return (None, false) };
        let closes = usize::from(piece.bits) > self.room;
        let mut dealt = Piece { job: Job { resumes: self.resumes, ..piece.job }, ..piece };
        if closes {
            dealt.bits = 0;
            dealt.last = true;
            dealt.fault = MORE_FOLLOWS as u8;
        }
        self.room -= usize::from(dealt.bits);
        if dealt.last {
            self.turn = (self.turn + 1) % self.lanes;
            self.room = self.segment_bits;
            self.resumes = closes;
        }
        (Some(dealt), !closes)
    }
}
