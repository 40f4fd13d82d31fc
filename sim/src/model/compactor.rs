//! `--keep any`: closes the gaps that null bytes leave.

use super::Beat;
use lzwcore_hw::Config;
use lzwcore_hw::compactor::LANES_PER_STAGE;
use std::collections::VecDeque;

pub struct Compactor {
    /// The squeezers' registers, the oldest beat first.
    stages: VecDeque<Option<Beat>>,
    held: VecDeque<u8>,
    closing: Option<Beat>,
    /// That of the packet under way.
    literal_bits: Option<u8>,
    lanes: usize,
}

impl Compactor {
    pub fn new(config: &Config) -> Compactor {
        let lanes = config.input_bytes();
        let stages = vec![None; lanes.div_ceil(LANES_PER_STAGE)].into();
        Compactor { stages, held: VecDeque::new(), closing: None, literal_bits: None, lanes }
    }

    fn take(&mut self, literal_bits: u8, last: bool) -> Beat {
        let size = self.held.len().min(self.lanes);
        let data = self.held.drain(..size).rev().fold(0, |data, byte| data << 8 | u32::from(byte));
        Beat { data, keep: (1 << size) - 1, last, literal_bits, fault: 0 }
    }

    /// A cycle in which the engine is ready, and so takes the beat that this returns.
    #[inline(never)]
    pub fn step(&mut self, sparse: Option<Beat>) -> Option<Beat> {
        self.stages.push_back(sparse);
        let mut dense = self.closing.take();
        if let Some(beat) = self.stages.pop_front().flatten() {
            let literal_bits = *self.literal_bits.get_or_insert(beat.literal_bits);
            let kept = (0..self.lanes).filter(|lane| beat.keep >> lane & 1 == 1);
            self.held.extend(kept.map(|lane| beat.data.to_le_bytes()[lane]));
            if self.held.len() > self.lanes {
                dense = Some(self.take(literal_bits, false));
            }
            if beat.last {
                (self.closing, self.literal_bits) = (Some(self.take(literal_bits, true)), None);
            }
        }
        dense
    }
}
