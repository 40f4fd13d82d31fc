//! `--keep any`: closes the gaps that null bytes leave.

use crate::model::engine::interface::{Beat, Job};
use lzwcore_hw::Config;
use lzwcore_hw::stream::compactor::LANES_PER_STAGE;
use std::collections::VecDeque;

pub struct Compactor {
    /// The squeezers' registers, the oldest beat first.
    stages: VecDeque<Option<(Beat, Job)>>,
    held: VecDeque<u8>,
    closing: Option<(Beat, Job)>,
    /// That of the packet under way.
    job: Option<Job>,
    lanes: usize,
}

impl Compactor {
    pub fn new(config: &Config) -> Compactor {
        let lanes = config.input_bytes();
        let stages = vec![None; lanes.div_ceil(LANES_PER_STAGE)].into();
        Compactor { stages, held: VecDeque::new(), closing: None, job: None, lanes }
    }

    fn take(&mut self, job: Job, last: bool) -> (Beat, Job) {
        let size = self.held.len().min(self.lanes);
        let data = self.held.drain(..size).rev().fold(0, |data, byte| data << 8 | u128::from(byte));
        (Beat { data, keep: ((1_u32 << size) - 1) as u16, last, fault: 0 }, job)
    }

    /// A cycle in which the engine is ready, and so takes the beat that this returns.
    #[inline(never)]
    pub fn step(&mut self, sparse: Option<(Beat, Job)>) -> Option<(Beat, Job)> {
        self.stages.push_back(sparse);
        let mut dense = self.closing.take();
        if let Some((beat, job)) = self.stages.pop_front().flatten() {
            let job = *self.job.get_or_insert(job);
            let kept = (0..self.lanes).filter(|lane| beat.keep >> lane & 1 == 1);
            self.held.extend(kept.map(|lane| beat.data.to_le_bytes()[lane]));
            if self.held.len() > self.lanes {
                dense = Some(self.take(job, false));
            }
            if beat.last {
                (self.closing, self.job) = (Some(self.take(job, true)), None);
            }
        }
        dense
    }
}
