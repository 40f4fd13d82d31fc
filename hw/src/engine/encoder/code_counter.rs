//! The code of the next entry.

use crate::config::{Config, Format, LITERALS, WhenFull};
use crate::kit::*;

block! {
    /// Hands out the codes of new entries in order, and says when the dictionary is full.
    pub struct CodeCounter(config: &Config) {
        pub clock: Signal<In, Clock>,
        /// A packet starts.
        pub restarts: Signal<In, Bit>,
        /// A phrase ends and a byte follows, so `code` is spent, whether or not it is stored.
        pub spends: Signal<In, Bit>,
        pub literal_bits: Bus<In> = bus(config.literal_port_bits()),
        pub code: Bus<Out> = bus(config.max_bits),
        /// Spending this code clears the dictionary.
        pub is_last: Signal<Out, Bit>,
        /// The string that gets this code is worth storing.
        pub has_room: Signal<Out, Bit>,
        /// The next entry's code. Its top bit is set only past the last entry.
        next_code: Reg = reg(config.max_bits + 1),
        /// `is_last`, which is worked out a code ahead.
        reaches_last: Reg = reg(config.is_pipelined().into()),
        first_code: Bus<Local> = bus(bit_length(LITERALS)),
        first_entry: Param = param(LITERALS + config.format.control_codes()),
        last_entry: Param = param(config.last_entry()),
        entry_before_last: Param = param(config.last_entry() - 1),
        control_codes: Param = param(config.format.control_codes()),
        code_bits: Param = param(config.max_bits),
        resets: Param<Bit> = flag(config.when_full == WhenFull::Reset),
        is_gif: Param<Bit> = flag(config.format == Format::Gif),
        looks_ahead: Param<Bit> = flag(config.is_pipelined()),
    }
}

impl Logic for CodeCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, next_code, reaches_last);
        self.code.next = self.next_code.q.val();
        self.is_last.next = self.resets.val() & (self.next_code.q.val() == self.last_entry.val());
        if self.looks_ahead.val() {
            self.is_last.next = self.resets.val() & self.reaches_last.q.val().any();
        }
        self.has_room.next = !self.is_last.val()
            & (self.resets.val() | !(self.next_code.q.val() >> self.code_bits.val()).any());

        // GIF's entries start above each packet's own literals.
        self.first_code.next = self.first_entry.val();
        if self.is_gif.val() {
            self.first_code.next = (1 << self.literal_bits.val()) | self.control_codes.val();
        }

        // `spends` comes late, so it only enables.
        if self.restarts.val() | self.spends.val() {
            self.reaches_last.d.next = (!self.restarts.val()
                & (self.next_code.q.val() == self.entry_before_last.val()))
            .into();
            if self.restarts.val() | self.is_last.val() {
                self.next_code.d.next = self.first_code.val();
            } else if self.has_room.val() {
                self.next_code.d.next = self.next_code.q.val() + 1;
            }
        }
    }
}
