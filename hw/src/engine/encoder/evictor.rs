//! The codes of a `recycle` encoder's new entries, and the slots of its old ones.

use super::way::home_bits;
use crate::config::Config;
use crate::engine::hand::Hand;
use crate::kit::*;

block! {
    /// Stands in the numberer's place. It remembers where the CAM has put each entry, so that the one
    /// which a new string replaces can be erased in the next step. An entry that the CAM has dropped
    /// has no home, but is an entry to the hand, as it is to a decoder.
    pub struct Evictor {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// A step is taken. It needs `is_ready`.
        pub advance: Signal<In, Bit>,
        /// With `advance`: a packet is over.
        pub restarts: Signal<In, Bit>,
        /// With `advance`: the phrase `longest` ends, and a byte follows.
        pub continues: Signal<In, Bit>,
        pub longest: Bus<In>,
        /// That of the string stored in the last step, or zero.
        pub new_home: Bus<In>,
        pub is_ready: Signal<Out, Bit>,
        pub code: Bus<Out>,
        pub has_room: Signal<Out, Bit>,
        /// The home to erase in this step, or zero.
        pub victim: Bus<Out>,
        hand: Hand,
        homes: Ram<Word>,
        doomed: Reg,
        within_way: Param,
    }
}

impl Evictor {
    pub fn new(config: &Config) -> Self {
        let code = ones(config.max_bits);
        let home = ones(home_bits(config));
        Self {
            longest: bundle(code),
            new_home: bundle(home),
            code: bundle(code),
            victim: bundle(home),
            hand: Hand::new(config),
            homes: Ram::new(config.max_bits, home),
            doomed: bundle_reg(home),
            within_way: constant(ones(config.slot_bits())),
            ..Default::default()
        }
    }
}

impl Logic for Evictor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, doomed);
        clock!(self, clock, hand, homes);
        self.hand.restarts.next = self.rst.val() | (self.advance.val() & self.restarts.val());
        self.hand.moves.next = self.advance.val() & self.continues.val();
        self.hand.code.next = self.longest.val();
        self.is_ready.next = self.hand.is_ready.val();
        self.code.next = self.hand.entry.val();
        self.has_room.next = self.hand.places.val();
        self.victim.next = self.doomed.q.val();

        self.homes.read.next = self.advance.val() & self.continues.val();
        self.homes.read_address.next = self.hand.ahead.val();
        self.homes.write.next = self.hand.just_moved.val() & self.hand.placed.val();
        self.homes.write_address.next = self.hand.last_entry.val();
        self.homes.write_data.next = self.new_home.val();

        // Way zero is none, so the slot may be anything.
        if self.advance.val() {
            self.doomed.d.next = self.homes.read_data.val() & self.within_way.val();
            if self.continues.val() & self.hand.places.val() & !self.hand.is_filling.val() {
                self.doomed.d.next = self.homes.read_data.val();
            }
        }
        if self.rst.val() {
            self.doomed.d.next = self.doomed.q.val() & self.within_way.val();
        }
    }
}
