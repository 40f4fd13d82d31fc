//! Joins partial beats into full ones.

use super::sized_beat::{SizedBeat, low_bits};
use crate::model::engine::interface::{Beat, Job};

pub struct Gearbox {
    pub held: u128,
    count: u32,
    closing: Option<Beat>,
    /// The job of the packet under way.
    job: Option<Job>,
    beat_bits: u32,
    preamble: (u128, u32),
}

impl Gearbox {
    pub fn new(bytes: usize, (value, bits): (usize, usize)) -> Gearbox {
        let held = value as u128;
        let count = bits as u32;
        Gearbox {
            held,
            count,
            closing: None,
            job: None,
            beat_bits: 8 * bytes as u32,
            preamble: (held, count),
        }
    }

    #[inline(always)]
    pub fn ready(&self, beats_ready: bool) -> bool {
        beats_ready && !(self.closing.is_some() && self.preamble.1 > 0)
    }

    /// The beat that waits for more to follow it, if that is full.
    pub fn full_beat(&self) -> Option<u128> {
        (self.count == self.beat_bits && self.closing.is_none()).then_some(self.held)
    }

    fn beat(data: u128, bits: u32) -> Beat {
        Beat {
            data: data & low_bits(bits),
            keep: ((1_u32 << bits.div_ceil(8)) - 1) as u16,
            ..Beat::default()
        }
    }

    /// A cycle in which the beat that this returns is taken, and `taken` is if it was ready for it.
    #[inline(always)]
    pub fn step(&mut self, taken: Option<SizedBeat>) -> Option<Beat> {
        let mut leaving = self.closing.take();
        let Some(sized_beat) = taken else { return leaving };
        let job = *self.job.get_or_insert(sized_beat.job);
        let data = sized_beat.data & low_bits(sized_beat.bits.into());
        let before = self.count;
        let merged = self.held | data.unbounded_shl(self.count);
        self.held = merged;
        self.count = before + u32::from(sized_beat.bits);
        if self.count > self.beat_bits {
            leaving = Some(Beat { job, ..Gearbox::beat(merged, self.beat_bits) });
            self.held = data >> (self.beat_bits - before);
            self.count -= self.beat_bits;
        }
        if sized_beat.last {
            self.closing = Some(Beat {
                last: true,
                fault: sized_beat.fault,
                job,
                ..Gearbox::beat(self.held, self.count)
            });
            (self.held, self.count) = self.preamble;
            self.job = None;
        }
        leaving
    }
}
