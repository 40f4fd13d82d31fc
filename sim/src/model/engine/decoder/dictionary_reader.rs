//! The dictionary: turns each code into its string, last chunk first, up to K bytes a cycle.
//!
//! The circuit writes an entry late, and forwards it. The model knows each string's first byte and writes
//! at once, so it checks that forwarding without having any.

use super::checker::Token;
use crate::model::engine::interface::Events;
use crate::model::kit::valid::{Valid, packed};
use crate::model::stages::Stages;
use lzwcore_hw::Config;

const LITERALS: usize = 256;

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    tail: u64,
    /// The place in `ram` of the string that ends where `tail` begins.
    link: u32,
    last_index: u16,
    first_byte: u16,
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

packed!(Chunk { bytes: u64; last_index: 16, begins: 1, completes: 1, ends: 1 });

pub struct DictionaryReader<const K: usize> {
    /// The literals, and then an entry for each code.
    ram: Vec<Entry>,
    lookup: Valid<Chunk>,
    link: u32,
    chunk: Valid<Chunk>,
    /// The place of the last string, and that of the entry that extends it.
    previous: usize,
    open: usize,
}

impl<const K: usize> DictionaryReader<K> {
    pub fn new(config: &Config) -> Self {
        let literal =
            |byte: usize| Entry { tail: byte as u64, first_byte: byte as u16, ..Entry::default() };
        let mut ram: Vec<Entry> = (0..LITERALS).map(literal).collect();
        ram.resize(LITERALS + (1 << config.max_bits) + 1, Entry::default());
        DictionaryReader {
            ram,
            lookup: Valid::default(),
            link: 0,
            chunk: Valid::default(),
            previous: 0,
            open: LITERALS,
        }
    }

    #[inline(always)]
    pub fn chunk(&self) -> Valid<Chunk> {
        self.chunk
    }

    pub fn stages(&self) -> Stages {
        let Some(chunk) = self.lookup.get().filter(|chunk| !chunk.ends) else {
            return Stages::default();
        };
        let code = self.previous.checked_sub(LITERALS).unwrap_or(self.previous);
        let entry = chunk.completes.then(|| (self.open - LITERALS).saturating_sub(1) as u16);
        Stages { lookup: Some((code as u16, chunk.bytes as u8)), entry, ..Stages::default() }
    }

    /// Returns whether the token on offer is taken, and this cycle's events.
    #[inline(always)]
    pub fn step(&mut self, offered: Valid<Token>, chunks_ready: bool) -> (bool, Events) {
        let lookup = self.lookup;
        let follows_link = lookup.is_some() & !lookup.item().completes;
        let mut events = Events {
            starved: !follows_link & !offered.is_some(),
            blocked: !chunks_ready,
            ..Events::default()
        };
        if !chunks_ready {
            return (false, events);
        }
        let leaving = std::mem::replace(&mut self.chunk, lookup);
        events.codes = (leaving.item().completes & !leaving.item().ends).into();
        if follows_link {
            self.read(
                self.link as usize,
                Chunk { last_index: lookup.item().last_index, ..Chunk::default() },
            );
            return (false, events);
        }

        match offered.get() {
            Some(token) => self.begin(token),
            None => self.lookup = Valid::default(),
        }
        (offered.is_some(), events)
    }

    #[inline(always)]
    fn read(&mut self, place: usize, chunk: Chunk) {
        let entry = &self.ram[place];
        let last_index = if chunk.begins { entry.last_index } else { chunk.last_index };
        self.lookup = Valid::new(Chunk {
            bytes: entry.tail,
            last_index,
            completes: usize::from(entry.last_index) < K,
            ..chunk
        });
        self.link = entry.link;
    }

    /// Closes the open entry with this string's first byte, and starts the string.
    #[inline(always)]
    fn begin(&mut self, token: Token) {
        let place = usize::from(token.code) + if token.is_literal { 0 } else { LITERALS };
        let before = self.ram[self.previous];
        let byte = self.ram[if place == self.open { self.previous } else { place }].first_byte;
        let last_index = before.last_index.wrapping_add(1);
        let byte_lane = usize::from(last_index) % K;
        let tail = before.tail & !(0xff << (8 * byte_lane)) | u64::from(byte) << (8 * byte_lane);
        let link = if byte_lane == 0 { self.previous as u32 } else { before.link };
        self.ram[self.open] = Entry { tail, link, last_index, first_byte: before.first_byte };
        self.previous = place;
        self.open = LITERALS + usize::from(token.new_entry);
        self.read(place, Chunk { begins: true, ends: token.ends, ..Chunk::default() });
    }
}
