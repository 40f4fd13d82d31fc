//! RRLZW words as codes.

mod steps;
mod tree;

use super::checker::Code;
use super::unpacker::{BitReader, width_bits};
use crate::config::{Config, LITERAL_BITS, SHORTEST_ESCAPE};
use crate::engine::fault::Fault;
use crate::kit::*;
use steps::{Grammar, Step};
use tree::{Place, Tree};

block! {
    /// Turns RRLZW words back into plain LZW codes, in the parser's place.
    ///
    /// An escape names an ancestor of an entry's tip, which is reached through the parents, one a
    /// cycle.
    pub struct Resolver {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub bits: BitReader,
        pub codes: Producer<Code>,
        pub cleared: Signal<Out, Bit>,
        tree: Tree,
        grammar: Grammar,
        span_bits: BitLength,
        step: DFF<Step>,
        field: Reg,
        overran: DFF<Bit>,
        escaped: DFF<Bit>,
        wants_length: DFF<Bit>,
        place: Reg<Place>,
        length_width: Reg,
        fault: Reg,
        emits: Signal<Local, Bit>,
        code_mask: Param,
        byte_bits: Param,
        shortest_escape: Param,
    }
}

impl Resolver {
    pub fn new(config: &Config) -> Self {
        Self {
            bits: BitReader::new(config),
            codes: Producer::new(Code::mask(config)),
            tree: Tree::new(config),
            grammar: Grammar::new(config),
            span_bits: BitLength::new(config.max_bits),
            field: reg(config.max_bits),
            place: bundle_reg(Place::mask(config)),
            length_width: reg(width_bits(config)),
            fault: reg(Fault::BITS),
            code_mask: constant(ones(config.max_bits)),
            byte_bits: param(LITERAL_BITS),
            shortest_escape: param(SHORTEST_ESCAPE),
            ..Default::default()
        }
    }
}

impl Logic for Resolver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, field, overran, escaped, wants_length, place);
        dff_setup!(self, clock, length_width, fault);
        clock!(self, clock, tree);
        self.bits.msb_first.next = false;
        self.bits.width.next = self.tree.width.val();
        if self.wants_length.q.val() {
            self.bits.width.next = self.length_width.q.val();
        }
        self.bits.take.next = (self.step.q.val() == Step::Fetch) & self.bits.available.val();
        self.bits.discard.next = self.step.q.val() == Step::Drain;

        self.emits.next = (self.step.q.val() == Step::Emit) & self.codes.ready.val();
        self.codes.valid.next =
            (self.step.q.val() == Step::Emit) | (self.step.q.val() == Step::Finish);
        self.codes.item.next.code = self.place.q.val().node;
        self.codes.item.next.new_entry = self.tree.new_node.val();
        self.codes.item.next.is_literal = !(self.place.q.val().node >> self.byte_bits.val()).any();
        self.codes.item.next.ends = self.step.q.val() == Step::Finish;
        self.codes.item.next.fault = self.fault.q.val();
        self.cleared.next = self.emits.val() & self.tree.is_last_node.val();

        // A whole entry is replaced by its longer self, and is then still in `field`.
        self.tree.restarts.next = self.step.q.val() == Step::Restart;
        self.tree.entry.next = self.field.q.val();
        self.tree.place.next = self.place.q.val();
        self.tree.climbs.next = self.step.q.val() == Step::Climb;
        self.tree.grows.next = self.emits.val();
        self.tree.replaces.next = !self.escaped.q.val() & !self.codes.item.val().is_literal;

        self.grammar.step.next = self.step.q.val();
        self.grammar.may_leave.next = (self.bits.available.val()
            | (self.step.q.val() != Step::Fetch))
            & (self.codes.ready.val() | !self.codes.valid.val())
            & (self.bits.drained.val() | !self.bits.discard.val());
        self.grammar.field.next = self.field.q.val();
        self.grammar.overran.next = self.overran.q.val();
        self.grammar.escaped.next = self.escaped.q.val();
        self.grammar.wants_length.next = self.wants_length.q.val();
        self.grammar.place.next = self.place.q.val();
        self.grammar.new_entry.next = self.tree.new_entry.val();
        self.grammar.is_last_node.next = self.tree.is_last_node.val();
        self.span_bits.value.next = self.grammar.span.val();
        self.step.d.next = self.grammar.next_step.val();
        if self.step.q.val() != Step::Finish {
            self.fault.d.next = self.grammar.fault.val();
        }

        if self.step.q.val() == Step::Fetch {
            self.field.d.next =
                self.bits.peek.val() & !(self.code_mask.val() << self.bits.width.val());
            self.overran.d.next = self.bits.overruns.val();
        } else if self.step.q.val() == Step::Sort {
            // Code zero is the escape, and the symbols follow it.
            self.escaped.d.next = self.escaped.q.val() | !self.field.q.val().any();
            self.place.d.next.node = self.field.q.val() - 1;
            self.place.d.next.depth = 1.into();
        } else if self.step.q.val() == Step::Look {
            self.place.d.next = self.tree.tip.val();
        } else if self.step.q.val() == Step::Measure {
            self.length_width.d.next = self.span_bits.length.val();
            self.wants_length.d.next = true;
        } else if self.step.q.val() == Step::Count {
            // From here `field` is the depth from which the last climb starts.
            self.field.d.next = self.field.q.val() + (self.shortest_escape.val() + 1);
        } else if self.step.q.val() == Step::Climb {
            self.place.d.next.node = self.tree.parent.val();
            self.place.d.next.depth = self.place.q.val().depth - 1;
        } else if self.emits.val() | (self.step.q.val() == Step::Restart) {
            self.escaped.d.next = false;
            self.wants_length.d.next = false;
        }
        if self.rst.val() {
            self.step.d.next = Step::Restart;
        }
    }
}
