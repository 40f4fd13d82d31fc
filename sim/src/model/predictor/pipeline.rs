//! The predictor's pipeline, for either direction.

use super::rows::Rows;
use crate::model::engine::interface::{Beat, Geometry, Job};
use crate::model::kit::fifo::DeepFifo;
use crate::model::resize::downsizer::Downsizer;
use crate::model::resize::sized_beat::{SizedBeat, low_bits};
use crate::model::resize::upsizer::Upsizer;
use lzwcore_hw::engine::interface::WIDEST_SAMPLE;
use lzwcore_hw::predictor::pipeline::output_fifo_depth;
use lzwcore_hw::{Config, Core, Fault};
use std::collections::VecDeque;

/// The row tracker's three stages, and that of the adder.
const STAGES: usize = 4;

pub struct Predictor {
    upsizer: Upsizer,
    rows: Rows,
    /// The oldest first.
    stages: VecDeque<Option<SizedBeat>>,
    output_fifo: DeepFifo<SizedBeat>,
    downsizer: Downsizer,
    port_bits: u8,
    is_inverse: bool,
}

impl Predictor {
    pub fn new(config: &Config) -> Predictor {
        let port_bytes = config.plain_bytes();
        let bytes = port_bytes.max(WIDEST_SAMPLE);
        let is_inverse = config.core == Core::Decoder;
        let prefix_stages = if is_inverse { bytes.ilog2() as usize } else { 0 };
        Predictor {
            upsizer: Upsizer::new(bytes),
            rows: Rows::default(),
            stages: vec![None; STAGES + prefix_stages].into(),
            output_fifo: DeepFifo::new(output_fifo_depth(config)),
            downsizer: Downsizer::new(bytes, port_bytes).ending_on_last_byte(),
            port_bits: 8 * port_bytes as u8,
            is_inverse,
        }
    }

    pub fn ready(&self) -> bool {
        self.upsizer.ready(self.output_fifo.ready())
    }

    /// Returns the result that is taken, and whether `geometry` is.
    pub fn step(
        &mut self,
        offered: Option<Beat>,
        geometry: Geometry,
        results_ready: bool,
    ) -> (Option<Beat>, bool) {
        let is_ready = self.ready();
        let entering = self.upsizer.row().filter(|_| self.output_fifo.ready());
        let mut leaving = None;
        if self.output_fifo.ready() {
            leaving = self.stages.pop_front().flatten();
            self.stages.push_back(match entering {
                Some(beat) if geometry.is_valid() => {
                    Some(self.rows.predict(beat, geometry, self.is_inverse))
                }
                _ => entering.filter(|beat| beat.last).map(|beat| SizedBeat {
                    data: 0,
                    bits: 0,
                    fault: Fault::BadSetting as u8,
                    ..beat
                }),
            });
        }
        if is_ready {
            self.upsizer.step(offered.map(SizedBeat::of).map(|beat| {
                let bits = if beat.last { beat.bits.min(self.port_bits) } else { self.port_bits };
                SizedBeat {
                    data: beat.data & low_bits(bits.into()),
                    bits,
                    job: Job::default(),
                    ..beat
                }
            }));
        }
        let head = self.output_fifo.head().get().filter(|_| results_ready);
        let sliced = head.map(|beat| self.downsizer.step(&beat));
        self.output_fifo.step(leaving.into(), sliced.is_some_and(|(_, is_used_up)| is_used_up));
        (sliced.map(|(beat, _)| beat), entering.is_some_and(|beat| beat.last))
    }
}
