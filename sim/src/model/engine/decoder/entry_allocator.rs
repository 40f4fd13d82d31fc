//! The entries that a `recycle` stream's codes start.

use super::checker::Token;
use crate::model::engine::clock_hand::ClockHand;
use crate::model::kit::fifo::Fifo;
use crate::model::kit::valid::Valid;
use lzwcore_hw::Config;

pub struct EntryAllocator {
    pub hand: ClockHand,
    held: Valid<Token>,
    queue: Fifo<Token>,
}

impl EntryAllocator {
    pub fn new(config: &Config) -> EntryAllocator {
        EntryAllocator {
            hand: ClockHand::new(config),
            held: Valid::default(),
            queue: Fifo::default(),
        }
    }

    #[inline(always)]
    pub fn token(&self) -> Valid<Token> {
        self.queue.head()
    }

    /// Returns `tokens.ready`.
    #[inline(never)]
    pub fn step(&mut self, offered: Valid<Token>, is_taken: bool) -> bool {
        let has_room = self.queue.ready();
        let is_ready = self.hand.is_ready();
        self.queue.step(self.held, is_taken);
        self.hand.tick();
        if has_room {
            self.held = offered.get().filter(|_| is_ready).map(|token| self.renumber(token)).into();
        }
        has_room && is_ready
    }

    #[inline(always)]
    fn renumber(&mut self, token: Token) -> Token {
        let mut new_entry = 0;
        if token.ends {
            self.hand.restart();
        } else if let Some((entry, _)) = self.hand.place(token.code) {
            new_entry = entry;
        }
        Token { new_entry, ..token }
    }
}
