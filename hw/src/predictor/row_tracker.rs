//! Finds the first pixel of each row.

use super::pixel_beat::PixelBeat;
use crate::engine::interface::{ROW_BYTES_BITS, WIDEST_PIXEL};
use crate::kit::*;

block! {
    /// Clears `predicted` in the first pixel of each row, in three pipeline stages.
    ///
    /// Rows shorter than a beat are counted in groups that are not, so at most one group starts in
    /// each beat.
    pub struct RowTracker(bytes: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub advance: Signal<In, Bit>,
        pub beat: Bus<In, PixelBeat> = bundle(mask),
        pub row_bytes: Bus<In> = bus(ROW_BYTES_BITS),
        pub marked: Bus<Out, PixelBeat> = bundle(mask),
        counted: Reg<PixelBeat> = bundle_reg(mask),
        /// The bytes of a group of rows, for `counted`.
        group_bytes: Reg = reg(ROW_BYTES_BITS),
        /// A bit for each byte of that group at which a row starts.
        group_starts: Reg = reg(bytes),
        /// The bytes from the start of the beat before `counted` to the next group.
        distance: Reg = reg(distance_bits),
        /// The rows of the last group that start in the next beat.
        carried_starts: Reg = reg(bytes),
        located: Reg<PixelBeat> = bundle_reg(mask),
        /// The row starts in `located`, above those in the seven bytes before it.
        starts: Reg = reg(bytes + WIDEST_PIXEL - 1),
        finished: Reg<PixelBeat> = bundle_reg(mask),
        is_short: Signal<Local, Bit>,
        short_row: Bus<Local> = bus(offset_bits),
        offset: Bus<Local> = bus(offset_bits),
        new_starts: Bus<Local> = bus(2 * bytes),
        base: Bus<Local> = bus(distance_bits),
        step: Bus<Local> = bus(distance_bits),
        first_pixels: Bus<Local> = bus(bytes),
        /// The groups for each row that is shorter than a beat, from one byte up.
        short_group_bytes: Vec<Param> =
            (1..bytes).map(|row| param(bytes.next_multiple_of(row))).collect(),
        short_group_starts: Vec<Param> = (1..bytes).map(starts_of).map(param).collect(),
        byte_count: Param = param(bytes),
        offset_bits: Param = param(offset_bits),
        one_beat_back: Param = param((1 << distance_bits) - bytes),
        _widest_pixel: usize = WIDEST_PIXEL,
    } where {
        let mask = PixelBeat::mask(bytes);
        let offset_bits = bytes.ilog2() as usize;
        let distance_bits = ROW_BYTES_BITS + 1;
        let starts_of = |row: usize| (0..bytes).step_by(row).map(|start| 1 << start).sum();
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
