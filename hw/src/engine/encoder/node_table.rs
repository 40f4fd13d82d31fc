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
    pub struct NodeTable(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub enable: Signal<In, Bit>,
        pub node: Bus<In> = bus(bits),
        pub reads_length: Signal<In, Bit>,
        pub label: Bus<Out, Label> = bundle(Label::mask(config)),
        pub length: Bus<Out> = bus(bits),
        /// A phrase has been named, so a node of `new_depth` is added below it.
        pub grows: Signal<In, Bit>,
        pub new_depth: Bus<In> = bus(bits),
        /// The new node takes over `old_entry`, and starts no entry of its own.
        pub replaces: Signal<In, Bit>,
        pub old_entry: Bus<In> = bus(bits),
        /// With `grows`: the tree starts again instead.
        pub restarts: Signal<In, Bit>,
        pub new_node: Bus<Out> = bus(bits),
        /// The bits of the highest entry.
        pub width: Bus<Out> = bus(bit_length(bits)),
        labels: Ram<Label> = Ram::new(bits, Label::mask(config)),
        lengths: Ram<Word> = Ram::new(bits, ones(bits)),
        next_node: Reg = reg(bits),
        next_entry: Reg = reg(bits),
        entry_bits: Reg = reg(bit_length(bits)),
        entry: Bus<Local> = bus(bits),
        first_node: Param = param(LITERALS),
        first_entry: Param = param(LITERALS + 1),
        first_width: Param = param(bit_length(LITERALS)),
    } where {
        let bits = config.max_bits;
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
