//! Finds the first pixel of each row.

use super::pixel_beat::PixelBeat;
use crate::engine::interface::{ROW_BYTES_BITS, WIDEST_PIXEL};
use crate::kit::*;

block! {
    /// Clears `predicted` in the first pixel of each row, in three pipeline stages.
    ///
    /// Rows shorter than a beat are counted in groups that are not, so at most one group starts in
    /// each beat.
    pub struct RowTracker {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub advance: Signal<In, Bit>,
        pub beat: Bus<In, PixelBeat>,
        pub row_bytes: Bus<In>,
        pub marked: Bus<Out, PixelBeat>,
        counted: Reg<PixelBeat>,
        /// The bytes of a group of rows, for `counted`.
        group_bytes: Reg,
        /// A bit for each byte of that group at which a row starts.
        group_starts: Reg,
        /// The bytes from the start of the beat before `counted` to the next group.
        distance: Reg,
        /// The rows of the last group that start in the next beat.
        carried_starts: Reg,
        located: Reg<PixelBeat>,
        /// The row starts in `located`, above those in the seven bytes before it.
        starts: Reg,
        finished: Reg<PixelBeat>,
        is_short: Signal<Local, Bit>,
        short_row: Bus<Local>,
        offset: Bus<Local>,
        new_starts: Bus<Local>,
        base: Bus<Local>,
        step: Bus<Local>,
        first_pixels: Bus<Local>,
        /// The groups for each row that is shorter than a beat, from one byte up.
        short_group_bytes: Vec<Param>,
        short_group_starts: Vec<Param>,
        byte_count: Param,
        offset_bits: Param,
        one_beat_back: Param,
        _widest_pixel: usize,
    }
}

impl RowTracker {
    pub fn new(bytes: usize) -> Self {
        let mask = PixelBeat::mask(bytes);
        let offset_bits = bytes.ilog2() as usize;
        let distance_bits = ROW_BYTES_BITS + 1;
        let starts_of = |row: usize| (0..bytes).step_by(row).map(|start| 1 << start).sum();
        Self {
            beat: bundle(mask),
            row_bytes: bus(ROW_BYTES_BITS),
            marked: bundle(mask),
            counted: bundle_reg(mask),
            group_bytes: reg(ROW_BYTES_BITS),
            group_starts: reg(bytes),
            distance: reg(distance_bits),
            carried_starts: reg(bytes),
            located: bundle_reg(mask),
            starts: reg(bytes + WIDEST_PIXEL - 1),
            finished: bundle_reg(mask),
            short_row: bus(offset_bits),
            offset: bus(offset_bits),
            new_starts: bus(2 * bytes),
            base: bus(distance_bits),
            step: bus(distance_bits),
            first_pixels: bus(bytes),
            short_group_bytes: (1..bytes).map(|row| param(bytes.next_multiple_of(row))).collect(),
            short_group_starts: (1..bytes).map(starts_of).map(param).collect(),
            byte_count: param(bytes),
            offset_bits: param(offset_bits),
            one_beat_back: param((1 << distance_bits) - bytes),
            _widest_pixel: WIDEST_PIXEL,
            ..Default::default()
        }
    }
}

impl Logic for RowTracker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, counted, group_bytes, group_starts, distance, carried_starts);
        dff_setup!(self, clock, located, starts, finished);
        self.marked.next = self.finished.q.val();

        self.is_short.next = !(self.row_bytes.val() >> self.offset_bits.val()).any();
        self.short_row.next = self.row_bytes.val();
        if self.advance.val() {
            self.counted.d.next = self.beat.val();
            self.group_bytes.d.next = self.row_bytes.val();
            self.group_starts.d.next = 1.into();
            for i in 0..self.short_group_bytes.len() {
                if self.is_short.val() & (self.short_row.val() == (i + 1)) {
                    // The high bits are zero either way, so they need no multiplexer.
                    self.group_bytes.d.next = (self.row_bytes.val() ^ self.short_row.val())
                        | self.short_group_bytes[i].val();
                    self.group_starts.d.next = self.short_group_starts[i].val();
                }
            }
        }

        self.offset.next = self.distance.q.val();
        self.new_starts.next = 0.into();
        self.base.next = self.distance.q.val();
        self.step.next = self.one_beat_back.val();
        if (self.distance.q.val() >> self.offset_bits.val()) == 1 {
            self.new_starts.next = self.group_starts.q.val() << self.offset.val();
            self.base.next = self.distance.q.val() & !self.byte_count.val();
            self.step.next = self.group_bytes.q.val();
        }
        if self.advance.val() & self.counted.q.val().valid {
            self.distance.d.next = self.base.val() + self.step.val();
            self.carried_starts.d.next = self.new_starts.val() >> self.byte_count.val();
            self.starts.d.next = ((self.new_starts.val() | self.carried_starts.q.val()) << 7)
                | (self.starts.q.val() >> self.byte_count.val());
        }
        if self.rst.val()
            | (self.advance.val() & self.counted.q.val().valid & self.counted.q.val().last)
        {
            self.distance.d.next = self.byte_count.val();
            self.carried_starts.d.next = 0.into();
        }

        // A start that an earlier packet left in `starts` reaches only into this packet's first pixel.
        self.first_pixels.next = 0.into();
        for i in 0..self._widest_pixel {
            if (self.located.q.val().lag + 1) > i {
                self.first_pixels.next = self.first_pixels.val() | (self.starts.q.val() >> (7 - i));
            }
        }
        if self.advance.val() {
            self.located.d.next = self.counted.q.val();
            self.finished.d.next = self.located.q.val();
            self.finished.d.next.predicted =
                self.located.q.val().predicted & !self.first_pixels.val();
        }
        if self.rst.val() {
            self.counted.d.next.valid = false;
            self.located.d.next.valid = false;
            self.finished.d.next.valid = false;
        }
    }
}
