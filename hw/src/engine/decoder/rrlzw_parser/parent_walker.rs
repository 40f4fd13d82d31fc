//! Finds the tree node that each RRLZW phrase stands for.

use crate::config::{Config, LITERAL_BITS, LITERALS};
use crate::engine::decoder::checker::Code;
use crate::engine::fault::Fault;
use crate::kit::*;

record! {
    /// A phrase, or the end of a packet.
    PhraseRef {
        node: Word,
        /// The phrase is an escape, and so an ancestor of `node`: its parent, and then `further`
        /// steps up.
        climbs: bool,
        further: Word,
        ends: bool,
        /// Counts only with `ends`.
        fault: Word,
    }
}

impl PhraseRef {
    pub fn mask(config: &Config) -> PhraseRef {
        let code = ones(config.max_bits);
        PhraseRef { node: code, climbs: true, further: code, ends: true, fault: ones(Fault::BITS) }
    }
}

block! {
    /// Finds each phrase's node, which is its plain LZW code, at a step up the tree a cycle. A
    /// phrase that needs one step or none takes one cycle.
    pub struct ParentWalker(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub phrases: Consumer<PhraseRef> = Consumer::new(PhraseRef::mask(config)),
        pub codes: Producer<Code> = Producer::new(Code::mask(config)),
        pub cleared: Signal<Out, Bit>,
        parents: Ram<Word> = Ram::new(bits, ones(bits)),
        phrase_ref: Reg<PhraseRef> = bundle_reg(PhraseRef::mask(config)),
        phrase_valid: DFF<Bit>,
        /// The RAM's output is not yet the node.
        is_climbing: DFF<Bit>,
        new_node: Reg = reg(bits),
        node: Bus<Local> = bus(bits),
        emits: Signal<Local, Bit>,
        first_node: Param = param(LITERALS),
        last_node: Param = constant(ones(bits)),
        byte_bits: Param = param(LITERAL_BITS),
    } where {
        let bits = config.max_bits;
    }
}

impl Logic for ParentWalker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phrase_ref, phrase_valid, is_climbing, new_node);
        clock!(self, clock, parents);
        self.node.next = self.phrase_ref.q.val().node;
        if self.phrase_ref.q.val().climbs {
            self.node.next = self.parents.read_data.val();
        }
        self.codes.valid.next = self.phrase_valid.q.val() & !self.is_climbing.q.val();
        self.codes.item.next.code = self.node.val();
        self.codes.item.next.new_entry = self.new_node.q.val();
        self.codes.item.next.is_literal = !self.phrase_ref.q.val().climbs
            & !(self.phrase_ref.q.val().node >> self.byte_bits.val()).any();
        self.codes.item.next.ends = self.phrase_ref.q.val().ends;
        self.codes.item.next.fault = self.phrase_ref.q.val().fault;
        self.emits.next = self.codes.valid.val() & self.codes.ready.val();
        self.cleared.next = self.emits.val()
            & !self.phrase_ref.q.val().ends
            & (self.new_node.q.val() == self.last_node.val());

        self.parents.write.next = self.emits.val();
        self.parents.write_address.next = self.new_node.q.val();
        self.parents.write_data.next = self.node.val();
        if self.rst.val() | self.cleared.val() | (self.emits.val() & self.phrase_ref.q.val().ends) {
            self.new_node.d.next = self.first_node.val();
        } else if self.emits.val() {
            self.new_node.d.next = self.new_node.q.val() + 1;
        }

        // The next climb starts as this node's child is written, unless it starts from that child.
        self.phrases.ready.next = !self.phrase_valid.q.val()
            | (self.emits.val()
                & !(self.phrases.item.val().climbs
                    & (self.phrases.item.val().node == self.new_node.q.val())));
        self.parents.read.next =
            self.is_climbing.q.val() | self.emits.val() | !self.phrase_valid.q.val();
        self.parents.read_address.next = self.phrases.item.val().node;
        if self.is_climbing.q.val() {
            self.parents.read_address.next = self.parents.read_data.val();
            self.phrase_ref.d.next.further = self.phrase_ref.q.val().further - 1;
            self.is_climbing.d.next = self.phrase_ref.q.val().further != 1;
        } else if self.parents.read.val() {
            self.phrase_ref.d.next = self.phrases.item.val();
            self.phrase_valid.d.next = self.phrases.valid.val() & self.phrases.ready.val();
            self.is_climbing.d.next = self.phrases.valid.val()
                & self.phrases.ready.val()
                & self.phrases.item.val().climbs
                & self.phrases.item.val().further.any();
        }
        if self.rst.val() {
            self.phrase_valid.d.next = false;
            self.is_climbing.d.next = false;
        }
    }
}
