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
        /// With `begins`: the code names the entry that the last code started, or the one before that.
        names_newest: bool,
        names_earlier: bool,
    }
}

block! {
    /// The dictionary: turns each code into its string, last chunk first, at a chunk a cycle.
    ///
    /// A string is cut into chunks from its start. A chunk has K bytes. An entry holds its last
    /// chunk and links to the entry that ends where that chunk begins.
    ///
    /// No code waits. One that names either of the last two entries takes its first chunk from registers.
    /// Every link is in the RAM by then, so the read loop has one multiplexer.
    pub struct DictionaryReader(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub tokens: Consumer<Token> = Consumer::new(Token::mask(config)),
        /// `chunks.ready` enables the whole block.
        pub chunks: Producer<Chunk> = Producer::new(Chunk::mask(config)),
        pub events: Bus<Out, Events> =
            bundle(Events { clears: Word(0), waiting: false, ..Events::mask(config) }),
        ram: Ram<Entry> = Ram::new(config.max_bits, entry),
        dictionary_writer: DictionaryWriter = DictionaryWriter::new(config),
        lookup: Reg<Lookup> = bundle_reg(Lookup {
            code,
            new_entry: code,
            is_literal: true,
            begins: true,
            ends: true,
            names_newest: true,
            names_earlier: true,
        }),
        lookup_valid: DFF<Bit>,
        chunk: Reg<Chunk> = bundle_reg(Chunk::mask(config)),
        chunk_valid: DFF<Bit>,
        enable: Signal<Local, Bit>,
        /// The entry comes from the dictionary writer's registers.
        is_forwarded: Signal<Local, Bit>,
        forwarded: Bus<Local, Entry> = bundle(entry),
        /// The entry of the code in `lookup`, unless that is a literal.
        found: Bus<Local, Entry> = bundle(entry),
        has_entry: Signal<Local, Bit>,
        follows_forwarded: Signal<Local, Bit>,
        follows_stored: Signal<Local, Bit>,
        follows_link: Signal<Local, Bit>,
        /// The token's code is the entry of the string that began before this cycle.
        names_current: Signal<Local, Bit>,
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
        dff_setup!(self, clock, lookup, lookup_valid, chunk, chunk_valid);
        clock!(self, clock, ram, dictionary_writer);
        self.enable.next = self.chunks.ready.val();
        self.chunks.valid.next = self.chunk_valid.q.val();
        self.chunks.item.next = self.chunk.q.val();

        self.is_forwarded.next = self.lookup.q.val().begins
            & (self.lookup.q.val().names_newest | self.lookup.q.val().names_earlier);
        self.forwarded.next = self.dictionary_writer.earlier.val();
        if self.lookup.q.val().names_newest {
            self.forwarded.next = self.dictionary_writer.newest.val();
        }
        self.found.next = self.ram.read_data.val();
        if self.is_forwarded.val() {
            self.found.next = self.forwarded.val();
        }
        self.bytes.next = self.found.val().tail;
        if self.lookup.q.val().is_literal {
            self.bytes.next = self.lookup.q.val().code.get_bits::<8>(0);
        }

        // The read loop: a link, or else the next token. The RAM's output comes late, so it is chosen last.
        self.has_entry.next = self.lookup_valid.q.val() & !self.lookup.q.val().is_literal;
        self.follows_forwarded.next = (self.has_entry.val() & self.is_forwarded.val())
            & (self.always_links.val() | self.forwarded.val().linked);
        self.follows_stored.next = (self.has_entry.val() & !self.is_forwarded.val())
            & (self.always_links.val() | self.ram.read_data.val().linked);
        self.follows_link.next = self.follows_forwarded.val() | self.follows_stored.val();
        self.tokens.ready.next = self.enable.val() & !self.follows_link.val();
        self.address.next = self.tokens.item.val().code;
        if self.follows_stored.val() {
            self.address.next = self.ram.read_data.val().link;
        } else if self.follows_forwarded.val() {
            self.address.next = self.forwarded.val().link;
        }
        self.ram.read.next = self.enable.val();
        self.ram.read_address.next = self.address.val();

        // The chunk that was read last has the first byte of the last string. A stall only repeats the write.
        self.dictionary_writer.steps.next = self.enable.val() & self.lookup_valid.q.val();
        self.dictionary_writer.begins.next = self.lookup.q.val().begins;
        self.dictionary_writer.head.next.code = self.lookup.q.val().code;
        self.dictionary_writer.head.next.is_literal = self.lookup.q.val().is_literal;
        self.dictionary_writer.head.next.new_entry = self.lookup.q.val().new_entry;
        self.dictionary_writer.head.next.tail = self.bytes.val();
        self.dictionary_writer.head.next.link = self.found.val().link;
        self.dictionary_writer.head.next.linked = self.follows_link.val();
        self.dictionary_writer.last_index.next = self.chunk.q.val().last_index;
        self.dictionary_writer.first_byte.next = self.chunk.q.val().bytes;
        self.ram.write.next = self.lookup_valid.q.val();
        self.ram.write_address.next = self.dictionary_writer.address.val();
        self.ram.write_data.next = self.dictionary_writer.entry.val();

        self.events.next.codes = ((self.enable.val() & self.chunk_valid.q.val())
            & (self.chunk.q.val().completes & !self.chunk.q.val().ends))
            .into();
        self.events.next.starved = !self.follows_link.val() & !self.tokens.valid.val();
        self.events.next.blocked = !self.enable.val();

        // The last two entries are found by their codes, since a full table makes none.
        self.names_current.next =
            self.tokens.item.val().code == self.dictionary_writer.newest_address.val();
        if self.enable.val() {
            if self.lookup_valid.q.val() & self.lookup.q.val().begins {
                self.lookup.d.next.names_newest =
                    self.tokens.item.val().code == self.lookup.q.val().new_entry;
                self.lookup.d.next.names_earlier = self.names_current.val();
            } else {
                self.lookup.d.next.names_newest = self.names_current.val();
                self.lookup.d.next.names_earlier =
                    self.tokens.item.val().code == self.dictionary_writer.earlier_address.val();
            }
            self.lookup_valid.d.next = self.follows_link.val() | self.tokens.valid.val();
            self.lookup.d.next.code = self.address.val();
            self.lookup.d.next.new_entry = self.tokens.item.val().new_entry;
            self.lookup.d.next.begins = !self.follows_link.val();
            self.lookup.d.next.ends = self.tokens.item.val().ends & !self.follows_link.val();
            self.lookup.d.next.is_literal = self.tokens.item.val().is_literal;
            if self.follows_link.val() {
                self.lookup.d.next.is_literal = self.found.val().links_literal;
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
                self.chunk.d.next.last_index = self.found.val().last_index;
            }
        }
        if self.rst.val() {
            self.lookup_valid.d.next = false;
            self.chunk_valid.d.next = false;
        }
    }
}
