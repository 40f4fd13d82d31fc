//! Joins narrow beats into wide ones.

use super::sized_beat::SizedBeat;
use crate::kit::*;

block! {
    /// Joins narrow beats, all full but a packet's last, into beats of the same or a greater width.
    /// Each packet starts a new wide beat. What lies beyond a beat's size is stale.
    ///
    /// It takes a narrow beat in every cycle in which it holds no finished wide beat, or that beat
    /// is taken.
    pub struct Upsizer(mask: SizedBeat, wide_bytes: usize, unit_bits: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub narrow: Consumer<SizedBeat> = Consumer::new(mask),
        pub wide: Producer<SizedBeat> = Producer::new(wide),
        columns: Vec<Reg> = (0..columns).map(|_| bundle_reg(mask.data)).collect(),
        /// The wide beat's fields other than its data.
        row: Reg<SizedBeat> = bundle_reg(SizedBeat { data: Word(0), ..wide }),
        row_valid: DFF<Bit>,
        /// The next column to fill.
        index: Reg = reg(bit_length(columns - 1)),
        data: Bus<Local> = bundle(wide.data),
        column_at: Vec<Param> = (0..columns).map(|column| param(column * column_bits)).collect(),
        last_column: Param = param(columns - 1),
        column_shift: Param = param((column_bits / unit_bits).ilog2() as usize),
    } where {
        let wide = mask.resized(wide_bytes, unit_bits);
        let columns = wide_bytes / mask.bytes();
        let column_bits = 8 * mask.bytes();
    }
}

impl Logic for Upsizer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, row, row_valid, index);
        self.narrow.ready.next = !self.row_valid.q.val() | self.wide.ready.val();

        // The next column may load anything, which keeps `narrow.valid` off the enables.
        self.data.next = 0.into();
        for i in 0..self.columns.len() {
            self.columns[i].clock.next = self.clock.val();
            self.columns[i].d.next = self.columns[i].q.val();
            if self.narrow.ready.val() & (self.index.q.val() == i) {
                self.columns[i].d.next = self.narrow.item.val().data;
            }
            self.data.next = self.data.val() | (self.columns[i].q.val() << self.column_at[i].val());
        }
        self.wide.valid.next = self.row_valid.q.val();
        self.wide.item.next = self.row.q.val();
        self.wide.item.next.data = self.data.val();

        if self.narrow.ready.val() {
            self.row.d.next = self.narrow.item.val();
            self.row.d.next.size =
                (self.index.q.val() << self.column_shift.val()) + self.narrow.item.val().size;
            self.row_valid.d.next = self.narrow.valid.val()
                & (self.narrow.item.val().last | (self.index.q.val() == self.last_column.val()));
            if self.narrow.valid.val() & self.narrow.item.val().last {
                self.index.d.next = 0.into();
            } else if self.narrow.valid.val() {
                self.index.d.next = self.index.q.val() + 1;
            }
        }
        if self.rst.val() {
            self.row_valid.d.next = false;
            self.index.d.next = 0.into();
        }
    }
}
