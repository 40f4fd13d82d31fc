//! The dictionary: turns each code into its string, last chunk first, up to K bytes a cycle.
//!
//! A string is cut into chunks of K bytes from its start. An entry holds its last chunk and links to
//! the entry that ends where that chunk begins. A token that names an entry still on its way to the
//! RAM waits for the two stages to empty, which keeps forwarding off the read loop.

use super::checker::Token;
use crate::Config;
use crate::kit::*;
use crate::shell::Events;

record! {
    Entry {
        /// The string's length less one.
        last_index: Word,
        tail: Word,
        link: Word,
        /// There is a link. At one byte a cycle there always is, and this bit is absent.
        linked: bool,
        /// Only at one byte a cycle can a link be a literal.
        links_literal: bool,
    }
}

record! {
    Chunk {
        /// With `ends`, the low bits are the fault.
        bytes: Word,
        /// The whole string's length less one.
        last_index: Word,
        /// The string's first chunk in time, and so its last in order.
        begins: bool,
        completes: bool,
        /// The packet ends, and there are no bytes.
        ends: bool,
    }
}

impl Chunk {
    pub fn mask(config: &Config) -> Chunk {
        let bytes = ones(8 * config.bytes_per_cycle);
        Chunk {
            bytes,
            last_index: ones(config.max_bits),
            begins: true,
            completes: true,
            ends: true,
        }
    }
}

record! {
    /// A read under way.
    Lookup {
        code: Word,
        slot: Word,
        is_literal: bool,
        begins: bool,
        ends: bool,
    }
}

#[derive(LogicBlock, Default)]
pub struct Walker {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub tokens: Consumer<Token>,
    pub chunks: Producer<Chunk>,
    pub events: Bus<Out, Events>,
    ram: Ram<Entry>,
    lookup: Reg<Lookup>,
    lookup_valid: DFF<Bit>,
    chunk: Reg<Chunk>,
    chunk_valid: DFF<Bit>,
    /// The current string's own entry, and the lookup that fetched it.
    head: Reg<Entry>,
    origin: Reg<Lookup>,
    /// The previous string with room for one more byte: the next string's first.
    draft: Reg<Entry>,
    draft_slot: Reg,
    /// The draft has been written early, for a token that names it.
    patched: DFF<Bit>,
    follows_link: Signal<Local, Bit>,
    is_idle: Signal<Local, Bit>,
    patches: Signal<Local, Bit>,
    waits: Signal<Local, Bit>,
    address: Bus<Local>,
    bytes: Bus<Local>,
    tail: Bus<Local>,
    lane: Bus<Local>,
    lane_mask: Param,
    _lane_count: usize,
}

impl Walker {
    pub fn new(config: &Config) -> Self {
        let (code, lanes) = (ones(config.max_bits), config.bytes_per_cycle);
        let tail = ones(8 * lanes);
        let entry = Entry {
            last_index: code,
            tail,
            link: code,
            linked: lanes > 1,
            links_literal: lanes == 1,
        };
        let lookup = Lookup { code, slot: code, is_literal: true, begins: true, ends: true };
        Self {
            tokens: Consumer::new(Token::mask(config)),
            chunks: Producer::new(Chunk::mask(config)),
            events: bundle(Events::MASK),
            ram: Ram::new(config.max_bits, entry),
            lookup: bundle_reg(lookup),
            chunk: bundle_reg(Chunk::mask(config)),
            head: bundle_reg(entry),
            origin: bundle_reg(lookup),
            draft: bundle_reg(entry),
            draft_slot: bundle_reg(code),
            address: bundle(code),
            bytes: bundle(tail),
            tail: bundle(tail),
            lane: bus(8),
            lane_mask: param(lanes - 1),
            _lane_count: lanes,
            ..Default::default()
        }
    }
}

