//! The dictionary: turns each code into its string, last chunk first, up to K bytes a cycle.

use super::checker::Token;
use crate::model::engine::interface::Events;
use lzwcore_hw::Config;

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    last_index: u16,
    tail: u64,
    /// The entry, or at one byte a cycle the literal, that ends where `tail` begins.
    link: Option<(u16, bool)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Chunk {
    /// With `ends`, the fault.
    pub bytes: u64,
    pub last_index: u16,
    pub begins: bool,
    pub completes: bool,
    pub ends: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Lookup {
    token: Token,
    begins: bool,
    /// The RAM's output, or a literal in its guise.
    entry: Entry,
}

pub struct Walker {
    ram: Vec<Entry>,
    lookup: Option<Lookup>,
    chunk: Option<Chunk>,
    /// The bytes of the newest chunk, which stay when it has gone.
    newest_bytes: u64,
    head: Lookup,
    open: Entry,
    open_address: u16,
    patched: bool,
    lane_mask: u16,
}

impl Walker {
    pub fn new(config: &Config) -> Walker {
        Walker {
            ram: vec![Entry::default(); 1 << config.max_bits],
            lookup: None,
            chunk: None,
            newest_bytes: 0,
            head: Lookup::default(),
            open: Entry::default(),
            open_address: 0,
            patched: false,
            lane_mask: config.bytes_per_cycle as u16 - 1,
        }
    }

    pub fn chunk(&self) -> Option<Chunk> {
        self.chunk
    }

    fn read(&self, token: Token, begins: bool) -> Lookup {
        let entry = if token.is_literal {
            Entry { last_index: 0, tail: u64::from(token.code & 0xff), link: None }
        } else {
            self.ram[usize::from(token.code)]
        };
        Lookup { token, begins, entry }
    }

    /// Returns whether the token on offer is taken, and this cycle's events.
    #[inline(always)]
    pub fn step(&mut self, token: Option<Token>, chunks_ready: bool) -> (bool, Events) {
        let link = self.lookup.and_then(|lookup| lookup.entry.link);
        let mut events = Events {
            starved: link.is_none() && token.is_none(),
            blocked: !chunks_ready,
            ..Events::default()
        };
        if !chunks_ready {
            return (false, events);
        }
        let is_idle = self.lookup.is_none() && self.chunk.is_none();
        let patches = token.is_some_and(|token| token.is_own) && is_idle && !self.patched;
        let waits = patches || (token.is_some_and(|token| token.is_recent) && !is_idle);
        let taken = token.filter(|_| link.is_none() && !waits);
        let next = match link {
            Some((code, is_literal)) => {
                Some(self.read(Token { code, is_literal, ..Token::default() }, false))
            }
            None => taken.map(|token| self.read(token, true)),
        };
        events.waiting = link.is_none() && waits;

        let completed = self.chunk.filter(|chunk| chunk.completes);
        if patches || completed.is_some() {
            self.write_open_entry();
        }
        if let Some(chunk) = completed {
            events.codes = (!chunk.ends).into();
            self.open_entry();
        }
        self.patched = patches;
        self.chunk = std::mem::replace(&mut self.lookup, next).map(|lookup| {
            if lookup.begins {
                self.head = lookup;
            }
            self.newest_bytes = lookup.entry.tail;
            Chunk {
                bytes: lookup.entry.tail,
                last_index: self.head.entry.last_index,
                begins: lookup.begins,
                completes: link.is_none(),
                ends: lookup.token.ends,
            }
        });
        (taken.is_some(), events)
    }

    fn write_open_entry(&mut self) {
        let shift = 8 * (self.open.last_index & self.lane_mask);
        let tail = self.open.tail & !(0xff << shift) | (self.newest_bytes & 0xff) << shift;
        let address = usize::from(self.open_address) & (self.ram.len() - 1);
        self.ram[address] = Entry { tail, ..self.open };
    }

    fn open_entry(&mut self) {
        let Lookup { token, entry, .. } = self.head;
        let is_full = entry.last_index & self.lane_mask == self.lane_mask;
        let link = if is_full { Some((token.code, token.is_literal)) } else { entry.link };
        self.open = Entry { last_index: entry.last_index + 1, tail: entry.tail, link };
        self.open_address = token.new_entry;
    }
}
