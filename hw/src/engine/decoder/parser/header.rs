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
    pub struct Header(config: &Config) {
        pub clock: Signal<In, Clock>,
        /// The next byte is a stream's first.
        pub restarts: Signal<In, Bit>,
        pub reads: Signal<In, Bit>,
        pub octet: Bus<In> = bus(LITERAL_BITS),
        pub is_last: Signal<Out, Bit>,
        /// `octet` is not valid at this place of a header.
        pub is_wrong: Signal<Out, Bit>,
        /// The header asks for wider codes than this core has.
        pub is_too_wide: Signal<Out, Bit>,
        pub block_mode: Signal<Out, Bit>,
        pub widest: Bus<Out> = bus(width_bits(config)),
        /// The number of codes, as one set bit.
        pub table_size: Bus<Out> = bundle(size),
        due: DFF<Due>,
        stated_block_mode: DFF<Bit>,
        stated_widest: Reg = reg(width_bits(config)),
        stated_size: Reg = bundle_reg(size),
        bits: Bus<Local> = bus(WIDTH_FIELD_BITS),
        first_magic: Param = param(Z_MAGIC[0]),
        second_magic: Param = param(Z_MAGIC[1]),
        block_mode_bit: Param = param(Z_BLOCK_MODE_BIT),
        /// Bit n is set if a header may say n.
        known_widths: Param = param(Z_CODE_BITS.map(|bits| 1 << bits).sum()),
        /// Bit n is set if this core's codes can have n bits.
        fitting_widths: Param = constant(ones(config.max_bits + 1)),
        narrowest: Param = param(*Z_CODE_BITS.start()),
        narrowest_top: Param = param(Z_NARROWEST_TOP),
    } where {
        let size = Code::mask(config).new_entry;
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
