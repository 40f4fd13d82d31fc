//! What RRLZW remembers of the dictionary's tree.

use crate::config::{Config, LITERALS};
use crate::kit::*;

record! {
    Label {
        /// The entry that first held the node.
        entry: Word,
        depth: Word,
    }
}

impl Label {
    pub fn mask(config: &Config) -> Label {
        Label { entry: ones(config.max_bits), depth: ones(config.max_bits) }
    }
}

block! {
    /// Each tree node's label and each entry's length. A node's label is there one enabled cycle
    /// after its number, and that entry's length one after `reads_length`.
    pub struct NodeTable {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub enable: Signal<In, Bit>,
        pub node: Bus<In>,
        pub reads_length: Signal<In, Bit>,
        pub label: Bus<Out, Label>,
        pub length: Bus<Out>,
        /// A phrase has been named, so a node of `new_depth` is added below it.
        pub grows: Signal<In, Bit>,
        pub new_depth: Bus<In>,
        /// The new node takes over `old_entry`, and starts no entry of its own.
        pub replaces: Signal<In, Bit>,
        pub old_entry: Bus<In>,
        /// With `grows`: the tree starts again instead.
        pub restarts: Signal<In, Bit>,
        pub new_node: Bus<Out>,
        /// The bits of the highest entry.
        pub width: Bus<Out>,
        labels: Ram<Label>,
        lengths: Ram<Word>,
        next_node: Reg,
        next_entry: Reg,
        entry_bits: Reg,
        entry: Bus<Local>,
        first_node: Param,
        first_entry: Param,
        first_width: Param,
    }
}

impl NodeTable {
    pub fn new(config: &Config) -> Self {
        let bits = config.max_bits;
        Self {
            node: bus(bits),
            label: bundle(Label::mask(config)),
            length: bus(bits),
            new_depth: bus(bits),
            old_entry: bus(bits),
            new_node: bus(bits),
            width: bus(bit_length(bits)),
            labels: Ram::new(bits, Label::mask(config)),
            lengths: Ram::new(bits, ones(bits)),
            next_node: reg(bits),
            next_entry: reg(bits),
            entry_bits: reg(bit_length(bits)),
            entry: bus(bits),
            first_node: param(LITERALS),
            first_entry: param(LITERALS + 1),
            first_width: param(bit_length(LITERALS)),
            ..Default::default()
        }
    }
}

impl Logic for NodeTable {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, next_node, next_entry, entry_bits);
        clock!(self, clock, labels, lengths);
        self.new_node.next = self.next_node.q.val();
        self.width.next = self.entry_bits.q.val();
        self.labels.read.next = self.enable.val();
        self.labels.read_address.next = self.node.val();
        self.label.next = self.labels.read_data.val();
        self.lengths.read.next = self.enable.val() & self.reads_length.val();
        self.lengths.read_address.next = self.labels.read_data.val().entry;
        self.length.next = self.lengths.read_data.val();

        // The new node is the leaf of its entry, so its depth is that entry's length.
        self.entry.next = self.next_entry.q.val();
        if self.replaces.val() {
            self.entry.next = self.old_entry.val();
        }
        self.labels.write.next = self.enable.val() & self.grows.val() & !self.restarts.val();
        self.labels.write_address.next = self.next_node.q.val();
        self.labels.write_data.next.entry = self.entry.val();
        self.labels.write_data.next.depth = self.new_depth.val();
        self.lengths.write.next = self.enable.val() & self.grows.val() & !self.restarts.val();
        self.lengths.write_address.next = self.entry.val();
        self.lengths.write_data.next = self.new_depth.val();

        if self.enable.val() & self.grows.val() {
            self.next_node.d.next = self.next_node.q.val() + 1;
            if self.restarts.val() {
                self.next_node.d.next = self.first_node.val();
                self.next_entry.d.next = self.first_entry.val();
                self.entry_bits.d.next = self.first_width.val();
            } else if !self.replaces.val() {
                self.next_entry.d.next = self.next_entry.q.val() + 1;
                if (self.next_entry.q.val() >> self.entry_bits.q.val()).any() {
                    self.entry_bits.d.next = self.entry_bits.q.val() + 1;
                }
            }
        }
        if self.rst.val() {
            self.next_node.d.next = self.first_node.val();
        }
    }
}
