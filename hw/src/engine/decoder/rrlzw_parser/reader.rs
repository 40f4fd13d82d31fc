//! The grammar of RRLZW.

use super::leaf_table::LeafTable;
use super::parent_walker::PhraseRef;
use crate::config::{Config, LITERALS, SHORTEST_ESCAPE};
use crate::engine::decoder::unpacker::{BitReader, width_bits};
use crate::engine::fault::Fault;
use crate::kit::*;

/// The kind of word that the reader holds, or that it fetches next.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Part {
    /// A symbol, a whole entry, or the start of an escape.
    Opening,
    Entry,
    Length,
    /// The packet has failed or ended, and its rest is thrown away.
    Rest,
}

block! {
    /// Reads each phrase's words. A word is fetched, with the leaf that it may name, in one cycle,
    /// and acted on as the field in the next. So a symbol or a whole entry takes one cycle, and an
    /// escape four, since the width of its length comes from its entry's leaf.
    pub struct RrlzwWordReader(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub bits: BitReader = BitReader::new(config),
        pub phrases: Producer<PhraseRef> = Producer::new(PhraseRef::mask(config)),
        leaf_table: LeafTable = LeafTable::new(config),
        span_bits: BitLength = BitLength::new(bits),
        part: DFF<Part>,
        field: Reg = reg(bits),
        field_valid: DFF<Bit>,
        overran: DFF<Bit>,
        /// The leaf of the entry that an escape names.
        leaf_node: Reg = reg(bits),
        /// The largest value that the escape's length field may have.
        span: Reg = reg(bits),
        length_width: Reg = reg(width_bits(config)),
        /// The escape's entry is too short to have a prefix that an escape can name.
        is_too_short: DFF<Bit>,
        word: Bus<Local> = bus(bits),
        acts: Signal<Local, Bit>,
        is_entry: Signal<Local, Bit>,
        is_bad: Signal<Local, Bit>,
        ends: Signal<Local, Bit>,
        is_phrase: Signal<Local, Bit>,
        code_mask: Param = constant(ones(bits)),
        last_symbol: Param = param(LITERALS),
        shortest_escape: Param = param(SHORTEST_ESCAPE),
        bad_code: Param = Fault::BadCode.param(),
        cut_escape: Param = Fault::CutEscape.param(),
    } where {
        let bits = config.max_bits;
    }
}

impl Logic for RrlzwWordReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, part, field, field_valid, overran);
        dff_setup!(self, clock, leaf_node, span, length_width, is_too_short);
        clock!(self, clock, leaf_table);

        // Act on the field. One that overran holds whatever was on the bus, which must not cause a
        // wait.
        self.acts.next = self.field_valid.q.val()
            & self.phrases.ready.val()
            & (self.overran.q.val() | !self.leaf_table.is_stale.val());

        // Code zero is the escape, and the symbols follow it.
        self.is_entry.next = self.field.q.val() > self.last_symbol.val();
        self.is_bad.next = (self.field.q.val() >= self.leaf_table.new_entry.val())
            | ((self.part.q.val() == Part::Entry) & !self.is_entry.val());
        self.is_phrase.next = (self.part.q.val() == Part::Opening) & self.field.q.val().any();
        self.phrases.item.next.node = self.field.q.val() - 1;
        self.leaf_table.depth.next = self.shortest_escape.val();
        if self.part.q.val() == Part::Length {
            self.is_bad.next = self.is_too_short.q.val() | (self.field.q.val() > self.span.q.val());
            self.is_phrase.next = true;
            self.phrases.item.next.node = self.leaf_node.q.val();
            self.leaf_table.depth.next = self.field.q.val() + (self.shortest_escape.val() + 1);
        } else if self.is_entry.val() {
            self.phrases.item.next.node = self.leaf_table.leaf.val().node;
            self.leaf_table.depth.next = self.leaf_table.leaf.val().depth + 1;
        }
        self.ends.next = self.overran.q.val() | self.is_bad.val();
        self.phrases.valid.next = self.acts.val() & (self.is_phrase.val() | self.ends.val());
        self.phrases.item.next.climbs = (self.part.q.val() == Part::Length) & !self.ends.val();
        self.phrases.item.next.further = self.span.q.val() - self.field.q.val();
        self.phrases.item.next.ends = self.ends.val();

        // Running out of bits is a fault only within an escape.
        self.phrases.item.next.fault = self.bad_code.val();
        if self.overran.q.val() & (self.part.q.val() == Part::Opening) {
            self.phrases.item.next.fault = 0.into();
        } else if self.overran.q.val()
            & !((self.part.q.val() == Part::Length) & self.is_too_short.q.val())
        {
            self.phrases.item.next.fault = self.cut_escape.val();
        }

        // After a bad phrase the leaf table no longer matters.
        self.leaf_table.restarts.next = self.rst.val() | (self.part.q.val() == Part::Rest);
        self.leaf_table.entry.next = self.field.q.val();
        self.leaf_table.grows.next = self.acts.val() & self.is_phrase.val();
        self.leaf_table.replaces.next = (self.part.q.val() == Part::Opening) & self.is_entry.val();
        self.span_bits.value.next =
            self.leaf_table.leaf.val().depth - (self.shortest_escape.val() + 1);
        if self.part.q.val() == Part::Entry {
            self.leaf_node.d.next = self.leaf_table.leaf.val().node;
            self.span.d.next = self.leaf_table.leaf.val().depth - (self.shortest_escape.val() + 1);
            self.length_width.d.next = self.span_bits.length.val();
            self.is_too_short.d.next =
                self.leaf_table.leaf.val().depth <= self.shortest_escape.val();
        }

        // Fetch the next word, unless the field may change its width.
        self.bits.msb_first.next = false;
        self.bits.discard.next = self.part.q.val() == Part::Rest;
        self.bits.width.next = self.leaf_table.width.val();
        if (self.part.q.val() == Part::Length) & !self.field_valid.q.val() {
            self.bits.width.next = self.length_width.q.val();
        }
        self.bits.take.next = self.bits.available.val()
            & !self.bits.discard.val()
            & (!self.field_valid.q.val()
                | (self.acts.val()
                    & (self.part.q.val() != Part::Entry)
                    & !self.leaf_table.may_resize.val()));
        self.word.next = self.field.q.val();
        if self.bits.take.val() {
            self.word.next =
                self.bits.peek.val() & !(self.code_mask.val() << self.bits.width.val());
            self.overran.d.next = self.bits.overruns.val();
        }
        self.field.d.next = self.word.val();
        self.leaf_table.wanted.next = self.word.val();
        self.field_valid.d.next =
            self.bits.take.val() | (self.field_valid.q.val() & !self.acts.val());

        if self.acts.val() {
            match self.part.q.val() {
                Part::Opening => self.part.d.next = Part::Entry,
                Part::Entry => self.part.d.next = Part::Length,
                _ => self.part.d.next = Part::Opening,
            }
        }
        if self.acts.val() & self.ends.val() {
            self.part.d.next = Part::Rest;
            self.field_valid.d.next = false;
        } else if (self.acts.val() & self.is_phrase.val())
            | (self.bits.discard.val() & self.bits.drained.val())
        {
            self.part.d.next = Part::Opening;
        }
        if self.rst.val() {
            self.part.d.next = Part::Opening;
            self.field_valid.d.next = false;
        }
    }
}
