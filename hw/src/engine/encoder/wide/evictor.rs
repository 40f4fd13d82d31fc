//! The codes of a `recycle` encoder's new entries, and the slots of its old ones.

use super::way::location_bits;
use crate::config::Config;
use crate::engine::clock_hand::ClockHand;
use crate::kit::*;

block! {
    /// Gives each new string the code that the clock hand chooses. It remembers where the CAM has
    /// put each entry, so that the one which a new string replaces can be erased in the next step.
    /// An entry that the CAM has dropped has no location, but is an entry to the hand, as it is to
    /// a decoder.
    pub struct Evictor(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// The matcher takes a step. Allowed only while `is_ready`.
        pub advance: Signal<In, Bit>,
        /// With `advance`: a packet is over.
        pub restarts: Signal<In, Bit>,
        /// With `advance`: the phrase `longest` ends, and a byte follows.
        pub continues: Signal<In, Bit>,
        pub longest: Bus<In> = bundle(code),
        /// The location of the string that was stored in the last step, or zero.
        pub new_location: Bus<In> = bundle(location),
        pub is_ready: Signal<Out, Bit>,
        pub code: Bus<Out> = bundle(code),
        pub has_room: Signal<Out, Bit>,
        /// The location to erase in this step, or zero.
        pub victim: Bus<Out> = bundle(location),
        hand: ClockHand = ClockHand::new(config),
        locations: Ram<Word> = Ram::new(config.max_bits, location),
        victim_location: Reg = bundle_reg(location),
        within_way: Param = constant(ones(config.slot_bits())),
    } where {
        let code = ones(config.max_bits);
        let location = ones(location_bits(config));
    }
}

impl Logic for Evictor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, victim_location);
        clock!(self, clock, hand, locations);
        self.hand.restarts.next = self.rst.val() | (self.advance.val() & self.restarts.val());
        self.hand.moves.next = self.advance.val() & self.continues.val();
        self.hand.code.next = self.longest.val();
        self.is_ready.next = self.hand.is_ready.val();
        self.code.next = self.hand.entry.val();
        self.has_room.next = self.hand.places.val();
        self.victim.next = self.victim_location.q.val();

        self.locations.read.next = self.advance.val() & self.continues.val();
        self.locations.read_address.next = self.hand.ahead.val();
        self.locations.write.next = self.hand.just_moved.val() & self.hand.placed.val();
        self.locations.write_address.next = self.hand.last_entry.val();
        self.locations.write_data.next = self.new_location.val();

        // A location in way zero means no victim, so its slot bits may be anything.
        if self.advance.val() {
            self.victim_location.d.next = self.locations.read_data.val() & self.within_way.val();
            if self.continues.val() & self.hand.places.val() & !self.hand.is_filling.val() {
                self.victim_location.d.next = self.locations.read_data.val();
            }
        }
        if self.rst.val() {
            self.victim_location.d.next = self.victim_location.q.val() & self.within_way.val();
        }
    }
}
