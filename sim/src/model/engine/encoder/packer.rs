//! Packs words of any width into 32-bit beats, in either bit order.

use crate::model::engine::interface::Beat;
use crate::model::kit::valid::{Valid, packed};
use lzwcore_hw::Config;
use lzwcore_hw::engine::encoder::code_word::preamble;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CodeWord {
    pub value: u32,
    pub width: u8,
    pub last: bool,
    pub fault: u8,
}

packed!(CodeWord { value: 32, width: 8, fault: 8, last: 1 });

pub struct Packer {
    held: u32,
    count: u32,
    flushing: bool,
    fault: u8,
    preamble: (u32, u32),
    msb_first: bool,
}

impl Packer {
    pub fn new(config: &Config) -> Packer {
        let (held, count) = preamble(config);
        let held = held as u32;
        let count = count as u32;
        let msb_first = config.format.is_msb_first();
        Packer { held, count, flushing: false, fault: 0, preamble: (held, count), msb_first }
    }

    #[inline(always)]
    pub fn ready(&self, beats_ready: bool) -> bool {
        beats_ready && !self.flushing
    }

    #[inline(always)]
    fn beat(&self, bits: u32) -> Beat {
        Beat {
            data: u128::from(if self.msb_first { bits.swap_bytes() } else { bits }),
            keep: 15,
            ..Beat::default()
        }
    }

    /// Returns the beat that leaves in this cycle.
    #[inline(always)]
    pub fn step(&mut self, word: Valid<CodeWord>, beats_ready: bool) -> Valid<Beat> {
        if !beats_ready {
            return Valid::default();
        } else if self.flushing {
            let keep = (1 << self.count.div_ceil(8)) - 1;
            let spare_bits = self.count.wrapping_neg() as u8 % 8;
            let beat =
                Beat { keep, spare_bits, last: true, fault: self.fault, ..self.beat(self.held) };
            (self.held, self.count) = self.preamble;
            self.flushing = false;
            return Valid::new(beat);
        }
        // An absent word is packed as a word of no bits.
        let word = word.item();
        let total = self.count + u32::from(word.width);
        let (front, rest) = if self.msb_first {
            let merged =
                u64::from(self.held) << 32 | u64::from(word.value).unbounded_shl(64 - total);
            ((merged >> 32) as u32, merged as u32)
        } else {
            let merged = u64::from(self.held) | u64::from(word.value) << self.count;
            (merged as u32, (merged >> 32) as u32)
        };
        let spills = total > 32;
        self.flushing = word.last;
        self.fault = word.fault;
        self.held = std::hint::select_unpredictable(spills, rest, front);
        self.count = total - 32 * u32::from(spills);
        Valid::new(self.beat(front)).only_if(spills)
    }
}
