//! The decoder: unpacker → parser → checker → dictionary reader → reorder buffer.

pub mod checker;
pub mod dictionary_reader;
pub mod entry_allocator;
pub mod parser;
pub mod reorder_buffer;
pub mod rrlzw_parser;
pub mod unpacker;

use super::interface::{Beat, Events, NarrowBeat};
use crate::coverage::Coverage;
use crate::model::kit::fifo::Fifo;
use crate::model::kit::valid::Valid;
use crate::model::stages::Stages;
use checker::{Checker, Reading, Token};
use dictionary_reader::{Chunk, DictionaryReader};
use entry_allocator::EntryAllocator;
use lzwcore_hw::{Config, Format};
use parser::Parser;
use reorder_buffer::ReorderBuffer;
use rrlzw_parser::RrlzwParser;
use unpacker::{Demand, Unpacker};

/// K is the bytes a cycle.
pub struct Decoder<const K: usize> {
    unpacker: Unpacker,
    parser: Parser,
    /// The RRLZW parser stands in place of the other.
    rrlzw_parser: Option<Box<RrlzwParser>>,
    checker: Checker,
    tokens: Fifo<Token>,
    entry_allocator: Option<Box<EntryAllocator>>,
    dictionary_reader: DictionaryReader<K>,
    chunks: Fifo<Chunk>,
    reorder_buffer: ReorderBuffer<K>,
}

impl<const K: usize> Decoder<K> {
    pub fn new(config: &Config) -> Self {
        Decoder {
            unpacker: Unpacker::default(),
            parser: Parser::new(config),
            rrlzw_parser: (config.format == Format::Rrlzw)
                .then(|| Box::new(RrlzwParser::new(config))),
            checker: Checker::default(),
            tokens: Fifo::default(),
            entry_allocator: config.recycles().then(|| Box::new(EntryAllocator::new(config))),
            dictionary_reader: DictionaryReader::new(config),
            chunks: Fifo::default(),
            reorder_buffer: ReorderBuffer::new(config),
        }
    }

    pub fn coverage(&self) -> Coverage {
        match &self.entry_allocator {
            Some(entry_allocator) => Coverage {
                replaced_entries: entry_allocator.hand.replaced_entries,
                ..Coverage::default()
            },
            None => Coverage { frozen_codes: self.parser.codes_when_full, ..Coverage::default() },
        }
    }

    pub fn stages(&self) -> Stages {
        let token = self.checker.token().get().filter(|token| !token.ends && self.tokens.ready());
        Stages {
            code: token.map(|token| (token.code.into(), None)),
            ..self.dictionary_reader.stages()
        }
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.unpacker.ready()
    }

    #[inline(always)]
    pub fn step(&mut self, coded: Valid<NarrowBeat>, plain_ready: bool) -> (Valid<Beat>, Events) {
        let tokens_ready = self.tokens.ready();
        let chunks_ready = self.chunks.ready();
        let plain = self.reorder_buffer.beat();
        let reorder_buffer_ready = self.reorder_buffer.step(self.chunks.head(), plain_ready);
        self.chunks.step(self.dictionary_reader.chunk(), reorder_buffer_ready);
        let token = self
            .entry_allocator
            .as_ref()
            .map_or(self.tokens.head(), |entry_allocator| entry_allocator.token());
        let (mut is_taken, mut events) = self.dictionary_reader.step(token, chunks_ready);
        if let Some(entry_allocator) = &mut self.entry_allocator {
            is_taken = entry_allocator.step(self.tokens.head(), is_taken);
        }
        self.tokens.step(self.checker.token(), is_taken);

        // Nearly every cycle takes one of the first two branches.
        let parses = self.rrlzw_parser.is_none();
        if parses && !tokens_ready && !self.parser.is_draining() {
            self.unpacker.step(coded, Demand::Nothing);
        } else if let Some(reading) = (parses & !self.checker.abort())
            .then(|| self.parser.step_plain_code(&self.unpacker))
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
    fn read(&mut self, coded: Valid<NarrowBeat>, tokens_ready: bool) -> bool {
        let Reading { demand, code, cleared } = match &mut self.rrlzw_parser {
            None => self.parser.step(&self.unpacker, tokens_ready, self.checker.abort()),
            Some(rrlzw_parser) => rrlzw_parser.step(&self.unpacker, tokens_ready),
        };
        if tokens_ready {
            self.checker.step(code);
        }
        self.unpacker.step(coded, demand);
        cleared
    }
}
