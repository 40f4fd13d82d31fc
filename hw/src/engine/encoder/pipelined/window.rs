//! The bytes that are in the matcher's stages.

use crate::config::Config;
use crate::engine::encoder::input_stage::Symbols;
use crate::kit::*;

block! {
    /// Moves each symbol through the five stages, and says where in its packet the last stage's symbol stands.
    pub struct Window(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub advance: Signal<In, Bit>,
        pub symbol: Bus<In, Symbols> = bundle(symbols),
        /// The byte of each stage, the oldest lowest.
        pub history: Bus<Out> = bus(40),
        pub fetched: Bus<Out, Symbols> = bundle(symbols),
        pub decided: Bus<Out, Symbols> = bundle(symbols),
        pub stored: Bus<Out, Symbols> = bundle(symbols),
        /// The last stage will start a packet after this step, by opening it or by a cut.
        pub opens_next: Signal<Out, Bit>,
        /// The symbol in the fetched stage is a byte that may extend a string.
        pub may_extend: Signal<Out, Bit>,
        /// The symbol in the last stage opens a packet.
        pub opens: Signal<Out, Bit>,
        /// The symbol in the last stage comes after a byte.
        pub follows: Signal<Out, Bit>,
        /// The symbol in the last stage is a byte, and comes after another of its packet.
        pub continues: Signal<Out, Bit>,
        arrived_stage: Reg<Symbols> = bundle_reg(symbols),
        read_stage: Reg<Symbols> = bundle_reg(symbols),
        fetched_stage: Reg<Symbols> = bundle_reg(symbols),
        decided_stage: Reg<Symbols> = bundle_reg(symbols),
        stored_stage: Reg<Symbols> = bundle_reg(symbols),
        is_opening: DFF<Bit>,
        is_following: DFF<Bit>,
        is_continuing: DFF<Bit>,
    } where {
        let symbols = Symbols::mask(config);
    }
}

impl Logic for Window {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, arrived_stage, read_stage, fetched_stage, decided_stage);
        dff_setup!(self, clock, stored_stage, is_opening, is_following, is_continuing);
        self.fetched.next = self.fetched_stage.q.val();
        self.decided.next = self.decided_stage.q.val();
        self.stored.next = self.stored_stage.q.val();
        self.history.next = self.stored.val().data
            | (self.decided.val().data << 8)
            | (self.fetched.val().data << 16)
            | (self.read_stage.q.val().data << 24)
            | (self.arrived_stage.q.val().data << 32);
        self.may_extend.next = self.fetched.val().present.any() & !self.fetched.val().cuts;
        self.opens_next.next = self.decided.val().cuts
            | (!self.stored.val().present.any()
                & (self.decided.val().present.any() | self.decided.val().empty_packet));
        self.opens.next = self.is_opening.q.val();
        self.follows.next = self.is_following.q.val();
        self.continues.next = self.is_continuing.q.val();
        if self.advance.val() {
            self.arrived_stage.d.next = self.symbol.val();
            self.read_stage.d.next = self.arrived_stage.q.val();
            self.fetched_stage.d.next = self.read_stage.q.val();
            self.decided_stage.d.next = self.fetched.val();
            self.stored_stage.d.next = self.decided.val();
            self.is_opening.d.next = self.opens_next.val() & !self.decided.val().cuts;
            self.is_following.d.next = self.stored.val().present.any();
            self.is_continuing.d.next = (self.stored.val().present & self.decided.val().present)
                .any()
                & !self.decided.val().cuts;
        }
    }
}
