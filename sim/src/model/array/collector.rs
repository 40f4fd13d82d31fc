//! Joins the lanes' segments into packets.

use crate::model::engine::interface::Beat;
use crate::model::resize::gearbox::Gearbox;
use crate::model::resize::sized_beat::SizedBeat;
use lzwcore_hw::Config;
use lzwcore_hw::engine::encoder::code_word::preamble;
use lzwcore_hw::engine::fault::SEGMENT_END;

pub struct Collector {
    grant: usize,
    /// The row in one of the lane registers, and the one after them.
    held: Option<SizedBeat>,
    chosen: Option<SizedBeat>,
    gearbox: Gearbox,
    lanes: usize,
    msb_first: bool,
}

impl Collector {
    pub fn new(config: &Config) -> Collector {
        let gearbox = Gearbox::new(config.output_bytes(), preamble(config));
        Collector {
            grant: 0,
            held: None,
            chosen: None,
            gearbox,
            lanes: config.lanes,
            msb_first: config.format.is_msb_first(),
        }
    }

    #[inline(always)]
    pub fn grant(&self) -> usize {
        self.grant
    }

    #[inline(always)]
    fn reversed(&self, data: u128) -> u128 {
        if self.msb_first { data.reverse_bits().swap_bytes() } else { data }
    }

    /// `row` is that of the lane whose turn it is. Returns the beat that leaves, and that lane's
    /// `ready`.
    #[inline(always)]
    pub fn step(&mut self, row: Option<&SizedBeat>, beats_ready: bool) -> (Option<Beat>, bool) {
        if !beats_ready {
            return (None, false);
        }
        let advance = self.gearbox.ready(true);
        let leaving = self.gearbox.step(self.chosen.filter(|_| advance));
        if advance {
            let in_stream_order = |row: &SizedBeat| SizedBeat {
                data: self.reversed(row.data),
                last: row.last && row.fault != SEGMENT_END as u8,
                ..*row
            };
            let taken = row.map(in_stream_order);
            self.chosen = self.held;
            self.held = taken;
            if row.is_some_and(|row| row.last) {
                self.grant = (self.grant + 1) % self.lanes;
            }
        }
        (leaving.map(|beat| Beat { data: self.reversed(beat.data), ..beat }), advance)
    }
}
