//! Cuts packets into segments, and ends a packet at its first fault.

use crate::model::engine::interface::Job;
use crate::model::kit::valid::Valid;
use crate::model::resize::sized_beat::SizedBeat;
use lzwcore_hw::engine::fault::SEGMENT_END;
use lzwcore_hw::{Config, Fault, Format};

pub struct Segmenter {
    held: Valid<SizedBeat>,
    /// The beats that the open segment still has room for. At zero, `held` waits for the next beat.
    room: usize,
    /// The job of the packet under way.
    job: Option<Job>,
    discarding: bool,
    segment_beats: usize,
    byte_lanes: u32,
    is_gif: bool,
}

impl Segmenter {
    pub fn new(config: &Config) -> Segmenter {
        let segment_beats = config.segment_bytes / config.input_bytes();
        Segmenter {
            held: Valid::default(),
            room: segment_beats,
            job: None,
            discarding: false,
            segment_beats,
            byte_lanes: config.input_bytes() as u32,
            is_gif: config.format == Format::Gif,
        }
    }

    /// Returns the beat that leaves, and `beats.ready`.
    #[inline(always)]
    pub fn step(
        &mut self,
        offered: Valid<SizedBeat>,
        sized_ready: bool,
    ) -> (Valid<SizedBeat>, bool) {
        if self.held.is_some() && !sized_ready {
            return (Valid::default(), false);
        }
        let is_full = self.room == 0;
        let Some(beat) = offered.get() else {
            return (if is_full { Valid::default() } else { std::mem::take(&mut self.held) }, true);
        };
        let mut checked = self.check(beat);
        checked.job.resumes = is_full;
        let mut leaving =
            std::mem::replace(&mut self.held, Valid::new(checked).only_if(!self.discarding));
        if is_full {
            self.room = self.segment_beats;
            if checked.bits > 0 {
                let fault = SEGMENT_END as u8;
                leaving = Valid::new(SizedBeat { last: true, fault, ..leaving.item() });
            }
        }
        let ends = checked.last || self.discarding;
        self.room = if ends { self.segment_beats } else { self.room - 1 };
        self.job = (!beat.last).then_some(checked.job);
        self.discarding = !beat.last && ends;
        (leaving, true)
    }

    /// The part of a beat that can be encoded, with its packet's job.
    #[inline(always)]
    fn check(&self, beat: SizedBeat) -> SizedBeat {
        let mut job = self.job.unwrap_or(beat.job);
        let mut size =
            if beat.last { u32::from(beat.bits / 8).min(self.byte_lanes) } else { self.byte_lanes };
        let mut fault = 0;
        if self.is_gif {
            if !(2..=8).contains(&job.literal_bits) {
                size = 0;
                fault = Fault::BadSetting as u8;
                job.literal_bits = 8;
            }
            if let Some(byte_lane) = (0..size)
                .find(|byte_lane| (beat.data >> (8 * byte_lane) & 0xff) >> job.literal_bits != 0)
            {
                size = byte_lane;
                fault = Fault::WideByte as u8;
            }
        }
        SizedBeat { bits: 8 * size as u8, last: beat.last || fault != 0, fault, job, ..beat }
    }
}
