//! The decoder: unpacker → parser → checker → walker → ring.

pub mod checker;
pub mod parser;
pub mod renumberer;
pub mod resolver;
pub mod ring;
pub mod unpacker;
pub mod walker;

use super::interface::{Beat, Events, NarrowBeat};
use crate::coverage::Coverage;
use crate::model::kit::fifo::Fifo;
use crate::model::kit::held::Held;
use checker::{Checker, Reading, Token};
use lzwcore_hw::{Config, Format};
use parser::Parser;
use renumberer::Renumberer;
use resolver::Resolver;
use ring::Ring;
use unpacker::{Demand, Unpacker};
use walker::{Chunk, Walker};

/// K is the bytes a cycle.
pub struct Decoder<const K: usize> {
    unpacker: Unpacker,
    parser: Parser,
    /// It stands in the parser's place.
    resolver: Option<Box<Resolver>>,
    checker: Checker,
    tokens: Fifo<Token>,
    renumberer: Option<Box<Renumberer>>,
    walker: Walker<K>,
    chunks: Fifo<Chunk>,
    ring: Ring<K>,
}

impl<const K: usize> Decoder<K> {
    pub fn new(config: &Config) -> Self {
        Decoder {
            unpacker: Unpacker::default(),
            parser: Parser::new(config),
            resolver: (config.format == Format::Rrlzw).then(|| Box::new(Resolver::new(config))),
            checker: Checker::default(),
            tokens: Fifo::default(),
            renumberer: config.recycles().then(|| Box::new(Renumberer::new(config))),
            walker: Walker::new(config),
            chunks: Fifo::default(),
            ring: Ring::new(config),
        }
    }

    pub fn coverage(&self) -> Coverage {
        match &self.renumberer {
            Some(renumberer) => Coverage {
                replaced_entries: renumberer.hand.replaced_entries,
                ..Coverage::default()
            },
            None => Coverage { frozen_codes: self.parser.codes_when_full, ..Coverage::default() },
        }
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.unpacker.ready()
    }

    #[inline(always)]
    pub fn step(&mut self, coded: Held<NarrowBeat>, plain_ready: bool) -> (Held<Beat>, Events) {
        let tokens_ready = self.tokens.ready();
        let chunks_ready = self.chunks.ready();
        let plain = self.ring.beat();
        let ring_ready = self.ring.step(self.chunks.head(), plain_ready);
        self.chunks.step(self.walker.chunk(), ring_ready);
        let token =
            self.renumberer.as_ref().map_or(self.tokens.head(), |renumberer| renumberer.token());
        let (mut is_taken, mut events) = self.walker.step(token, chunks_ready);
        if let Some(renumberer) = &mut self.renumberer {
            is_taken = renumberer.step(self.tokens.head(), is_taken);
        }
        self.tokens.step(self.checker.token(), is_taken);

        // Nearly every cycle is of one of the first two kinds.
        let parses = self.resolver.is_none();
        if parses && !tokens_ready && !self.parser.is_draining() {
            self.unpacker.step(coded, Demand::Nothing);
        } else if let Some(reading) = (parses & !self.checker.abort())
            .then(|| self.parser.step_in_stride(&self.unpacker))
            .flatten()
        {
            self.checker.step(reading.code);
            self.unpacker.step(coded, reading.demand);
        } else {
            events.clears = self.read(coded, tokens_ready).into();
        }
        (plain, events)
    }

    /// Any cycle of the blocks before the tokens. Returns whether the dictionary is cleared.
    #[inline(never)]
    fn read(&mut self, coded: Held<NarrowBeat>, tokens_ready: bool) -> bool {
        let Reading { demand, code, cleared } = match &mut self.resolver {
            None => self.parser.step(&self.unpacker, tokens_ready, self.checker.abort()),
            Some(resolver) => resolver.step(&self.unpacker, tokens_ready),
        };
        if tokens_ready {
            self.checker.step(code);
        }
        self.unpacker.step(coded, demand);
        cleared
    }
}
