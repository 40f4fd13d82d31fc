//! What the resolver remembers of the dictionary.

use crate::config::{Config, LITERALS};
use crate::engine::decoder::unpacker::width_bits;
use crate::kit::*;

record! {
    Place {
        node: Word,
        depth: Word,
    }
}

impl Place {
    pub fn mask(config: &Config) -> Place {
        Place { node: ones(config.max_bits), depth: ones(config.max_bits) }
    }
}

block! {
    /// Each entry's tip, which is the tree node that is the whole entry, and each node's parent. Both
    /// are there a cycle after they are asked for.
    pub struct Tree {
        pub clock: Signal<In, Clock>,
        pub restarts: Signal<In, Bit>,
        pub entry: Bus<In>,
        pub tip: Bus<Out, Place>,
        pub place: Bus<In, Place>,
        /// Ask for the parent of `parent`, and not of `place`.
        pub climbs: Signal<In, Bit>,
        pub parent: Bus<Out>,
        /// Add a node below `place`, as the tip of a new entry or, with `replaces`, of `entry`.
        pub grows: Signal<In, Bit>,
        pub replaces: Signal<In, Bit>,
        pub new_node: Bus<Out>,
        pub is_last_node: Signal<Out, Bit>,
        pub new_entry: Bus<Out>,
        /// The bits of the highest entry.
        pub width: Bus<Out>,
        tips: Ram<Place>,
        parents: Ram<Word>,
        next_node: Reg,
        next_entry: Reg,
        entry_bits: Reg,
        first_node: Param,
        last_node: Param,
        first_entry: Param,
        first_width: Param,
    }
}

impl Tree {
    pub fn new(config: &Config) -> Self {
        let bits = config.max_bits;
        Self {
            entry: bus(bits),
            tip: bundle(Place::mask(config)),
            place: bundle(Place::mask(config)),
            parent: bus(bits),
            new_node: bus(bits),
            new_entry: bus(bits + 1),
            width: bus(width_bits(config)),
            tips: Ram::new(bits, Place::mask(config)),
            parents: Ram::new(bits, ones(bits)),
            next_node: reg(bits),
            next_entry: reg(bits + 1),
            entry_bits: reg(width_bits(config)),
            first_node: param(LITERALS),
            last_node: constant(ones(bits)),
            first_entry: param(LITERALS + 1),
            first_width: param(bit_length(LITERALS)),
            ..Default::default()
        }
    }
}

impl Logic for Tree {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, next_node, next_entry, entry_bits);
        clock!(self, clock, tips, parents);
        self.new_node.next = self.next_node.q.val();
        self.is_last_node.next = self.next_node.q.val() == self.last_node.val();
        self.new_entry.next = self.next_entry.q.val();
        self.width.next = self.entry_bits.q.val();

        self.tips.read.next = true;
        self.tips.read_address.next = self.entry.val();
        self.tip.next = self.tips.read_data.val();
        self.parents.read.next = true;
        self.parents.read_address.next = self.place.val().node;
        if self.climbs.val() {
            self.parents.read_address.next = self.parents.read_data.val();
        }
        self.parent.next = self.parents.read_data.val();

        self.tips.write.next = self.grows.val();
        self.tips.write_address.next = self.next_entry.q.val();
        if self.replaces.val() {
            self.tips.write_address.next = self.entry.val();
        }
        self.tips.write_data.next.node = self.next_node.q.val();
        self.tips.write_data.next.depth = self.place.val().depth + 1;
        self.parents.write.next = self.grows.val();
        self.parents.write_address.next = self.next_node.q.val();
        self.parents.write_data.next = self.place.val().node;

        if self.restarts.val() {
            self.next_node.d.next = self.first_node.val();
            self.next_entry.d.next = self.first_entry.val();
            self.entry_bits.d.next = self.first_width.val();
        } else if self.grows.val() {
            self.next_node.d.next = self.next_node.q.val() + 1;
            if !self.replaces.val() {
                self.next_entry.d.next = self.next_entry.q.val() + 1;
                if (self.next_entry.q.val() >> self.entry_bits.q.val()).any() {
                    self.entry_bits.d.next = self.entry_bits.q.val() + 1;
                }
            }
        }
    }
}
