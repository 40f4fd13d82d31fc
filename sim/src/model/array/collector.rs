//! Segments as packets.

use crate::model::engine::interface::Beat;
use crate::model::resize::gatherer::Gatherer;
use crate::model::resize::piece::Piece;
use lzwcore_hw::Config;
use lzwcore_hw::engine::encoder::packer::preamble;
use lzwcore_hw::engine::fault::MORE_FOLLOWS;

pub struct Collector {
    turn: usize,
    /// The row in one of the gates, and the one after them.
    held: Option<Piece>,
    chosen: Option<Piece>,
    gatherer: Gatherer,
    lanes: usize,
    msb_first: bool,
}

impl Collector {
    pub fn new(config: &Config) -> Collector {
        let gatherer = Gatherer::new(config.output_bytes(), preamble(config));
        Collector {
            turn: 0,
            held: None,
            chosen: None,
            gatherer,
            lanes: config.lanes,
            msb_first: config.format.is_msb_first(),
        }
    }

    #[inline(always)]
    pub fn turn(&self) -> usize {
        self.turn
    }

    #[inline(always)]
    fn mirrored(&self, data: u128) -> u128 {
        if self.msb_first { data.reverse_bits().swap_bytes() } else { data }
    }

    /// `row` is that of the lane whose turn it is. Returns the beat that leaves, and that lane's `ready`.
    #[inline(always)]
    pub fn step(&mut self, row: Option<&Piece>, beats_ready: bool) -> (Option<Beat>, bool) {
        if !beats_ready {
            return (None, false);
        }
        let advance = self.gatherer.ready(true);
        let leaving = self.gatherer.step(self.chosen.filter(|_| advance));
        if advance {
            let in_stream_order = |row: &Piece| Piece {
                data: self.mirrored(row.data),
                last: row.last && row.fault != MORE_FOLLOWS as u8,
                ..*row
            };
            let taken = row.map(in_stream_order);
            self.chosen = self.held;
            self.held = taken;
            if row.is_some_and(|row| row.last) {
                self.turn = (self.turn + 1) % self.lanes;
            }
        }
        (leaving.map(|beat| Beat { data: self.mirrored(beat.data), ..beat }), advance)
    }
}
