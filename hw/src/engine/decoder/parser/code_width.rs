//! The width of the next word.

use super::view::Growth;
use crate::config::{Config, Format, LITERAL_BITS};
use crate::engine::decoder::checker::Code;
use crate::engine::decoder::unpacker::width_bits;
use crate::kit::*;

block! {
    /// Counts the entries, and from them knows the width of the next word.
    pub struct CodeWidth(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub growth: Bus<In, Growth> = bundle(Growth::mask(config)),
        /// A packet's first word is next.
        pub opens: Signal<In, Bit>,
        /// A word is fetched in this cycle.
        pub takes: Signal<In, Bit>,
        /// With `takes`: the word is a code, and not a header byte or padding.
        pub is_code: Signal<In, Bit>,
        /// Go on to the next width, or with `restarts` back to the first.
        pub resizes: Signal<In, Bit>,
        pub restarts: Signal<In, Bit>,
        /// The bits of a word: its code, and any flag above that.
        pub width: Bus<Out> = bus(width_bits(config)),
        /// A mask of the bits that hold the code.
        pub mask: Bus<Out> = bundle(code.code),
        /// The entry that the next code starts. It stops at the table's size.
        pub new_entry: Bus<Out> = bundle(code.new_entry),
        /// The next code is the last of this width.
        pub widens: Signal<Out, Bit>,
        pub just_widened: Signal<Out, Bit>,
        bits: Reg = reg(width_bits(config)),
        code_mask: Reg = bundle_reg(code.code),
        entry: Reg = bundle_reg(code.new_entry),
        has_just_widened: DFF<Bit>,
        outgrows: Signal<Local, Bit>,
        opening_width: Param = param(opening),
        opening_mask: Param = constant(ones(opening)),
    } where {
        let code = Code::mask(config);
        let opening = LITERAL_BITS + usize::from(config.format != Format::Z);
    }
}

impl Logic for CodeWidth {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, bits, code_mask, entry, has_just_widened);
        self.width.next = self.bits.q.val();
        self.mask.next = self.code_mask.q.val();
        self.new_entry.next = self.entry.q.val();
        self.just_widened.next = self.has_just_widened.q.val();

        // With early change the last entry of a width is the mask itself, and otherwise the next.
        self.outgrows.next = (self.entry.q.val() & !self.code_mask.q.val()).any();
        if self.growth.val().early {
            self.outgrows.next = !(!self.entry.q.val() & self.code_mask.q.val()).any();
        }
        self.widens.next = self.outgrows.val() & (self.bits.q.val() != self.growth.val().widest);

        if self.takes.val() {
            self.has_just_widened.d.next = false;
            if self.is_code.val() & !(self.entry.q.val() & self.growth.val().table_size).any() {
                self.entry.d.next = self.entry.q.val() + 1;
            }
        }
        if self.resizes.val() {
            self.has_just_widened.d.next = !self.restarts.val();
            self.bits.d.next = self.bits.q.val() + 1;
            self.code_mask.d.next = (self.code_mask.q.val() << 1) | 1;
            if self.restarts.val() {
                self.bits.d.next = self.growth.val().first_width;
                self.code_mask.d.next = (2 << self.growth.val().literal_bits) - 1;
                self.entry.d.next = self.growth.val().first_entry;
            }
        }
        if self.opens.val() {
            self.bits.d.next = self.opening_width.val();
            self.code_mask.d.next = self.opening_mask.val();
        }
    }
}
