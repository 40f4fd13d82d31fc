//! The decoder's pipeline.

pub mod checker;
pub mod lanes;
pub mod parser;
pub mod renumberer;
pub mod resolver;
pub mod ring;
pub mod scribe;
pub mod unpacker;
pub mod walker;

use super::interface::{Beat, Events};
use crate::config::{Config, Format};
use crate::kit::*;
use checker::{Checker, Code, Token};
use parser::Parser;
use renumberer::Renumberer;
use resolver::Resolver;
use ring::Ring;
use unpacker::{BitSource, Unpacker};
use walker::{Chunk, Walker};

block! {
    /// An engine that decompresses: unpacker, parser or resolver, checker, queue, walker, queue, ring.
    pub struct Decoder {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub source: Consumer<Beat>,
        pub sink: Producer<Beat>,
        pub events: Bus<Out, Events>,
        unpacker: Unpacker,
        parser: Vec<Parser>,
        resolver: Vec<Resolver>,
        checker: Checker,
        tokens: Fifo<Token>,
        renumberer: Vec<Renumberer>,
        walker: Walker,
        chunks: Fifo<Chunk>,
        ring: Ring,
    }
}

impl Decoder {
    pub fn new(config: &Config) -> Self {
        let resolves = config.format == Format::Rrlzw;
        Self {
            source: Consumer::new(Beat::input(config)),
            sink: Producer::new(Beat::output(config)),
            events: bundle(Events::mask(config)),
            unpacker: Unpacker::new(config),
            parser: optional(!resolves, || Parser::new(config)),
            resolver: optional(resolves, || Resolver::new(config)),
            checker: Checker::new(config),
            tokens: Fifo::new(Token::mask(config), 2),
            renumberer: optional(config.recycles(), || Renumberer::new(config)),
            walker: Walker::new(config),
            chunks: Fifo::new(Chunk::mask(config), 2),
            ring: Ring::new(config),
            ..Default::default()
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

        // The walker never sees a CLEAR, so that event comes from the front.
        self.events.next = self.walker.events.val();

        Consumer::<Beat>::link(&mut self.source, &mut self.unpacker.beats);
        for i in 0..self.parser.len() {
            self.parser[i].clock.next = self.clock.val();
            self.parser[i].rst.next = self.rst.val();
            self.parser[i].abort.next = self.checker.abort.val();
            BitSource::join(&mut self.unpacker.bits, &mut self.parser[i].bits);
            Producer::<Code>::join(&mut self.parser[i].codes, &mut self.checker.codes);
            self.events.next.clears = self.parser[i].cleared.val().into();
        }
        for i in 0..self.resolver.len() {
            self.resolver[i].clock.next = self.clock.val();
            self.resolver[i].rst.next = self.rst.val();
            BitSource::join(&mut self.unpacker.bits, &mut self.resolver[i].bits);
            Producer::<Code>::join(&mut self.resolver[i].codes, &mut self.checker.codes);
            self.events.next.clears = self.resolver[i].cleared.val().into();
        }
        Producer::<Token>::join(&mut self.checker.tokens, &mut self.tokens.push);
        Producer::<Token>::join(&mut self.tokens.pop, &mut self.walker.tokens);
        for i in 0..self.renumberer.len() {
            self.renumberer[i].clock.next = self.clock.val();
            self.renumberer[i].rst.next = self.rst.val();
            Producer::<Token>::join(&mut self.tokens.pop, &mut self.renumberer[i].tokens);
            Producer::<Token>::join(&mut self.renumberer[i].renumbered, &mut self.walker.tokens);
        }
        Producer::<Chunk>::join(&mut self.walker.chunks, &mut self.chunks.push);
        Producer::<Chunk>::join(&mut self.chunks.pop, &mut self.ring.chunks);
        Producer::<Beat>::link(&mut self.sink, &mut self.ring.beats);
    }
}
