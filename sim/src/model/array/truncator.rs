//! Ends a packet at its first fault, before it is distributed.

use crate::model::engine::interface::Job;
use crate::model::resize::sized_beat::SizedBeat;
use lzwcore_hw::{Config, Fault, Format};

pub struct Truncator {
    sized_beat: Option<SizedBeat>,
    /// The job of the packet under way.
    job: Option<Job>,
    discarding: bool,
    byte_lanes: u32,
    is_gif: bool,
}

impl Truncator {
    pub fn new(config: &Config) -> Truncator {
        Truncator {
            sized_beat: None,
            job: None,
            discarding: false,
            byte_lanes: config.input_bytes() as u32,
            is_gif: config.format == Format::Gif,
        }
    }

    #[inline(always)]
    pub fn sized_beat(&self) -> Option<SizedBeat> {
        self.sized_beat
    }

    /// Returns `beats.ready`.
    #[inline(always)]
    pub fn step(&mut self, offered: Option<SizedBeat>, sized_ready: bool) -> bool {
        if self.sized_beat.is_some() && !sized_ready {
            return false;
        }
        self.sized_beat = None;
        let Some(beat) = offered else { return true };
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
        let sized_beat = SizedBeat {
            data: beat.data,
            bits: 8 * size as u8,
            last: beat.last || fault != 0,
            fault,
            job,
        };
        self.sized_beat = (!self.discarding).then_some(sized_beat);
        self.job = (!beat.last).then_some(job);
        self.discarding = !beat.last && (self.discarding || fault != 0);
        true
    }
}
