//! RRLZW words as codes.

mod climber;
mod reader;
mod tips;

use super::checker::Code;
use super::unpacker::BitReader;
use crate::config::Config;
use crate::kit::*;
use climber::{Climber, Name};
use reader::NameReader;

/// How many phrases can wait for the climber. Escapes are slow to read, and long strings slow to write.
pub const QUEUED_NAMES: usize = 32;

block! {
    /// Turns RRLZW words back into plain LZW codes, in the parser's place. It reads one phrase's words
    /// while it looks for an earlier one's node.
    pub struct Resolver {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub bits: BitReader,
        pub codes: Producer<Code>,
        pub cleared: Signal<Out, Bit>,
        reader: NameReader,
        names: RamFifo<Name>,
        climber: Climber,
    }
}

impl Resolver {
    pub fn new(config: &Config) -> Self {
        Self {
            bits: BitReader::new(config),
            codes: Producer::new(Code::mask(config)),
            reader: NameReader::new(config),
            names: RamFifo::new(Name::mask(config), QUEUED_NAMES),
            climber: Climber::new(config),
            ..Default::default()
        }
    }
}

impl Logic for Resolver {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, reader, names, climber);
        self.reader.rst.next = self.rst.val();
        self.names.rst.next = self.rst.val();
        self.climber.rst.next = self.rst.val();
        BitReader::link(&mut self.bits, &mut self.reader.bits);
        Producer::<Name>::join(&mut self.reader.names, &mut self.names.push);
        Producer::<Name>::join(&mut self.names.pop, &mut self.climber.names);
        Producer::<Code>::link(&mut self.codes, &mut self.climber.codes);
        self.cleared.next = self.climber.cleared.val();
    }
}
