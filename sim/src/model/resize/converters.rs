//! Converts between the bus's width and an engine's.

use super::downsizer::Downsizer;
use super::sized_beat::SizedBeat;
use super::upsizer::Upsizer;
use crate::model::engine::interface::Beat;

pub struct InputResizer {
    upsizer: Option<Upsizer>,
    downsizer: Downsizer,
}

impl InputResizer {
    pub fn new(sized_beat_bytes: usize, beat_bytes: usize) -> InputResizer {
        let upsizer = (beat_bytes > sized_beat_bytes).then(|| Upsizer::new(beat_bytes));
        InputResizer {
            upsizer,
            downsizer: Downsizer::new(sized_beat_bytes.max(beat_bytes), beat_bytes),
        }
    }

    /// Returns the beat that is taken, and whether `offered` is.
    #[inline(always)]
    pub fn step(&mut self, offered: Option<SizedBeat>, beats_ready: bool) -> (Option<Beat>, bool) {
        let sized_beat =
            self.upsizer.as_ref().map_or(offered, Upsizer::row).filter(|_| beats_ready);
        let sliced = sized_beat.map(|sized_beat| self.downsizer.step(&sized_beat));
        let mut is_ready = sliced.is_some_and(|(_, is_used_up)| is_used_up);
        if let Some(upsizer) = &mut self.upsizer {
            is_ready = upsizer.ready(is_ready);
            if is_ready {
                upsizer.step(offered);
            }
        }
        (sliced.map(|(beat, _)| beat), is_ready && offered.is_some())
    }
}

pub struct OutputResizer {
    downsizer: Option<Downsizer>,
    upsizer: Upsizer,
}

impl OutputResizer {
    pub fn new(beat_bytes: usize, sized_beat_bytes: usize) -> OutputResizer {
        OutputResizer {
            downsizer: (beat_bytes > sized_beat_bytes)
                .then(|| Downsizer::new(beat_bytes, sized_beat_bytes)),
            upsizer: Upsizer::new(sized_beat_bytes),
        }
    }

    #[inline(always)]
    pub fn sized_beat(&self) -> Option<SizedBeat> {
        self.upsizer.row()
    }

    /// Returns whether `offered` is taken.
    #[inline(always)]
    pub fn step(&mut self, offered: Option<Beat>, sized_ready: bool) -> bool {
        if !self.upsizer.ready(sized_ready) {
            return false;
        }
        let mut narrow = offered.map(SizedBeat::of);
        let mut is_taken = offered.is_some();
        if let Some((downsizer, whole)) = self.downsizer.as_mut().zip(narrow) {
            let (slice, is_used_up) = downsizer.step(&whole);
            narrow = Some(SizedBeat::of(slice));
            is_taken = is_used_up;
        }
        self.upsizer.step(narrow);
        is_taken
    }
}
