//! The narrow part of a lane's output buffer, which also adds a segment's padding.

use crate::model::engine::interface::NarrowBeat;
use crate::model::kit::ram_fifo::RamFifo;
use crate::model::resize::sized_beat::SizedBeat;
use lzwcore_hw::array::masks::coded_unit_bits;
use lzwcore_hw::array::overflow_fifo::MOST_ENDINGS;
use lzwcore_hw::{CODED_BYTES, Config};

const WORD_BITS: u8 = 8 * CODED_BYTES as u8;

pub struct OverflowFifo {
    words: RamFifo<SizedBeat>,
    endings: usize,
    /// The bits of the oldest word and its padding that have left.
    sent: u8,
    unit_bits: u8,
}

impl OverflowFifo {
    pub fn new(config: &Config) -> OverflowFifo {
        let depth = config.output_buffer_parts().1 / CODED_BYTES;
        OverflowFifo {
            words: RamFifo::with_registers(depth, [config.is_pipelined(); 2]),
            endings: 0,
            sent: 0,
            unit_bits: coded_unit_bits(config) as u8,
        }
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        !self.words.ready()
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        !self.is_full() && self.endings < MOST_ENDINGS
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.words.head().is_none() && self.words.is_at_rest()
    }

    /// `pushed` comes only when it is ready. Returns the word that leaves.
    #[inline(always)]
    pub fn step(&mut self, pushed: Option<NarrowBeat>, pop_ready: bool) -> Option<SizedBeat> {
        let mut leaving = self.words.head().copied().filter(|_| pop_ready);
        if let Some(word) = leaving.as_mut().filter(|word| word.last) {
            let rest = word.bits - self.sent;
            word.data *= u128::from(self.sent == 0);
            (word.bits, word.last) = (rest.min(WORD_BITS), rest <= WORD_BITS);
            self.sent = if word.last { 0 } else { self.sent + WORD_BITS };
            self.endings -= usize::from(word.last);
        }
        self.endings += usize::from(pushed.is_some_and(|beat| beat.last));
        let word = pushed.map(|beat| SizedBeat {
            bits: if beat.last { beat.size.next_multiple_of(self.unit_bits) } else { WORD_BITS },
            ..SizedBeat::of(beat.into())
        });
        self.words.step(word, pop_ready && self.sent == 0);
        leaving
    }
}
