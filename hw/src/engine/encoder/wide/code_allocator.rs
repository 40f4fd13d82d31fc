//! The choice of how new entries get their codes.

use super::cam::Match;
use super::evictor::Evictor;
use super::way::location_bits;
use crate::config::Config;
use crate::engine::encoder::code_counter::CodeCounter;
use crate::kit::*;

block! {
    /// Gives each new string its code.
    pub struct CodeAllocator(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// The matcher takes a step. Allowed only while `is_ready`, which comes from registers.
        pub advance: Signal<In, Bit>,
        /// What the CAM finds in that step.
        pub found: Bus<In, Match> = bundle(Match {
            continues: true,
            longest: ones(if config.recycles() { config.max_bits } else { 0 }),
            ..Match::default()
        }),
        /// The step lies between two packets.
        pub is_between: Signal<In, Bit>,
        /// The step is the first after a packet's end.
        pub just_ended: Signal<In, Bit>,
        pub literal_bits: Bus<In> = bus(config.literal_port_bits()),
        pub new_location: Bus<In> = bus(location_bits(config)),
        pub is_ready: Signal<Out, Bit>,
        pub code: Bus<Out> = bus(config.max_bits),
        /// Spending this code clears the dictionary.
        pub is_last: Signal<Out, Bit>,
        /// The string that gets `code` is worth storing.
        pub has_room: Signal<Out, Bit>,
        pub victim: Bus<Out> = bus(location_bits(config)),
        code_counter: Vec<CodeCounter> = optional(!config.recycles(), || CodeCounter::new(config)),
        evictor: Vec<Evictor> = optional(config.recycles(), || Evictor::new(config)),
    }
}

impl Logic for CodeAllocator {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.code_counter.len() {
            self.code_counter[i].clock.next = self.clock.val();
            self.code_counter[i].restarts.next = self.advance.val() & self.is_between.val();
            self.code_counter[i].spends.next = self.advance.val() & self.found.val().continues;
            self.code_counter[i].literal_bits.next = self.literal_bits.val();
            self.is_ready.next = true;
            self.code.next = self.code_counter[i].code.val();
            self.is_last.next = self.code_counter[i].is_last.val();
            self.has_room.next = self.code_counter[i].has_room.val();
            self.victim.next = 0.into();
        }
        for i in 0..self.evictor.len() {
            self.evictor[i].clock.next = self.clock.val();
            self.evictor[i].rst.next = self.rst.val();
            self.evictor[i].advance.next = self.advance.val();
            self.evictor[i].restarts.next = self.just_ended.val();
            self.evictor[i].continues.next = self.found.val().continues;
            self.evictor[i].longest.next = self.found.val().longest;
            self.evictor[i].new_location.next = self.new_location.val();
            self.is_ready.next = self.evictor[i].is_ready.val();
            self.code.next = self.evictor[i].code.val();
            self.is_last.next = false;
            self.has_room.next = self.evictor[i].has_room.val();
            self.victim.next = self.evictor[i].victim.val();
        }
    }
}
