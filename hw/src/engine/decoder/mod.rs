//! The decoder's pipeline.

pub mod byte_lanes;
pub mod checker;
pub mod dictionary_reader;
pub mod dictionary_writer;
pub mod entry_allocator;
pub mod parser;
pub mod reorder_buffer;
pub mod rrlzw_parser;
pub mod unpacker;

use super::interface::{Beat, Events};
use crate::config::{Config, Format};
use crate::kit::*;
use checker::{Checker, Code, Token};
use dictionary_reader::{Chunk, DictionaryReader};
use entry_allocator::EntryAllocator;
use parser::Parser;
use reorder_buffer::ReorderBuffer;
use rrlzw_parser::RrlzwParser;
use unpacker::{BitSource, Unpacker};

block! {
    /// An engine that decompresses. Its pipeline is the unpacker, the parser, the checker, the
    /// dictionary reader and the reorder buffer, with short FIFOs between the last three.
    pub struct Decoder(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub source: Consumer<Beat> = Consumer::new(Beat::input(config)),
        pub sink: Producer<Beat> = Producer::new(Beat::output(config)),
        pub events: Bus<Out, Events> = bundle(Events::mask(config)),
        unpacker: Unpacker = Unpacker::new(config),
        parser: Vec<Parser> = optional(!resolves, || Parser::new(config)),
        rrlzw_parser: Vec<RrlzwParser> = optional(resolves, || RrlzwParser::new(config)),
        checker: Checker = Checker::new(config),
        tokens: Fifo<Token> = Fifo::new(Token::mask(config), 2),
        entry_allocator: Vec<EntryAllocator> =
            optional(config.recycles(), || EntryAllocator::new(config)),
        dictionary_reader: DictionaryReader = DictionaryReader::new(config),
        chunks: Fifo<Chunk> = Fifo::new(Chunk::mask(config), 2),
        reorder_buffer: ReorderBuffer = ReorderBuffer::new(config),
    } where {
        let resolves = config.format == Format::Rrlzw;
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, unpacker, checker, tokens, dictionary_reader, chunks, reorder_buffer);
        self.unpacker.rst.next = self.rst.val();
        self.checker.rst.next = self.rst.val();
        self.tokens.rst.next = self.rst.val();
        self.dictionary_reader.rst.next = self.rst.val();
        self.chunks.rst.next = self.rst.val();
        self.reorder_buffer.rst.next = self.rst.val();

        // The dictionary reader never sees a CLEAR, so that event comes from the front.
        self.events.next = self.dictionary_reader.events.val();

        Consumer::<Beat>::link(&mut self.source, &mut self.unpacker.beats);
        for i in 0..self.parser.len() {
            self.parser[i].clock.next = self.clock.val();
            self.parser[i].rst.next = self.rst.val();
            self.parser[i].abort.next = self.checker.abort.val();
            BitSource::join(&mut self.unpacker.bits, &mut self.parser[i].bits);
            Producer::<Code>::join(&mut self.parser[i].codes, &mut self.checker.codes);
            self.events.next.clears = self.parser[i].cleared.val().into();
        }
        for i in 0..self.rrlzw_parser.len() {
            self.rrlzw_parser[i].clock.next = self.clock.val();
            self.rrlzw_parser[i].rst.next = self.rst.val();
            BitSource::join(&mut self.unpacker.bits, &mut self.rrlzw_parser[i].bits);
            Producer::<Code>::join(&mut self.rrlzw_parser[i].codes, &mut self.checker.codes);
            self.events.next.clears = self.rrlzw_parser[i].cleared.val().into();
        }
        Producer::<Token>::join(&mut self.checker.tokens, &mut self.tokens.push);
        Producer::<Token>::join(&mut self.tokens.pop, &mut self.dictionary_reader.tokens);
        for i in 0..self.entry_allocator.len() {
            self.entry_allocator[i].clock.next = self.clock.val();
            self.entry_allocator[i].rst.next = self.rst.val();
            Producer::<Token>::join(&mut self.tokens.pop, &mut self.entry_allocator[i].tokens);
            Producer::<Token>::join(
                &mut self.entry_allocator[i].allocated,
                &mut self.dictionary_reader.tokens,
            );
        }
        Producer::<Chunk>::join(&mut self.dictionary_reader.chunks, &mut self.chunks.push);
        Producer::<Chunk>::join(&mut self.chunks.pop, &mut self.reorder_buffer.chunks);
        Producer::<Beat>::link(&mut self.sink, &mut self.reorder_buffer.beats);
    }
}
