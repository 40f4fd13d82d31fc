//! An encoder that takes the liberties which a format allows, and which encoders of other makes take.

use super::grammar::{Grammar, Position};
use crate::check::frame::Through;
use lzwcore_codec::dialect::{Z_BLOCK_MODE, Z_MAGIC};
use lzwcore_codec::encode::bit_writer::BitWriter;
use std::collections::HashMap;
use std::io::{BufRead, Read};
use std::ops::RangeInclusive;

/// The default is greedy, and never sends a CLEAR.
#[derive(Clone, Debug, Default)]
pub struct Habits {
    /// How many data codes come before each CLEAR.
    pub clears_after: Option<RangeInclusive<u32>>,
    /// Some CLEARs come twice, and some phrases end before they must.
    pub is_wayward: bool,
}

pub struct Composer {
    grammar: Grammar,
    habits: Habits,
    random: fastrand::Rng,
    position: Position,
    dictionary: HashMap<(u32, u8), u32>,
    /// The code of the open phrase.
    current: Option<u32>,
    /// The data codes that are still to come before the next CLEAR.
    due: Option<u32>,
    bits: BitWriter,
}

impl Composer {
    pub fn new(grammar: Grammar, habits: Habits, seed: u64) -> Composer {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut composer = Composer {
            grammar,
            due: habits.clears_after.clone().map(|range| random.u32(range)),
            habits,
            random,
            position: Position::new(&grammar),
            dictionary: HashMap::new(),
            current: None,
            bits: BitWriter::new(grammar.rules.msb_first),
        };
        if grammar.is_z() {
            composer.bits.put_aligned(&Z_MAGIC);
            composer.bits.put_aligned(&[Z_BLOCK_MODE | grammar.max_bits as u8]);
        } else if grammar.opens_with_clear() {
            composer.clear();
        }
        composer
    }

    /// The stream of `plain`, each byte of which must be a literal.
    pub fn encode<'a>(mut self, plain: impl BufRead + 'a) -> impl Read + 'a {
        let mut bytes = Some(plain.bytes());
        Through(move |buffer: &mut [u8]| {
            while let Some(rest) = bytes.as_mut().filter(|_| self.bits.is_empty()) {
                match rest.next() {
                    Some(byte) => self.take(byte?),
                    None => {
                        self.end();
                        bytes = None;
                    }
                }
            }
            Ok(self.bits.deliver(buffer))
        })
    }

    fn strays(&mut self) -> bool {
        self.habits.is_wayward && self.random.u8(..8) == 0
    }

    fn take(&mut self, byte: u8) {
        let Some(code) = self.current.replace(byte.into()) else { return };
        match self.dictionary.get(&(code, byte)).copied() {
            Some(longer) if !self.strays() => self.current = Some(longer),
            _ => {
                let entry = self.put_data(code);
                self.dictionary.extend(entry.map(|entry| ((code, byte), entry)));
                if self.due == Some(0) {
                    self.clear();
                }
            }
        }
    }

    fn put_data(&mut self, code: u32) -> Option<u32> {
        self.bits.put(code, self.position.width);
        let (entry, padding_bits) = self.position.data(&self.grammar);
        self.pad(padding_bits);
        self.due = self.due.map(|codes| codes - 1);
        entry
    }

    /// The first `compress` left whatever its buffer held in the padding.
    fn pad(&mut self, bits: u32) {
        (0..bits).for_each(|_| self.bits.put(self.random.bool().into(), 1));
    }

    fn clear(&mut self) {
        for _ in 0..=u8::from(self.strays()) {
            self.grammar.clear_code.inspect(|code| self.bits.put(*code, self.position.width));
            let padding_bits = self.position.clear(&self.grammar);
            self.pad(padding_bits);
        }
        self.dictionary.clear();
        self.due = self.habits.clears_after.clone().map(|range| self.random.u32(range));
    }

    fn end(&mut self) {
        self.current.take().and_then(|code| self.put_data(code));
        if let Some(code) = self.grammar.end_code {
            // libtiff clears a table that its last code fills.
            if self.due == Some(0) {
                self.clear();
            }
            self.bits.put(code, self.position.width);
        }
        self.bits.put_aligned(&[]);
    }
}
