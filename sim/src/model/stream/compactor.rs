//! `--keep any`: closes the gaps that null bytes leave.

use crate::model::engine::interface::Beat;
use crate::model::resize::gearbox::Gearbox;
use crate::model::resize::sized_beat::SizedBeat;
use lzwcore_hw::Config;
use lzwcore_hw::stream::compactor::BYTES_PER_STAGE;
use std::collections::VecDeque;

pub struct Compactor {
    /// The compactor stages' registers, the oldest beat first.
    stages: VecDeque<Option<SizedBeat>>,
    gearbox: Gearbox,
    byte_lanes: usize,
}

impl Compactor {
    pub fn new(config: &Config) -> Compactor {
        let byte_lanes = config.input_bytes();
        Compactor {
            stages: vec![None; byte_lanes.div_ceil(BYTES_PER_STAGE)].into(),
            gearbox: Gearbox::new(byte_lanes, (0, 0)),
            byte_lanes,
        }
    }

    /// A cycle in which the engine is ready, and so takes the beat that this returns.
    #[inline(never)]
    pub fn step(&mut self, sparse: Option<Beat>) -> Option<Beat> {
        let squeeze = |beat: Beat| {
            let kept =
                (0..self.byte_lanes).rev().filter(|byte_lane| beat.keep >> byte_lane & 1 == 1);
            let (data, bits) = kept.fold((0, 0), |(data, bits), byte_lane| {
                (data << 8 | beat.data >> (8 * byte_lane) & 0xff, bits + 8)
            });
            SizedBeat { data, bits, last: beat.last, job: beat.job, ..SizedBeat::default() }
        };
        self.stages.push_back(sparse.map(squeeze));
        self.gearbox.step(self.stages.pop_front().flatten())
    }
}
