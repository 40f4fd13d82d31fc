//! The AXI4-Stream rules that a core's output must keep.

use crate::model::Outputs;
use lzwcore_hw::Config;

pub struct Monitor {
    full_keep: u16,
    /// The beat that was offered and not taken in the last cycle.
    waiting: Option<(u128, u16, bool, u8)>,
}

impl Monitor {
    pub fn new(config: &Config) -> Monitor {
        Monitor { full_keep: u16::MAX >> (16 - config.output_bytes()), waiting: None }
    }

    /// Names the rule that this cycle breaks, if any.
    #[inline(always)]
    pub fn check(
        &mut self,
        outputs: &Outputs,
        ready: bool,
        packet_is_due: bool,
    ) -> Result<(), &'static str> {
        let Outputs {
            m_axis_tdata: data, m_axis_tkeep: keep, m_axis_tlast: last, error_code, ..
        } = *outputs;
        if !outputs.m_axis_tvalid {
            return match self.waiting {
                Some(_) => Err("m_axis_tvalid fell before the beat was taken"),
                None => Ok(()),
            };
        }
        let beat = (data, keep, last, error_code);
        let mut has_changed = false;
        if !ready || self.waiting.is_some() {
            has_changed = std::mem::replace(&mut self.waiting, (!ready).then_some(beat))
                .is_some_and(|previous| previous != beat);
        }
        if has_changed {
            Err("the beat changed while it was waiting")
        } else if !packet_is_due {
            Err("a beat came out that no input packet accounts for")
        } else if !last && keep != self.full_keep {
            Err("m_axis_tkeep is partial before the last beat")
        } else if keep & keep.wrapping_add(1) != 0 {
            Err("m_axis_tkeep has a gap")
        } else if last && data.unbounded_shr(8 * keep.trailing_ones()) != 0 {
            Err("a lane that m_axis_tkeep leaves out is not zero")
        } else if !last && error_code != 0 {
            Err("error_code is set before the last beat")
        } else {
            Ok(())
        }
    }
}
