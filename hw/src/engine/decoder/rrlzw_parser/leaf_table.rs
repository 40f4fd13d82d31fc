//! What the RRLZW parser remembers of the entries.

use crate::config::{Config, LITERALS};
use crate::engine::decoder::unpacker::width_bits;
use crate::kit::*;

record! {
    Leaf {
        node: Word,
        depth: Word,
    }
}

impl Leaf {
    pub fn mask(config: &Config) -> Leaf {
        Leaf { node: ones(config.max_bits), depth: ones(config.max_bits) }
    }
}

block! {
    /// Each entry's leaf, which is the tree node that is the whole entry, and the count of entries.
    pub struct LeafTable(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub restarts: Signal<In, Bit>,
        /// The entry whose leaf is wanted in the next cycle.
        pub wanted: Bus<In> = bus(bits),
        /// The entry that was `wanted` in the last cycle.
        pub entry: Bus<In> = bus(bits),
        pub leaf: Bus<Out, Leaf> = bundle(Leaf::mask(config)),
        /// The leaf of `entry` was being written as it was read, and must be asked for again.
        pub is_stale: Signal<Out, Bit>,
        /// Add a node of this depth, as the leaf of a new entry or, with `replaces`, of `entry`.
        pub grows: Signal<In, Bit>,
        pub replaces: Signal<In, Bit>,
        pub depth: Bus<In> = bus(bits),
        pub new_entry: Bus<Out> = bus(bits + 1),
        /// The bits of the highest entry, and whether growing may change that.
        pub width: Bus<Out> = bus(width_bits(config)),
        pub may_resize: Signal<Out, Bit>,
        ram: Ram<Leaf> = Ram::new(bits, Leaf::mask(config)),
        next_node: Reg = reg(bits),
        next_entry: Reg = reg(bits + 1),
        entry_bits: Reg = reg(width_bits(config)),
        entry_mask: Reg = reg(bits),
        wrote: DFF<Bit>,
        written: Reg = reg(bits),
        address: Bus<Local> = bus(bits),
        is_last_node: Signal<Local, Bit>,
        outgrows: Signal<Local, Bit>,
        first_node: Param = param(LITERALS),
        last_node: Param = constant(ones(bits)),
        first_width: Param = param(first_width),
        first_mask: Param = constant(ones(first_width)),
    } where {
        let bits = config.max_bits;
        let first_width = bit_length(LITERALS);
    }
}

impl Logic for LeafTable {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, next_node, next_entry, entry_bits, entry_mask, wrote, written);
        clock!(self, clock, ram);
        self.new_entry.next = self.next_entry.q.val();
        self.width.next = self.entry_bits.q.val();
        self.is_last_node.next = self.next_node.q.val() == self.last_node.val();
        self.outgrows.next = (self.next_entry.q.val() & !self.entry_mask.q.val()).any();
        self.may_resize.next = self.is_last_node.val() | self.outgrows.val();

        self.ram.read.next = true;
        self.ram.read_address.next = self.wanted.val();
        self.leaf.next = self.ram.read_data.val();
        self.is_stale.next = self.wrote.q.val() & (self.written.q.val() == self.entry.val());

        self.address.next = self.next_entry.q.val();
        if self.replaces.val() {
            self.address.next = self.entry.val();
        }
        self.ram.write.next = self.grows.val();
        self.ram.write_address.next = self.address.val();
        self.ram.write_data.next.node = self.next_node.q.val();
        self.ram.write_data.next.depth = self.depth.val();
        self.wrote.d.next = self.grows.val();
        self.written.d.next = self.address.val();

        if self.restarts.val() | (self.grows.val() & self.is_last_node.val()) {
            self.next_node.d.next = self.first_node.val();
            self.next_entry.d.next = self.first_node.val() + 1;
            self.entry_bits.d.next = self.first_width.val();
            self.entry_mask.d.next = self.first_mask.val();
        } else if self.grows.val() {
            self.next_node.d.next = self.next_node.q.val() + 1;
            if !self.replaces.val() {
                self.next_entry.d.next = self.next_entry.q.val() + 1;
            }
            if !self.replaces.val() & self.outgrows.val() {
                self.entry_bits.d.next = self.entry_bits.q.val() + 1;
                self.entry_mask.d.next = (self.entry_mask.q.val() << 1) | 1;
            }
        }
    }
}
