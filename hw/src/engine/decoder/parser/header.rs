//! The header of a `.Z` stream.

use crate::config::{
    Config, LITERAL_BITS, Z_BLOCK_MODE_BIT, Z_CODE_BITS, Z_MAGIC, Z_NARROWEST_TOP,
};
use crate::engine::decoder::checker::Code;
use crate::engine::decoder::unpacker::width_bits;
use crate::kit::*;

const WIDTH_FIELD_BITS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Due {
    Magic1,
    Magic2,
    Flags,
}

block! {
    /// Checks the three bytes that open a `.Z` stream, and keeps what the third says.
    pub struct Header {
        pub clock: Signal<In, Clock>,
        /// The next byte is a stream's first.
        pub restarts: Signal<In, Bit>,
        pub reads: Signal<In, Bit>,
        pub octet: Bus<In>,
        pub is_last: Signal<Out, Bit>,
        /// `octet` is not valid at this place of a header.
        pub is_wrong: Signal<Out, Bit>,
        /// The header asks for wider codes than this core has.
        pub is_too_wide: Signal<Out, Bit>,
        pub block_mode: Signal<Out, Bit>,
        pub widest: Bus<Out>,
        /// The number of codes, as one set bit.
        pub table_size: Bus<Out>,
        due: DFF<Due>,
        stated_block_mode: DFF<Bit>,
        stated_widest: Reg,
        stated_size: Reg,
        bits: Bus<Local>,
        first_magic: Param,
        second_magic: Param,
        block_mode_bit: Param,
        /// Bit n is set if a header may say n.
        known_widths: Param,
        /// Bit n is set if this core's codes can have n bits.
        fitting_widths: Param,
        narrowest: Param,
        narrowest_top: Param,
    }
}

impl Header {
    pub fn new(config: &Config) -> Self {
        let size = Code::mask(config).new_entry;
        Self {
            octet: bus(LITERAL_BITS),
            widest: bus(width_bits(config)),
            table_size: bundle(size),
            stated_widest: reg(width_bits(config)),
            stated_size: bundle_reg(size),
            bits: bus(WIDTH_FIELD_BITS),
            first_magic: param(Z_MAGIC[0]),
            second_magic: param(Z_MAGIC[1]),
            block_mode_bit: param(Z_BLOCK_MODE_BIT),
            known_widths: param(Z_CODE_BITS.map(|bits| 1 << bits).sum()),
            fitting_widths: constant(ones(config.max_bits + 1)),
            narrowest: param(*Z_CODE_BITS.start()),
            narrowest_top: param(Z_NARROWEST_TOP),
            ..Default::default()
        }
    }
}

impl Logic for Header {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, due, stated_block_mode, stated_widest, stated_size);
        self.block_mode.next = self.stated_block_mode.q.val();
        self.widest.next = self.stated_widest.q.val();
        self.table_size.next = self.stated_size.q.val();
        self.bits.next = self.octet.val();
        self.is_last.next = self.due.q.val() == Due::Flags;
        self.is_too_wide.next =
            self.is_last.val() & !self.fitting_widths.val().get_bit(self.bits.val().index());
        match self.due.q.val() {
            Due::Magic1 => self.is_wrong.next = self.octet.val() != self.first_magic.val(),
            Due::Magic2 => self.is_wrong.next = self.octet.val() != self.second_magic.val(),
            Due::Flags => {
                self.is_wrong.next = !self.known_widths.val().get_bit(self.bits.val().index())
            }
        }

        // Every byte is kept as if it were the flags, which the last one is.
        if self.reads.val() {
            self.due.d.next = Due::Flags;
            if self.due.q.val() == Due::Magic1 {
                self.due.d.next = Due::Magic2;
            }
            self.stated_block_mode.d.next =
                self.octet.val().get_bit(self.block_mode_bit.val().index());
            self.stated_size.d.next = 1 << self.bits.val();
            self.stated_widest.d.next = self.bits.val();
            if self.bits.val() == self.narrowest.val() {
                self.stated_widest.d.next = self.narrowest_top.val();
            }
        }
        if self.restarts.val() {
            self.due.d.next = Due::Magic1;
        }
    }
}
