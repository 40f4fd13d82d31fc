//! Turns RRLZW words back into plain LZW codes.
//!
//! The model finds an escape's node as soon as it is read, and the parent walker only takes the
//! circuit's time.

use super::checker::{Code, Reading};
use super::unpacker::{Demand, Unpacker};
use crate::model::kit::ram_fifo::RamFifo;
use lzwcore_hw::engine::decoder::rrlzw_parser::QUEUED_PHRASES;
use lzwcore_hw::{Config, Fault};

const FIRST_NODE: u32 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Opening,
    Entry,
    /// The length field of an escape is next. This holds the leaf of the escape's entry.
    Length(Leaf),
    Rest,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Leaf {
    node: u32,
    depth: u32,
}

#[derive(Clone, Copy)]
struct PhraseRef {
    code: Code,
    /// For an escape: the node from which it climbs, and the steps after the first.
    climb: Option<(u32, u32)>,
}

pub struct RrlzwParser {
    leaf_table: Vec<Leaf>,
    parents: Vec<u32>,
    part: Part,
    /// The fetched word, and whether it overruns the packet.
    field: Option<(u32, bool)>,
    /// The entry whose leaf was written in the last cycle.
    written: Option<u32>,
    new_node: u32,
    next_entry: u32,
    width: u32,
    phrases: RamFifo<PhraseRef>,
    /// The phrase in the parent walker, and the cycles that its walk still takes.
    climbing: Option<(Code, u32)>,
    /// The parent walker's own count.
    emitted_node: u32,
}

impl RrlzwParser {
    pub fn new(config: &Config) -> RrlzwParser {
        RrlzwParser {
            leaf_table: vec![Leaf::default(); (1 << config.max_bits) + 1],
            parents: vec![0; 1 << config.max_bits],
            part: Part::Opening,
            field: None,
            written: None,
            new_node: FIRST_NODE,
            next_entry: FIRST_NODE + 1,
            width: 9,
            phrases: RamFifo::new(QUEUED_PHRASES),
            climbing: None,
            emitted_node: FIRST_NODE,
        }
    }

    #[inline(never)]
    pub fn step(&mut self, bits: &Unpacker, codes_ready: bool) -> Reading {
        let mut reading = Reading::default();
        let is_taken = self.climb(codes_ready, &mut reading);
        let phrase_ref = self.read(bits, &mut reading.demand);
        self.phrases.step(phrase_ref, is_taken);
        reading
    }

    /// Returns whether the name at the head of the queue is taken.
    fn climb(&mut self, codes_ready: bool, reading: &mut Reading) -> bool {
        let mut unwritten = None;
        match &mut self.climbing {
            Some((_, left @ 1..)) => {
                *left -= 1;
                return false;
            }
            Some(_) if !codes_ready => return false,
            Some((code, _)) => {
                let node = self.emitted_node;
                let ends = matches!(code, Code::End { .. });
                reading.code = Some(*code);
                reading.cleared = !ends && node as usize + 1 == self.parents.len();
                unwritten = Some(node);
                self.emitted_node = if ends || reading.cleared { FIRST_NODE } else { node + 1 };
            }
            None => {}
        }
        let next = self
            .phrases
            .head()
            .filter(|phrase_ref| phrase_ref.climb.is_none_or(|(from, _)| Some(from) != unwritten));
        self.climbing = next.map(|phrase_ref| {
            (phrase_ref.code, phrase_ref.climb.map_or(0, |(_, further)| further))
        });
        self.climbing.is_some()
    }

    fn read(&mut self, bits: &Unpacker, demand: &mut Demand) -> Option<PhraseRef> {
        let written = self.written.take();
        if self.part == Part::Rest {
            *demand = Demand::Discard;
            self.restart();
            self.part = if bits.drained() { Part::Opening } else { Part::Rest };
            return None;
        }
        let may_resize =
            self.new_node as usize + 1 == self.parents.len() || self.next_entry >> self.width != 0;
        let (width, fetches) = match (self.field, self.part) {
            (None, Part::Length(leaf)) => (
                u32::BITS
                    - (leaf.depth.wrapping_sub(3) % self.parents.len() as u32).leading_zeros(),
                true,
            ),
            (None, _) => (self.width, true),
            (Some(_), _) if !self.phrases.ready() => return None,
            (Some((field, false)), _) if written == Some(field) => return None,
            (Some(_), part) => (self.width, part != Part::Entry && !may_resize),
        };
        let phrase_ref = self.field.take().and_then(|(field, overran)| self.act(field, overran));
        if fetches && bits.available() {
            *demand = Demand::Take(width);
            self.field =
                (self.part != Part::Rest).then(|| (bits.peek(width, false), bits.overruns(width)));
        }
        phrase_ref
    }

    fn act(&mut self, field: u32, overran: bool) -> Option<PhraseRef> {
        let is_entry = (FIRST_NODE + 1..self.next_entry).contains(&field);
        let fault = match self.part {
            Part::Length(leaf) if leaf.depth < 3 => Fault::BadCode as u8,
            Part::Opening if overran => 0,
            _ if overran => Fault::CutEscape as u8,
            Part::Opening if field == 0 => {
                self.part = Part::Entry;
                return None;
            }
            Part::Opening if field <= FIRST_NODE => {
                return Some(self.grow(Leaf { node: field - 1, depth: 1 }, None, None));
            }
            Part::Opening if is_entry => {
                return Some(self.grow(self.leaf_table[field as usize], Some(field), None));
            }
            Part::Entry if is_entry => {
                self.part = Part::Length(self.leaf_table[field as usize]);
                return None;
            }
            Part::Length(leaf) if field + 2 < leaf.depth => {
                let node =
                    (field + 2..leaf.depth).fold(leaf.node, |node, _| self.parents[node as usize]);
                return Some(self.grow(
                    Leaf { node, depth: field + 2 },
                    None,
                    Some((leaf.node, leaf.depth - 3 - field)),
                ));
            }
            _ => Fault::BadCode as u8,
        };
        self.part = Part::Rest;
        Some(PhraseRef { code: Code::End { fault }, climb: None })
    }

    /// Adds the node below a phrase, as the leaf of the entry that it replaces or of a new one.
    fn grow(
        &mut self,
        phrase: Leaf,
        replaced: Option<u32>,
        climb: Option<(u32, u32)>,
    ) -> PhraseRef {
        let code = Code::Data {
            code: phrase.node,
            new_entry: self.new_node,
            is_literal: phrase.node < FIRST_NODE,
        };
        let entry = replaced.unwrap_or(self.next_entry);
        self.leaf_table[entry as usize] = Leaf { node: self.new_node, depth: phrase.depth + 1 };
        self.parents[self.new_node as usize] = phrase.node;
        if replaced.is_none() {
            self.width = self.width + u32::from(self.next_entry >> self.width != 0);
            self.next_entry += 1;
        }
        self.part = Part::Opening;
        self.written = Some(entry);
        self.new_node += 1;
        if self.new_node as usize == self.parents.len() {
            self.restart();
        }
        PhraseRef { code, climb }
    }

    fn restart(&mut self) {
        self.new_node = FIRST_NODE;
        self.next_entry = FIRST_NODE + 1;
        self.width = 9;
    }
}
