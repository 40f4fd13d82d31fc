//! Turns the words of RRLZW into plain LZW codes.

mod leaf_table;
mod parent_walker;
mod reader;

use super::checker::Code;
use super::unpacker::BitReader;
use crate::config::Config;
use crate::kit::*;
use parent_walker::{ParentWalker, PhraseRef};
use reader::RrlzwWordReader;

/// How many phrases can wait for the parent walker. Escapes are slow to read, and long strings slow
/// to write.
pub const QUEUED_PHRASES: usize = 32;

block! {
    /// Turns RRLZW words back into plain LZW codes, in the parser's place. It reads one phrase's words
    /// while it looks for an earlier one's node.
    pub struct RrlzwParser(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub bits: BitReader = BitReader::new(config),
        pub codes: Producer<Code> = Producer::new(Code::mask(config)),
        pub cleared: Signal<Out, Bit>,
        reader: RrlzwWordReader = RrlzwWordReader::new(config),
        phrases: RamFifo<PhraseRef> = RamFifo::new(PhraseRef::mask(config), QUEUED_PHRASES),
        parent_walker: ParentWalker = ParentWalker::new(config),
    }
}

impl Logic for RrlzwParser {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, reader, phrases, parent_walker);
        self.reader.rst.next = self.rst.val();
        self.phrases.rst.next = self.rst.val();
        self.parent_walker.rst.next = self.rst.val();
        BitReader::link(&mut self.bits, &mut self.reader.bits);
        Producer::<PhraseRef>::join(&mut self.reader.phrases, &mut self.phrases.push);
        Producer::<PhraseRef>::join(&mut self.phrases.pop, &mut self.parent_walker.phrases);
        Producer::<Code>::link(&mut self.codes, &mut self.parent_walker.codes);
        self.cleared.next = self.parent_walker.cleared.val();
    }
}
