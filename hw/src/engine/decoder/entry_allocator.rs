//! The entries that a `recycle` stream's codes start.

use super::checker::Token;
use crate::config::Config;
use crate::engine::clock_hand::ClockHand;
use crate::kit::*;

block! {
    /// Gives each token the entry that the hand chooses for it, or else code zero, which is never read.
    /// It is one stage and a queue.
    pub struct EntryAllocator(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub tokens: Consumer<Token> = Consumer::new(mask),
        pub allocated: Producer<Token> = Producer::new(mask),
        hand: ClockHand = ClockHand::new(config),
        queue: Fifo<Token> = Fifo::new(mask, 2),
        held: Reg<Token> =
            bundle_reg(Token { code: mask.code, is_literal: true, ends: true,..Token::default() }),
        held_valid: DFF<Bit>,
        takes: Signal<Local, Bit>,
    } where {
        let mask = Token::mask(config);
    }
}

impl Logic for EntryAllocator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, held_valid);
        clock!(self, clock, hand, queue);
        self.queue.rst.next = self.rst.val();
        self.tokens.ready.next = self.queue.push.ready.val() & self.hand.is_ready.val();
        self.takes.next = self.tokens.ready.val() & self.tokens.valid.val();
        self.hand.restarts.next = self.rst.val() | (self.takes.val() & self.tokens.item.val().ends);
        self.hand.moves.next = self.takes.val();
        self.hand.code.next = self.tokens.item.val().code;

        // The hand's last move was for the token in `held`.
        self.queue.push.valid.next = self.held_valid.q.val();
        self.queue.push.item.next = self.held.q.val();
        if self.hand.placed.val() {
            self.queue.push.item.next.new_entry = self.hand.last_entry.val();
        }
        Producer::<Token>::link(&mut self.allocated, &mut self.queue.pop);

        if self.queue.push.ready.val() {
            self.held_valid.d.next = self.takes.val();
            self.held.d.next = self.tokens.item.val();
        }
        if self.rst.val() {
            self.held_valid.d.next = false;
        }
    }
}
