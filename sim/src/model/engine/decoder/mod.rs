//! The decoder: unpacker → parser → checker → walker → ring.

pub mod checker;
pub mod parser;
pub mod renumberer;
pub mod resolver;
pub mod ring;
pub mod unpacker;
pub mod walker;

use super::interface::{Beat, Events, JobBeat};
use crate::model::kit::fifo::Fifo;
use checker::{Checker, Token};
use lzwcore_hw::{Config, Format};
use parser::Parser;
use renumberer::Renumberer;
use resolver::Resolver;
use ring::Ring;
use unpacker::Unpacker;
use walker::{Chunk, Walker};

enum Reader {
    Parser(Parser),
    Resolver(Resolver),
}

pub struct Decoder {
    unpacker: Unpacker,
    reader: Reader,
    checker: Checker,
    tokens: Fifo<Token>,
    renumberer: Option<Box<Renumberer>>,
    walker: Walker,
    chunks: Fifo<Chunk>,
    ring: Ring,
}

impl Decoder {
    pub fn new(config: &Config) -> Decoder {
        Decoder {
            unpacker: Unpacker::default(),
            reader: match config.format {
                Format::Rrlzw => Reader::Resolver(Resolver::new(config)),
                _ => Reader::Parser(Parser::new(config)),
            },
            checker: Checker::default(),
            tokens: Fifo::new(2),
            renumberer: config.recycles().then(|| Box::new(Renumberer::new(config))),
            walker: Walker::new(config),
            chunks: Fifo::new(2),
            ring: Ring::new(config),
        }
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.unpacker.ready()
    }

    pub fn step(&mut self, coded: Option<JobBeat>, plain_ready: bool) -> (Option<Beat>, Events) {
        let (tokens_ready, chunks_ready) = (self.tokens.ready(), self.chunks.ready());
        let plain = self.ring.beat();
        let ring_ready = self.ring.step(self.chunks.head(), plain_ready);
        self.chunks.step(self.walker.chunk(), ring_ready);
        let token =
            self.renumberer.as_ref().map_or(self.tokens.head(), |renumberer| renumberer.token());
        let (mut is_taken, events) = self.walker.step(token, chunks_ready);
        if let Some(renumberer) = &mut self.renumberer {
            is_taken = renumberer.step(self.tokens.head(), is_taken);
        }
        self.tokens.step(self.checker.token(), is_taken);
        let reading = match &mut self.reader {
            Reader::Parser(parser) => {
                parser.step(&self.unpacker, tokens_ready, self.checker.abort())
            }
            Reader::Resolver(resolver) => resolver.step(&self.unpacker, tokens_ready),
        };
        self.checker.step(reading.code, tokens_ready);
        self.unpacker.step(coded, reading.demand);
        (plain, Events { clears: reading.cleared.into(), ..events })
    }
}
