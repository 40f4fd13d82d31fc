//! The decoder: unpacker → parser → checker → walker → ring.

pub mod checker;
pub mod parser;
pub mod resolver;
pub mod ring;
pub mod unpacker;
pub mod walker;

use super::interface::{Beat, Events, JobBeat};
use crate::model::kit::fifo::Fifo;
use checker::{Checker, Token};
use lzwcore_hw::{Config, Format};
use parser::Parser;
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
        let (walker_ready, events) = self.walker.step(self.tokens.head(), chunks_ready);
        self.tokens.step(self.checker.token(), walker_ready);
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
