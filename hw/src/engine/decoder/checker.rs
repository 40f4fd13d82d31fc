//! Checks each code against the dictionary's size.

use crate::config::Config;
use crate::engine::fault::Fault;
use crate::kit::*;

record! {
    /// A data code, or the end of a packet.
    Code {
        code: Word,
        /// The entry that this code starts and the next completes. It stops at the table's size.
        new_entry: Word,
        is_literal: bool,
        ends: bool,
        /// Counts only with `ends`.
        fault: Word,
    }
}

impl Code {
    pub fn mask(config: &Config) -> Code {
        Code {
            code: ones(config.widest_code()),
            new_entry: ones(config.max_bits + 1),
            is_literal: true,
            ends: true,
            fault: ones(Fault::BITS),
        }
    }
}

record! {
    /// A checked code, or the end of a packet, on its way to the dictionary.
    Token {
        /// With `ends`, the low bits are the fault.
        code: Word,
        new_entry: Word,
        /// Needs no dictionary entry. Also set with `ends`.
        is_literal: bool,
        ends: bool,
    }
}

impl Token {
    pub fn mask(config: &Config) -> Token {
        let code = ones(config.max_bits);
        Token { code, new_entry: code, is_literal: true, ends: true }
    }
}

block! {
    /// Refuses codes that cannot exist yet. It is one stage, which moves when `tokens` is ready.
    pub struct Checker(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub codes: Consumer<Code> = Consumer::new(Code::mask(config)),
        pub tokens: Producer<Token> = Producer::new(Token::mask(config)),
        /// The code on offer is dropped, and the packet's rest must be too.
        pub abort: Signal<Out, Bit>,
        held: Reg<Code> = bundle_reg(Code::mask(config)),
        held_valid: DFF<Bit>,
        /// The held code is below the entry that it starts.
        exists: DFF<Bit>,
        needs_entry: Signal<Local, Bit>,
        is_bad: Signal<Local, Bit>,
        low_bits: Bus<Local> = bus(Fault::BITS),
        bad_code: Param = Fault::BadCode.param(),
        fault_mask: Param = constant(ones(Fault::BITS)),
    }
}

impl Logic for Checker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, held_valid, exists);
        self.needs_entry.next = !self.held.q.val().ends & !self.held.q.val().is_literal;
        self.is_bad.next = self.needs_entry.val() & !self.exists.q.val();
        self.abort.next = self.held_valid.q.val() & self.is_bad.val();

        self.tokens.valid.next = self.held_valid.q.val();
        self.tokens.item.next.new_entry = self.held.q.val().new_entry;
        self.tokens.item.next.ends = self.held.q.val().ends | self.is_bad.val();
        self.tokens.item.next.is_literal = !self.needs_entry.val() | self.is_bad.val();

        // An end has no code, so its fault travels in that field.
        self.low_bits.next = self.held.q.val().code;
        if self.held.q.val().ends {
            self.low_bits.next = self.held.q.val().fault;
        } else if self.is_bad.val() {
            self.low_bits.next = self.bad_code.val();
        }
        self.tokens.item.next.code =
            self.low_bits.val() | (self.held.q.val().code & !self.fault_mask.val());

        // The comparison has this stage to itself.
        self.codes.ready.next = self.tokens.ready.val();
        if self.tokens.ready.val() {
            self.held_valid.d.next = self.codes.valid.val() & !self.abort.val();
            self.held.d.next = self.codes.item.val();
            self.exists.d.next = self.codes.item.val().code < self.codes.item.val().new_entry;
        }
        if self.rst.val() {
            self.held_valid.d.next = false;
        }
    }
}