impl Logic for Walker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, lookup, lookup_valid, chunk, chunk_valid);
        dff_setup!(self, clock, head, origin, draft, draft_slot, patched);
        clock!(self, clock, ram);

        self.follows_link.next = self.lookup_valid.q.val()
            & !self.lookup.q.val().is_literal
            & ((self.lane_mask.val() == 0) | self.ram.read_data.val().linked);
        self.is_idle.next = !self.lookup_valid.q.val() & !self.chunk_valid.q.val();
        self.patches.next = self.tokens.valid.val()
            & self.tokens.item.val().is_own
            & self.is_idle.val()
            & !self.patched.q.val();
        self.waits.next = self.tokens.valid.val()
            & ((self.tokens.item.val().is_recent & !self.is_idle.val()) | self.patches.val());
        self.tokens.ready.next =
            self.chunks.ready.val() & !self.follows_link.val() & !self.waits.val();
        self.address.next = self.tokens.item.val().code;
        if self.follows_link.val() {
            self.address.next = self.ram.read_data.val().link;
        }
        self.ram.read.next = self.chunks.ready.val();
        self.ram.read_address.next = self.address.val();
        self.bytes.next = self.ram.read_data.val().tail;
        if self.lookup.q.val().is_literal {
            self.bytes.next = self.lookup.q.val().code.get_bits::<8>(0);
        }

        // After a CLEAR or a packet's end the draft is stale, but so is the slot that it goes to.
        self.tail.next = 0.into();
        for i in 0..self._lane_count {
            self.lane.next = self.draft.q.val().tail >> (8 * i);
            if (self.draft.q.val().last_index & self.lane_mask.val()) == i {
                self.lane.next = self.chunk.q.val().bytes;
            }
            self.tail.next = self.tail.val() | (self.lane.val() << (8 * i));
        }
        self.ram.write.next = self.chunks.ready.val()
            & (self.patches.val() | (self.chunk_valid.q.val() & self.chunk.q.val().completes));
        self.ram.write_address.next = self.draft_slot.q.val();
        self.ram.write_data.next = self.draft.q.val();
        self.ram.write_data.next.tail = self.tail.val();

        self.chunks.valid.next = self.chunk_valid.q.val();
        self.chunks.item.next = self.chunk.q.val();
        self.events.next.code = self.chunks.ready.val()
            & self.chunk_valid.q.val()
            & self.chunk.q.val().completes
            & !self.chunk.q.val().ends;
        self.events.next.clear = false;
        self.events.next.drop = false;
        self.events.next.starved = !self.follows_link.val() & !self.tokens.valid.val();
        self.events.next.blocked = !self.chunks.ready.val();
        self.events.next.waiting =
            self.chunks.ready.val() & !self.follows_link.val() & self.waits.val();

        if self.chunks.ready.val() {
            self.patched.d.next = self.patches.val();
            self.lookup_valid.d.next =
                self.follows_link.val() | (self.tokens.valid.val() & !self.waits.val());
            self.lookup.d.next.code = self.address.val();
            self.lookup.d.next.slot = self.tokens.item.val().slot;
            self.lookup.d.next.begins = !self.follows_link.val();
            if self.follows_link.val() {
                self.lookup.d.next.is_literal = self.ram.read_data.val().links_literal;
                self.lookup.d.next.ends = false;
            } else {
                self.lookup.d.next.is_literal = self.tokens.item.val().is_literal;
                self.lookup.d.next.ends = self.tokens.item.val().ends;
            }

            self.chunk_valid.d.next = self.lookup_valid.q.val();
            if self.lookup_valid.q.val() {
                self.chunk.d.next.bytes = self.bytes.val();
                self.chunk.d.next.begins = self.lookup.q.val().begins;
                self.chunk.d.next.completes = !self.follows_link.val();
                self.chunk.d.next.ends = self.lookup.q.val().ends;
                if self.lookup.q.val().begins {
                    self.origin.d.next = self.lookup.q.val();
                    self.head.d.next.tail = self.bytes.val();
                    self.head.d.next.link = self.ram.read_data.val().link;
                    self.head.d.next.linked = self.follows_link.val();
                    self.chunk.d.next.last_index = self.ram.read_data.val().last_index;
                    if self.lookup.q.val().is_literal {
                        self.chunk.d.next.last_index = 0.into();
                    }
                }
            }

            if self.chunk_valid.q.val() & self.chunk.q.val().completes {
                self.draft_slot.d.next = self.origin.q.val().slot;
                self.draft.d.next.last_index = self.chunk.q.val().last_index + 1;
                self.draft.d.next.tail = self.head.q.val().tail;
                self.draft.d.next.links_literal = self.origin.q.val().is_literal;
                if (self.chunk.q.val().last_index & self.lane_mask.val()) == self.lane_mask.val() {
                    self.draft.d.next.link = self.origin.q.val().code;
                    self.draft.d.next.linked = true;
                } else {
                    self.draft.d.next.link = self.head.q.val().link;
                    self.draft.d.next.linked = self.head.q.val().linked;
                }
            }
        }
        if self.rst.val() {
            self.lookup_valid.d.next = false;
            self.chunk_valid.d.next = false;
            self.patched.d.next = false;
        }
    }
}
