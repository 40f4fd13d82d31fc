//! Names as nodes of the dictionary's tree.

use crate::config::{Config, LITERAL_BITS, LITERALS};
use crate::engine::decoder::checker::Code;
use crate::engine::fault::Fault;
use crate::kit::*;

record! {
    /// A phrase, or the end of a packet.
    Name {
        node: Word,
        /// It is an escape, and so an ancestor of `node`: its parent, and then `further` steps up.
        climbs: bool,
        further: Word,
        ends: bool,
        /// Counts only with `ends`.
        fault: Word,
    }
}

impl Name {
    pub fn mask(config: &Config) -> Name {
        let code = ones(config.max_bits);
        Name { node: code, climbs: true, further: code, ends: true, fault: ones(Fault::BITS) }
    }
}

block! {
    /// Finds each phrase's node, which is its plain LZW code, at a step up the tree a cycle. A phrase that
    /// needs one step or none takes one cycle.
    pub struct Climber {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub names: Consumer<Name>,
        pub codes: Producer<Code>,
        pub cleared: Signal<Out, Bit>,
        parents: Ram<Word>,
        name: Reg<Name>,
        name_valid: DFF<Bit>,
        /// The RAM's output is not yet the node.
        is_climbing: DFF<Bit>,
        new_node: Reg,
        node: Bus<Local>,
        emits: Signal<Local, Bit>,
        first_node: Param,
        last_node: Param,
        byte_bits: Param,
    }
}

impl Climber {
    pub fn new(config: &Config) -> Self {
        let bits = config.max_bits;
        Self {
            names: Consumer::new(Name::mask(config)),
            codes: Producer::new(Code::mask(config)),
            parents: Ram::new(bits, ones(bits)),
            name: bundle_reg(Name::mask(config)),
            new_node: reg(bits),
            node: bus(bits),
            first_node: param(LITERALS),
            last_node: constant(ones(bits)),
            byte_bits: param(LITERAL_BITS),
            ..Default::default()
        }
    }
}

impl Logic for Climber {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, name, name_valid, is_climbing, new_node);
        clock!(self, clock, parents);
        self.node.next = self.name.q.val().node;
        if self.name.q.val().climbs {
            self.node.next = self.parents.read_data.val();
        }
        self.codes.valid.next = self.name_valid.q.val() & !self.is_climbing.q.val();
        self.codes.item.next.code = self.node.val();
        self.codes.item.next.new_entry = self.new_node.q.val();
        self.codes.item.next.is_literal =
            !self.name.q.val().climbs & !(self.name.q.val().node >> self.byte_bits.val()).any();
        self.codes.item.next.ends = self.name.q.val().ends;
        self.codes.item.next.fault = self.name.q.val().fault;
        self.emits.next = self.codes.valid.val() & self.codes.ready.val();
        self.cleared.next = self.emits.val()
            & !self.name.q.val().ends
            & (self.new_node.q.val() == self.last_node.val());

        self.parents.write.next = self.emits.val();
        self.parents.write_address.next = self.new_node.q.val();
        self.parents.write_data.next = self.node.val();
        if self.rst.val() | self.cleared.val() | (self.emits.val() & self.name.q.val().ends) {
            self.new_node.d.next = self.first_node.val();
        } else if self.emits.val() {
            self.new_node.d.next = self.new_node.q.val() + 1;
        }

        // The next climb starts as this node's child is written, unless it starts from that child.
        self.names.ready.next = !self.name_valid.q.val()
            | (self.emits.val()
                & !(self.names.item.val().climbs
                    & (self.names.item.val().node == self.new_node.q.val())));
        self.parents.read.next =
            self.is_climbing.q.val() | self.emits.val() | !self.name_valid.q.val();
        self.parents.read_address.next = self.names.item.val().node;
        if self.is_climbing.q.val() {
            self.parents.read_address.next = self.parents.read_data.val();
            self.name.d.next.further = self.name.q.val().further - 1;
            self.is_climbing.d.next = self.name.q.val().further != 1;
        } else if self.parents.read.val() {
            self.name.d.next = self.names.item.val();
            self.name_valid.d.next = self.names.valid.val() & self.names.ready.val();
            self.is_climbing.d.next = self.names.valid.val()
                & self.names.ready.val()
                & self.names.item.val().climbs
                & self.names.item.val().further.any();
        }
        if self.rst.val() {
            self.name_valid.d.next = false;
            self.is_climbing.d.next = false;
        }
    }
}
