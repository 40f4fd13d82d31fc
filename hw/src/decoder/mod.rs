//! The decoder: unpacker → parser → checker → walker → ring.

pub mod checker;
pub mod parser;
pub mod resolver;
pub mod ring;
pub mod unpacker;
pub mod walker;

use crate::kit::*;
use crate::shell::{Beat, Events};
use crate::{Config, Format};
use checker::{Checker, Code, Token};
use parser::Parser;
use resolver::Resolver;
use ring::Ring;
use unpacker::{BitSource, Unpacker};
use walker::{Chunk, Walker};

pub(crate) fn memory_bits(config: &Config) -> usize {
    let entry = 2 * config.max_bits + 8 * config.bytes_per_cycle + 1;
    let labels = if config.format == Format::Rrlzw { 3 * config.max_bits } else { 0 };
    (entry + labels + 8) << config.max_bits
}

#[derive(LogicBlock)]
pub struct Decoder {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub coded: Consumer<Beat>,
    pub plain: Producer<Beat>,
    pub events: Bus<Out, Events>,
    unpacker: Unpacker,
    parser: Vec<Parser>,
    resolver: Vec<Resolver>,
    checker: Checker,
    tokens: Fifo<Token>,
    walker: Walker,
    chunks: Fifo<Chunk>,
    ring: Ring,
    cleared: Signal<Local, Bit>,
}

impl Decoder {
    pub fn new(config: &Config) -> Self {
        let resolves = config.format == Format::Rrlzw;
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            coded: Consumer::new(Beat::input(config)),
            plain: Producer::new(Beat::output(config)),
            events: bundle(Events::MASK),
            unpacker: Unpacker::new(config),
            parser: optional(!resolves, || Parser::new(config)),
            resolver: optional(resolves, || Resolver::new(config)),
            checker: Checker::new(config),
            tokens: Fifo::new(Token::mask(config), 2),
            walker: Walker::new(config),
            chunks: Fifo::new(Chunk::mask(config), 2),
            ring: Ring::new(config),
            cleared: Signal::default(),
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, unpacker, checker, tokens, walker, chunks, ring);
        self.unpacker.rst.next = self.rst.val();
        self.checker.rst.next = self.rst.val();
        self.tokens.rst.next = self.rst.val();
        self.walker.rst.next = self.rst.val();
        self.chunks.rst.next = self.rst.val();
        self.ring.rst.next = self.rst.val();

        Consumer::<Beat>::link(&mut self.coded, &mut self.unpacker.beats);
        for i in 0..self.parser.len() {
            self.parser[i].clock.next = self.clock.val();
            self.parser[i].rst.next = self.rst.val();
            self.parser[i].abort.next = self.checker.abort.val();
            BitSource::join(&mut self.unpacker.bits, &mut self.parser[i].bits);
            Producer::<Code>::join(&mut self.parser[i].codes, &mut self.checker.codes);
            self.cleared.next = self.parser[i].cleared.val();
        }
        for i in 0..self.resolver.len() {
            self.resolver[i].clock.next = self.clock.val();
            self.resolver[i].rst.next = self.rst.val();
            BitSource::join(&mut self.unpacker.bits, &mut self.resolver[i].bits);
            Producer::<Code>::join(&mut self.resolver[i].codes, &mut self.checker.codes);
            self.cleared.next = self.resolver[i].cleared.val();
        }
        Producer::<Token>::join(&mut self.checker.tokens, &mut self.tokens.push);
        Producer::<Token>::join(&mut self.tokens.pop, &mut self.walker.tokens);
        Producer::<Chunk>::join(&mut self.walker.chunks, &mut self.chunks.push);
        Producer::<Chunk>::join(&mut self.chunks.pop, &mut self.ring.chunks);
        Producer::<Beat>::link(&mut self.plain, &mut self.ring.beats);

        self.events.next = self.walker.events.val();
        self.events.next.clear = self.cleared.val();
    }
}
