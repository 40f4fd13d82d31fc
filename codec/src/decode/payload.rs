//! Decodes the codes that follow a stream's header.

use super::bit_reader::{BitReader, Carry};
use super::grammar::{self, Grammar, Spill};
use super::resolver::Resolver;
use super::standard::Standard;
use super::strings::Strings;
use super::window::Window;
use crate::Status;
use crate::dialect::Dialect;
use crate::error::Error;
use crate::options::Format;
use crate::recycler::Recycler;

enum AnyGrammar {
    LsbFirst(Standard),
    MsbFirst(Standard),
    Rrlzw(Resolver),
    Recycle(Recycler),
}

impl AnyGrammar {
    fn new(dialect: Dialect) -> AnyGrammar {
        match dialect.format {
            Format::Rrlzw => AnyGrammar::Rrlzw(Resolver::new(256, dialect.table_size())),
            Format::Recycle => AnyGrammar::Recycle(Recycler::new(dialect.table_size())),
            _ if dialect.msb_first => AnyGrammar::MsbFirst(Standard::new(dialect)),
            _ => AnyGrammar::LsbFirst(Standard::new(dialect)),
        }
    }
}

/// Decodes a payload that is all in memory, and gives the bits that are left of it.
pub fn decode_whole(
    dialect: Dialect,
    header_size: usize,
    input: &[u8],
    window: &mut Window,
) -> Result<Carry, Error> {
    #[inline(never)]
    fn run<const MSB_FIRST: bool>(
        mut grammar: impl Grammar<MSB_FIRST>,
        carry: Carry,
        input: &[u8],
        window: &mut Window,
    ) -> Result<Carry, Error> {
        let mut bits = BitReader::new(input, carry, true);
        grammar::run_in_window(&mut grammar, &mut bits, window)?;
        Ok(bits.close(true).0)
    }
    let carry = Carry::after_bytes(header_size);
    match AnyGrammar::new(dialect) {
        AnyGrammar::LsbFirst(grammar) => run::<false>(grammar, carry, input, window),
        AnyGrammar::MsbFirst(grammar) => run::<true>(grammar, carry, input, window),
        AnyGrammar::Rrlzw(grammar) => run(grammar, carry, input, window),
        AnyGrammar::Recycle(grammar) => run(grammar, carry, input, window),
    }
}

/// Like `Progress`, but an error comes with the bytes that precede it.
pub struct Outcome {
    pub consumed: usize,
    pub produced: usize,
    pub status: Result<Status, Error>,
}

pub struct Payload {
    grammar: AnyGrammar,
    strings: Strings,
    spill: Spill,
    pub carry: Carry,
}

impl Payload {
    pub fn new(dialect: Dialect, header_size: usize) -> Payload {
        let grammar = AnyGrammar::new(dialect);
        let strings = Strings::with_literals(dialect.clear_code());
        Payload {
            grammar,
            strings,
            spill: Spill::default(),
            carry: Carry::after_bytes(header_size),
        }
    }

    pub fn has_read_end_code(&self) -> bool {
        matches!(&self.grammar, AnyGrammar::LsbFirst(it) | AnyGrammar::MsbFirst(it) if it.has_read_end_code)
    }

    pub fn decode(&mut self, input: &[u8], is_last: bool, output: &mut [u8]) -> Outcome {
        let state = (&mut self.strings, &mut self.spill);
        let carry = &mut self.carry;
        match &mut self.grammar {
            AnyGrammar::LsbFirst(grammar) => {
                decode::<false>(grammar, state, carry, (input, is_last), output)
            }
            AnyGrammar::MsbFirst(grammar) => {
                decode::<true>(grammar, state, carry, (input, is_last), output)
            }
            AnyGrammar::Rrlzw(grammar) => decode(grammar, state, carry, (input, is_last), output),
            AnyGrammar::Recycle(grammar) => decode(grammar, state, carry, (input, is_last), output),
        }
    }
}

#[inline(never)]
fn decode<const MSB_FIRST: bool>(
    grammar: &mut impl Grammar<MSB_FIRST>,
    state: (&mut Strings, &mut Spill),
    carry: &mut Carry,
    (input, is_last): (&[u8], bool),
    output: &mut [u8],
) -> Outcome {
    let mut bits = BitReader::new(input, *carry, is_last);
    let (produced, status) = grammar::run(grammar, &mut bits, state, output);
    let consumed;
    (*carry, consumed) = bits.close(status == Ok(Status::NeedsInput));
    Outcome { consumed, produced, status }
}
