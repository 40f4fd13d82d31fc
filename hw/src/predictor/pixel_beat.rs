//! What passes down the predictor's pipeline.

use crate::engine::fault::Fault;
use crate::engine::interface::{Geometry, WIDEST_PIXEL};
use crate::kit::*;

record! {
    /// A beat of whole samples. Each beat has its own sizes, so that packets follow without a gap.
    PixelBeat {
        valid: bool,
        /// Every sample is little-endian here.
        data: Word,
        size: Word,
        last: bool,
        fault: Word,
        /// A bit for each byte lane whose sample depends on the pixel before it.
        predicted: Word,
        /// The bytes of a pixel, less one.
        lag: Word,
        sample_bytes: Word,
        /// `sample_bytes` if the packet is big-endian, and else zero.
        swapped_bytes: Word,
    }
}

impl PixelBeat {
    pub fn mask(bytes: usize) -> PixelBeat {
        let sample_bytes = Geometry::whole().sample_bytes;
        PixelBeat {
            valid: true,
            data: ones(8 * bytes),
            size: ones(bit_length(bytes)),
            last: true,
            fault: ones(Fault::BITS),
            predicted: ones(bytes),
            lag: ones(bit_length(WIDEST_PIXEL - 1)),
            sample_bytes,
            swapped_bytes: sample_bytes,
        }
    }
}
