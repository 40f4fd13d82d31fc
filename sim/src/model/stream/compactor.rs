//! `--keep any`: closes the gaps that null bytes leave.

use crate::model::engine::interface::Beat;
use crate::model::resize::gatherer::Gatherer;
use crate::model::resize::piece::Piece;
use lzwcore_hw::Config;
use lzwcore_hw::stream::compactor::LANES_PER_STAGE;
use std::collections::VecDeque;

pub struct Compactor {
    /// The squeezers' registers, the oldest beat first.
    stages: VecDeque<Option<Piece>>,
    gatherer: Gatherer,
    lanes: usize,
}

impl Compactor {
    pub fn new(config: &Config) -> Compactor {
        let lanes = config.input_bytes();
        Compactor {
            stages: vec![None; lanes.div_ceil(LANES_PER_STAGE)].into(),
            gatherer: Gatherer::new(lanes, (0, 0)),
            lanes,
        }
    }

    /// A cycle in which the engine is ready, and so takes the beat that this returns.
    #[inline(never)]
    pub fn step(&mut self, sparse: Option<Beat>) -> Option<Beat> {
        let squeeze = |beat: Beat| {
            let kept = (0..self.lanes).rev().filter(|lane| beat.keep >> lane & 1 == 1);
            let (data, bits) = kept.fold((0, 0), |(data, bits), lane| {
                (data << 8 | beat.data >> (8 * lane) & 0xff, bits + 8)
            });
            Piece { data, bits, last: beat.last, job: beat.job, ..Piece::default() }
        };
        self.stages.push_back(sparse.map(squeeze));
        self.gatherer.step(self.stages.pop_front().flatten())
    }
}
