//! Looks up the string of each code.

use super::checker::Token;
use super::dictionary_writer::{DictionaryWriter, Entry};
use crate::config::Config;
use crate::engine::interface::Events;
use crate::kit::*;

record! {
    /// Up to K bytes of a string.
    Chunk {
        /// With `ends`, the low bits are the fault.
        bytes: Word,
        /// The whole string's length less one.
        last_index: Word,
        /// This is the string's tail chunk, which is read first.
        begins: bool,
        /// This is the chunk with the string's first byte, which is read last.
        completes: bool,
        /// The packet ends, and there are no bytes.
        ends: bool,
    }
}

impl Chunk {
    pub fn mask(config: &Config) -> Chunk {
        let Entry { tail, last_index, .. } = Entry::mask(config);
        Chunk { bytes: tail, last_index, begins: true, completes: true, ends: true }
    }
}

record! {
    /// A read under way.
    Lookup {
        code: Word,
        new_entry: Word,
        is_literal: bool,
        begins: bool,
        ends: bool,
    }
}

block! {
    /// The dictionary: turns each code into its string, last chunk first, at a chunk a cycle.
    ///
    /// A string is cut into chunks from its start. A chunk has K bytes. An entry holds its last
    /// chunk and links to the entry that ends where that chunk begins. A token that names an entry
    /// still on its way to the RAM waits for the two stages to empty, which keeps forwarding off
    /// the read loop.
    pub struct DictionaryReader(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub tokens: Consumer<Token> = Consumer::new(Token::mask(config)),
        /// `chunks.ready` enables the whole block.
        pub chunks: Producer<Chunk> = Producer::new(Chunk::mask(config)),
        pub events: Bus<Out, Events> = bundle(Events { clears: Word(0), ..Events::mask(config) }),
        ram: Ram<Entry> = Ram::new(config.max_bits, entry),
        dictionary_writer: DictionaryWriter = DictionaryWriter::new(config),
        lookup: Reg<Lookup> = bundle_reg(Lookup {
            code,
            new_entry: code,
            is_literal: true,
            begins: true,
            ends: true,
        }),
        lookup_valid: DFF<Bit>,
        chunk: Reg<Chunk> = bundle_reg(Chunk::mask(config)),
        chunk_valid: DFF<Bit>,
        /// The open entry has been written early, for a token that names it.
        patched: DFF<Bit>,
        enable: Signal<Local, Bit>,
        follows_link: Signal<Local, Bit>,
        is_idle: Signal<Local, Bit>,
        patches: Signal<Local, Bit>,
        waits: Signal<Local, Bit>,
        completes: Signal<Local, Bit>,
        address: Bus<Local> = bundle(code),
        bytes: Bus<Local> = bundle(entry.tail),
        always_links: Param<Bit> = flag(!entry.linked),
    } where {
        let code = ones(config.max_bits);
        let entry = Entry::mask(config);
    }
}

impl Logic for DictionaryReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, lookup, lookup_valid, chunk, chunk_valid, patched);
        clock!(self, clock, ram, dictionary_writer);
        self.enable.next = self.chunks.ready.val();
        self.chunks.valid.next = self.chunk_valid.q.val();
        self.chunks.item.next = self.chunk.q.val();

        // A token that names the open entry gets it written first, with that string's own first byte.
        self.is_idle.next = !self.lookup_valid.q.val() & !self.chunk_valid.q.val();
        self.patches.next = (self.tokens.valid.val() & self.tokens.item.val().is_own)
            & (self.is_idle.val() & !self.patched.q.val());
        self.waits.next = self.tokens.valid.val()
            & ((self.tokens.item.val().is_recent & !self.is_idle.val()) | self.patches.val());

        // The read loop: a link, or else the next token.
        self.follows_link.next = (self.lookup_valid.q.val() & !self.lookup.q.val().is_literal)
            & (self.always_links.val() | self.ram.read_data.val().linked);
        self.tokens.ready.next = self.enable.val() & !self.follows_link.val() & !self.waits.val();
        self.address.next = self.tokens.item.val().code;
        if self.follows_link.val() {
            self.address.next = self.ram.read_data.val().link;
        }
        self.ram.read.next = self.enable.val();
        self.ram.read_address.next = self.address.val();
        self.bytes.next = self.ram.read_data.val().tail;
        if self.lookup.q.val().is_literal {
            self.bytes.next = self.lookup.q.val().code.get_bits::<8>(0);
        }

        // The chunk that is read last has the string's first byte, which completes the open entry.
        self.completes.next =
            self.enable.val() & self.chunk_valid.q.val() & self.chunk.q.val().completes;
        self.dictionary_writer.begins.next =
            self.enable.val() & self.lookup_valid.q.val() & self.lookup.q.val().begins;
        self.dictionary_writer.head.next.code = self.lookup.q.val().code;
        self.dictionary_writer.head.next.is_literal = self.lookup.q.val().is_literal;
        self.dictionary_writer.head.next.new_entry = self.lookup.q.val().new_entry;
        self.dictionary_writer.head.next.tail = self.bytes.val();
        self.dictionary_writer.head.next.link = self.ram.read_data.val().link;
        self.dictionary_writer.head.next.linked = self.follows_link.val();
        self.dictionary_writer.completes.next = self.completes.val();
        self.dictionary_writer.last_index.next = self.chunk.q.val().last_index;
        self.dictionary_writer.first_byte.next = self.chunk.q.val().bytes;
        self.ram.write.next = self.completes.val() | (self.enable.val() & self.patches.val());
        self.ram.write_address.next = self.dictionary_writer.address.val();
        self.ram.write_data.next = self.dictionary_writer.entry.val();

        self.events.next.codes = (self.completes.val() & !self.chunk.q.val().ends).into();
        self.events.next.starved = !self.follows_link.val() & !self.tokens.valid.val();
        self.events.next.blocked = !self.enable.val();
        self.events.next.waiting = self.enable.val() & !self.follows_link.val() & self.waits.val();

        if self.enable.val() {
            self.patched.d.next = self.patches.val();
            self.lookup_valid.d.next =
                self.follows_link.val() | (self.tokens.valid.val() & !self.waits.val());
            self.lookup.d.next.code = self.address.val();
            self.lookup.d.next.new_entry = self.tokens.item.val().new_entry;
            self.lookup.d.next.begins = !self.follows_link.val();
            self.lookup.d.next.ends = self.tokens.item.val().ends & !self.follows_link.val();
            self.lookup.d.next.is_literal = self.tokens.item.val().is_literal;
            if self.follows_link.val() {
                self.lookup.d.next.is_literal = self.ram.read_data.val().links_literal;
            }
            self.chunk_valid.d.next = self.lookup_valid.q.val();
        }
        if self.enable.val() & self.lookup_valid.q.val() {
            self.chunk.d.next.bytes = self.bytes.val();
            self.chunk.d.next.begins = self.lookup.q.val().begins;
            self.chunk.d.next.completes = !self.follows_link.val();
            self.chunk.d.next.ends = self.lookup.q.val().ends;
            if self.lookup.q.val().begins & self.lookup.q.val().is_literal {
                self.chunk.d.next.last_index = 0.into();
            } else if self.lookup.q.val().begins {
                self.chunk.d.next.last_index = self.ram.read_data.val().last_index;
            }
        }
        if self.rst.val() {
            self.lookup_valid.d.next = false;
            self.chunk_valid.d.next = false;
            self.patched.d.next = false;
        }
    }
}
