//! Joins narrow beats into wide ones.

use super::sized_beat::SizedBeat;

pub struct Upsizer {
    row: SizedBeat,
    is_complete: bool,
    row_bits: u8,
}

impl Upsizer {
    pub fn new(wide_bytes: usize) -> Upsizer {
        Upsizer { row: SizedBeat::default(), is_complete: false, row_bits: 8 * wide_bytes as u8 }
    }

    pub fn reset(&mut self) {
        self.row = SizedBeat::default();
        self.is_complete = false;
    }

    #[inline(always)]
    pub fn row(&self) -> Option<SizedBeat> {
        self.is_complete.then_some(self.row)
    }

    #[inline(always)]
    pub fn ready(&self, wide_ready: bool) -> bool {
        !self.is_complete || wide_ready
    }

    /// A cycle in which it is ready.
    #[inline(always)]
    pub fn step(&mut self, narrow: Option<SizedBeat>) {
        if self.is_complete {
            self.reset();
        }
        if let Some(sized_beat) = narrow {
            self.row = SizedBeat {
                data: self.row.data | sized_beat.data << self.row.bits,
                bits: self.row.bits + sized_beat.bits,
                ..sized_beat
            };
            self.is_complete = sized_beat.last || self.row.bits == self.row_bits;
        }
    }
}
