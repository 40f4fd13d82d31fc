//! The choice of how new entries get their codes.

use super::cam::Match;
use super::evictor::Evictor;
use super::numberer::Numberer;
use super::way::home_bits;
use crate::config::Config;
use crate::kit::*;

block! {
    /// Gives each new string its code: a numberer does, or for `recycle` an evictor.
    pub struct Allotter {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// A step is taken, and what it finds. It needs `is_ready`, which comes from registers.
        pub advance: Signal<In, Bit>,
        pub found: Bus<In, Match>,
        /// That step lies between packets, and whether it is the first to.
        pub is_between: Signal<In, Bit>,
        pub just_ended: Signal<In, Bit>,
        pub literal_bits: Bus<In>,
        pub new_home: Bus<In>,
        pub is_ready: Signal<Out, Bit>,
        pub code: Bus<Out>,
        /// Spending this code clears the dictionary.
        pub is_last: Signal<Out, Bit>,
        /// The string that gets it is worth storing.
        pub has_room: Signal<Out, Bit>,
        pub victim: Bus<Out>,
        numberer: Vec<Numberer>,
        evictor: Vec<Evictor>,
    }
}

impl Allotter {
    pub fn new(config: &Config) -> Self {
        Self {
            found: bundle(Match {
                continues: true,
                longest: ones(if config.recycles() { config.max_bits } else { 0 }),
                ..Match::default()
            }),
            literal_bits: bus(config.literal_port_bits()),
            new_home: bus(home_bits(config)),
            code: bus(config.max_bits),
            victim: bus(home_bits(config)),
            numberer: optional(!config.recycles(), || Numberer::new(config)),
            evictor: optional(config.recycles(), || Evictor::new(config)),
            ..Default::default()
        }
    }
}

impl Logic for Allotter {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.numberer.len() {
            self.numberer[i].clock.next = self.clock.val();
            self.numberer[i].restarts.next = self.advance.val() & self.is_between.val();
            self.numberer[i].spends.next = self.advance.val() & self.found.val().continues;
            self.numberer[i].literal_bits.next = self.literal_bits.val();
            self.is_ready.next = true;
            self.code.next = self.numberer[i].code.val();
            self.is_last.next = self.numberer[i].is_last.val();
            self.has_room.next = self.numberer[i].has_room.val();
            self.victim.next = 0.into();
        }
        for i in 0..self.evictor.len() {
            self.evictor[i].clock.next = self.clock.val();
            self.evictor[i].rst.next = self.rst.val();
            self.evictor[i].advance.next = self.advance.val();
            self.evictor[i].restarts.next = self.just_ended.val();
            self.evictor[i].continues.next = self.found.val().continues;
            self.evictor[i].longest.next = self.found.val().longest;
            self.evictor[i].new_home.next = self.new_home.val();
            self.is_ready.next = self.evictor[i].is_ready.val();
            self.code.next = self.evictor[i].code.val();
            self.is_last.next = false;
            self.has_room.next = self.evictor[i].has_room.val();
            self.victim.next = self.evictor[i].victim.val();
        }
    }
}
