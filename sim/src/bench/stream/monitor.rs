//! The rules that a design's output must keep: those of AXI4-Stream, and our own cores' habits.

use super::shape::Shape;
use crate::model::Outputs;

/// An encoder of another make may write a header and a CLEAR before its input comes.
const MOST_EARLY_BYTES: u32 = 4;

/// An output beat. Its null bytes are zero, unless it is from one of our cores.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct OutputBeat {
    pub data: u128,
    pub keep: u16,
    pub last: bool,
    pub error_code: u8,
}

pub struct Monitor {
    full_keep: u16,
    has_keep: bool,
    is_foreign: bool,
    /// The beat that was offered and not taken in the last cycle.
    waiting: Option<OutputBeat>,
    /// The bytes that may still come while no packet is due.
    early_bytes: u32,
    most_early_bytes: u32,
}

impl Monitor {
    pub fn new(shape: &Shape, encodes: bool) -> Monitor {
        let most_early_bytes = if encodes { MOST_EARLY_BYTES } else { 0 };
        Monitor {
            full_keep: u16::MAX >> (16 - shape.bytes()[1]),
            has_keep: shape.has_keep[1],
            is_foreign: shape.is_foreign,
            waiting: None,
            early_bytes: most_early_bytes,
            most_early_bytes,
        }
    }

    pub fn has_waiting_beat(&self) -> bool {
        self.waiting.is_some()
    }

    /// The beat on offer, if any, or else the rule that this cycle breaks.
    #[inline(always)]
    pub fn check(
        &mut self,
        outputs: &Outputs,
        ready: bool,
        packet_is_due: bool,
    ) -> Result<Option<OutputBeat>, &'static str> {
        if !outputs.m_axis_tvalid {
            return match self.waiting {
                Some(_) => Err("m_axis_tvalid fell before the beat was taken"),
                None => Ok(None),
            };
        }
        let mut beat = OutputBeat {
            data: outputs.m_axis_tdata,
            keep: if self.has_keep { outputs.m_axis_tkeep } else { self.full_keep },
            last: outputs.m_axis_tlast,
            error_code: outputs.error_code,
        };
        let mut is_stray = !packet_is_due;
        if self.is_foreign {
            is_stray = self.admit_foreign(&mut beat, ready, packet_is_due);
        }
        let mut has_changed = false;
        if !ready || self.waiting.is_some() {
            has_changed = std::mem::replace(&mut self.waiting, (!ready).then_some(beat))
                .is_some_and(|previous| previous != beat);
        }
        let OutputBeat { data, keep, last, error_code } = beat;
        if has_changed {
            Err("the beat changed while it was waiting")
        } else if is_stray {
            Err("a beat came out that no input packet accounts for")
        } else if self.is_foreign {
            Ok(Some(beat))
        } else if !last && keep != self.full_keep {
            Err("m_axis_tkeep is partial before the last beat")
        } else if keep & keep.wrapping_add(1) != 0 {
            Err("m_axis_tkeep has a gap")
        } else if last && data.unbounded_shr(8 * keep.trailing_ones()) != 0 {
            Err("a lane that m_axis_tkeep leaves out is not zero")
        } else if !last && error_code != 0 {
            Err("error_code is set before the last beat")
        } else {
            Ok(Some(beat))
        }
    }

    /// Clears what AXI4-Stream leaves open in `beat`, and says whether no packet accounts for it.
    #[inline(never)]
    fn admit_foreign(&mut self, beat: &mut OutputBeat, ready: bool, packet_is_due: bool) -> bool {
        let kept = std::array::from_fn(|byte_lane| 0xff * (beat.keep >> byte_lane & 1) as u8);
        beat.data &= u128::from_le_bytes(kept);
        beat.error_code *= u8::from(beat.last);
        if packet_is_due {
            self.early_bytes = self.most_early_bytes;
            return false;
        }
        let left = self.early_bytes.checked_sub(beat.keep.count_ones()).filter(|_| !beat.last);
        self.early_bytes = left.filter(|_| ready).unwrap_or(self.early_bytes);
        left.is_none()
    }
}
