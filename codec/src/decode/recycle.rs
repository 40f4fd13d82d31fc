//! The grammar of `recycle` streams.

use super::bit_reader::BitReader;
use super::grammar::{Grammar, Step};
use super::reference::Reference;
use crate::encode::relabeler::bit_length;
use crate::error::{Corruption, Error};
use crate::recycler::{Placement, Recycler};

impl Grammar<false> for Recycler {
    #[inline(always)]
    fn step(&mut self, bits: &mut BitReader<false>) -> Result<Step, Error> {
        let width = bit_length(self.len() - 1).max(9);
        if !bits.has(width) {
            return Ok(Step::NeedsInput);
        }
        let code = bits.peek(width) as u32;
        if code >= self.len() {
            return Err(Corruption::Code(code).at(bits.bit_offset()));
        }
        bits.skip(width);
        let slot = match self.place(code) {
            Placement::Nowhere => None,
            Placement::Fresh(slot) | Placement::Over(slot) => Some(slot),
        };
        Ok(Step::Phrase(Reference { code, length: None, slot }))
    }
}
