//! The entries that a `recycle` stream's codes start.

use super::checker::{RECENT_ENTRIES, Token};
use crate::config::Config;
use crate::engine::clock_hand::ClockHand;
use crate::kit::*;

block! {
    /// Gives each token the entry that the hand chooses for it, or else code zero, which is never read.
    /// The newest entries are then no longer the highest, so it also marks anew the tokens that
    /// name them. It is one stage and a queue.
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
        /// The entries that the tokens before the held one have started, the newest first.
        earlier: Vec<Reg> = (0..RECENT_ENTRIES).map(|_| bundle_reg(mask.code)).collect(),
        newest: Bus<Local> = bundle(mask.code),
        takes: Signal<Local, Bit>,
        names_earlier: Signal<Local, Bit>,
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
        self.newest.next = 0.into();
        if self.hand.placed.val() {
            self.newest.next = self.hand.last_entry.val();
        }
        self.names_earlier.next = false;
        for i in 0..self.earlier.len() {
            self.earlier[i].clock.next = self.clock.val();
            self.earlier[i].d.next = self.earlier[i].q.val();
            self.names_earlier.next =
                self.names_earlier.val() | (self.earlier[i].q.val() == self.held.q.val().code);
        }
        self.queue.push.valid.next = self.held_valid.q.val();
        self.queue.push.item.next = self.held.q.val();
        self.queue.push.item.next.new_entry = self.newest.val();
        self.queue.push.item.next.is_recent =
            !self.held.q.val().is_literal & self.names_earlier.val();
        self.queue.push.item.next.is_own =
            !self.held.q.val().is_literal & (self.earlier[0].q.val() == self.held.q.val().code);
        Producer::<Token>::link(&mut self.allocated, &mut self.queue.pop);

        if self.queue.push.ready.val() {
            self.held_valid.d.next = self.takes.val();
            self.held.d.next = self.tokens.item.val();
        }
        if self.takes.val() {
            self.earlier[0].d.next = self.newest.val();
            for i in 1..self.earlier.len() {
                self.earlier[i].d.next = self.earlier[i - 1].q.val();
            }
        }
        if self.rst.val() {
            self.held_valid.d.next = false;
        }
    }
}
