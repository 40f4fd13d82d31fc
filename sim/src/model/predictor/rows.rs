//! The predictor's arithmetic, a sample at a time. The circuit spreads it over its pipeline stages.

use crate::model::engine::interface::Geometry;
use crate::model::resize::sized_beat::SizedBeat;

#[derive(Default)]
pub struct Rows {
    column: u32,
    /// The last eight bytes of pixels, the latest on top.
    history: u64,
}

impl Rows {
    pub fn predict(&mut self, beat: SizedBeat, geometry: Geometry, is_inverse: bool) -> SizedBeat {
        if geometry.row_bytes == 0 {
            return beat;
        }
        let sample_bits = 8 * u32::from(geometry.sample_bytes);
        let mut data = 0;
        for at in (0..u32::from(beat.bits)).step_by(sample_bits as usize) {
            let bits = sample_bits.min(u32::from(beat.bits) - at);
            let mask = u32::MAX >> (32 - bits);
            // Each of these is its own inverse.
            let ordered = |sample: u32| {
                if geometry.big_endian { sample.swap_bytes() >> (32 - bits) } else { sample & mask }
            };
            let own = (beat.data >> at) as u32 & mask;
            let mut result = own;
            if self.column >= geometry.pixel_bytes.into() {
                let left = ordered((self.history >> (64 - 8 * geometry.pixel_bytes)) as u32);
                result = ordered(ordered(own).wrapping_add(if is_inverse {
                    left
                } else {
                    left.wrapping_neg()
                }));
            }
            data |= u128::from(result) << at;
            let sample = if is_inverse { result } else { own };
            self.history = self.history >> sample_bits | u64::from(sample) << (64 - sample_bits);
            self.column += u32::from(geometry.sample_bytes);
            if self.column == geometry.row_bytes {
                self.column = 0;
            }
        }
        if beat.last {
            self.column = 0;
        }
        SizedBeat { data, ..beat }
    }
}
