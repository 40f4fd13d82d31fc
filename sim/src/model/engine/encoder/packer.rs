//! Packs words of any width into 32-bit beats, in either bit order.

use crate::model::engine::interface::NarrowBeat;
use crate::model::kit::valid::{Valid, packed};
use lzwcore_hw::Config;
use lzwcore_hw::engine::encoder::code_word::preamble;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CodeWord {
    pub value: u32,
    pub width: u8,
    pub last: bool,
    pub fault: u8,
    pub padding: u8,
}

packed!(CodeWord { value: 32, width: 8, fault: 8, padding: 8, last: 1 });

pub struct Packer {
    held: u32,
    count: u32,
    /// The word that was merged last. If it ends its packet, the last beat is next.
    latest: Valid<CodeWord>,
    preamble: (u32, u32),
    msb_first: bool,
    is_seamless: bool,
}

impl Packer {
    pub fn new(config: &Config) -> Packer {
        let (held, count) = preamble(config);
        let held = held as u32;
        let count = count as u32;
        let msb_first = config.format.is_msb_first();
        let (latest, is_seamless) = (Valid::default(), config.is_seamless());
        Packer { held, count, latest, preamble: (held, count), msb_first, is_seamless }
    }

    #[inline(always)]
    pub fn ready(&self, beats_ready: bool) -> bool {
        beats_ready && (!self.latest.item().last || self.is_seamless)
    }

    #[inline(always)]
    fn beat(&self, bits: u32) -> NarrowBeat {
        NarrowBeat {
            data: if self.msb_first { bits.swap_bytes() } else { bits },
            keep: 15,
            ..NarrowBeat::default()
        }
    }

    /// Returns the beat that leaves in this cycle.
    #[inline(always)]
    pub fn step(&mut self, word: Valid<CodeWord>, beats_ready: bool) -> Valid<NarrowBeat> {
        if !beats_ready {
            Valid::default()
        } else if self.latest.item().last {
            self.flush(word)
        } else {
            self.merge(word)
        }
    }

    #[inline(never)]
    fn flush(&mut self, word: Valid<CodeWord>) -> Valid<NarrowBeat> {
        let CodeWord { fault, padding, .. } = self.latest.item();
        let (keep, size) = ((1 << self.count.div_ceil(8)) - 1, self.count as u8 + padding);
        let beat = NarrowBeat { keep, size, last: true, fault, ..self.beat(self.held) };
        (self.held, self.count) = self.preamble;
        self.merge(word.only_if(self.is_seamless));
        Valid::new(beat)
    }

    #[inline(always)]
    fn merge(&mut self, word: Valid<CodeWord>) -> Valid<NarrowBeat> {
        self.latest = word;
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
        self.held = std::hint::select_unpredictable(spills, rest, front);
        self.count = total - 32 * u32::from(spills);
        Valid::new(self.beat(front)).only_if(spills)
    }
}
