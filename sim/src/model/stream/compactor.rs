//! Closes the gaps that null bytes leave.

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
    /// The engine has had a beat of the packet that is in the gearbox.
    is_in_packet: bool,
}

impl Compactor {
    pub fn new(config: &Config) -> Compactor {
        let byte_lanes = config.input_bytes();
        Compactor {
            stages: vec![None; byte_lanes.div_ceil(BYTES_PER_STAGE)].into(),
            gearbox: Gearbox::new(byte_lanes, (0, 0)),
            byte_lanes,
            is_in_packet: false,
        }
    }

    /// Whether every register holds a full beat from the middle of a packet.
    pub fn is_delay_line(&self) -> bool {
        let is_full = |beat: SizedBeat| usize::from(beat.bits) == 8 * self.byte_lanes && !beat.last;
        self.is_in_packet
            && self.gearbox.full_beat().is_some()
            && self.stages.iter().all(|stage| stage.is_some_and(is_full))
    }

    /// The bytes in the delay line, the oldest first.
    pub fn delayed(&self) -> Vec<u8> {
        let beats = self
            .gearbox
            .full_beat()
            .into_iter()
            .chain(self.stages.iter().flatten().map(|it| it.data));
        beats.flat_map(|data| data.to_le_bytes().into_iter().take(self.byte_lanes)).collect()
    }

    pub fn set_delayed(&mut self, bytes: &[u8]) {
        let places = self.stages.iter_mut().flatten().map(|stage| &mut stage.data);
        for (place, beat) in
            [&mut self.gearbox.held].into_iter().chain(places).zip(bytes.chunks(self.byte_lanes))
        {
            *place = beat.iter().rev().fold(0, |data, byte| data << 8 | u128::from(*byte));
        }
    }

    /// A cycle in which the engine is ready, and so takes the beat that this returns.
    #[inline(never)]
    pub fn step(&mut self, sparse: Option<Beat>) -> Option<Beat> {
        let squeeze = |beat: Beat| {
            let whole = SizedBeat { last: beat.last, job: beat.job, ..SizedBeat::default() };
            if beat.keep.trailing_ones() as usize >= self.byte_lanes {
                return SizedBeat { data: beat.data, bits: 8 * self.byte_lanes as u8, ..whole };
            }
            let kept =
                (0..self.byte_lanes).rev().filter(|byte_lane| beat.keep >> byte_lane & 1 == 1);
            let (data, bits) = kept.fold((0, 0), |(data, bits), byte_lane| {
                (data << 8 | beat.data >> (8 * byte_lane) & 0xff, bits + 8)
            });
            SizedBeat { data, bits, ..whole }
        };
        self.stages.push_back(sparse.map(squeeze));
        let dense = self.gearbox.step(self.stages.pop_front().flatten());
        dense.inspect(|beat| self.is_in_packet = !beat.last)
    }
}
