//! The dictionary's lookup loop.

use super::bank::Bank;
use super::epoch::Epoch;
use super::way::{Request, location_bits};
use crate::config::Config;
use crate::kit::*;

record! {
    /// The outcome of one step.
    Match {
        /// Bit j: the anchor and the next j + 1 bytes are an entry.
        hits: Word,
        /// The phrase ends within these bytes, and `longest` is its code.
        breaks: bool,
        longest: Word,
        /// The phrase ends and a byte follows, so there is a string to store.
        continues: bool,
        /// No way has room for that string.
        is_set_full: bool,
        next_anchor: Word,
    }
}

block! {
    /// Looks up the string that extends the anchor code, and stores it if it misses. On a miss the
    /// phrase ends, and the byte that broke the match is the next anchor.
    ///
    /// The K banks look up 1 to K bytes at once, and since the dictionary is prefix-closed, their
    /// hits form a thermometer. With j < K hits the phrase ends: bank j has its code, and bank j +
    /// 1 stores the longer string. With K hits the anchor moves on to bank K's code.
    ///
    /// After a step, `anchor` must be that step's `next_anchor`, and `bytes` must have moved past it,
    /// since the RAMs have already been read for them.
    pub struct Cam(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// Takes a step. Must be low while `sweeping`.
        pub advance: Signal<In, Bit>,
        pub anchor: Bus<In> = bundle(code),
        /// Without an anchor nothing hits, and the first byte becomes one.
        pub anchored: Signal<In, Bit>,
        /// The bytes to look up, and as many after them.
        pub bytes: Bus<In> = bus(16 * byte_lanes),
        pub present: Bus<In> = bus(byte_lanes),
        /// With `advance`: store the string that misses, as `new_code`.
        pub may_store: Signal<In, Bit>,
        pub new_code: Bus<In> = bundle(code),
        /// With `advance`: forget every entry.
        pub expire: Signal<In, Bit>,
        pub sweeping: Signal<Out, Bit>,
        pub found: Bus<Out, Match> = bundle(found),
        /// For `recycle`: where the last step stored its string, or zero.
        pub new_location: Bus<Out> = bus(location_bits(config)),
        /// For `recycle`: the location to erase in this step, or zero.
        pub victim: Bus<In> = bus(location_bits(config)),
        bank: Vec<Bank> = (1..=byte_lanes).map(|depth| Bank::new(config, depth)).collect(),
        epoch: Epoch = Epoch::new(config),
        /// Bit j: byte lanes 0 to j all belong to this packet.
        reach: Bus<Local> = bus(byte_lanes),
        hits: Bus<Local> = bus(byte_lanes),
        /// Bit j: bank j is the first to miss, and within reach.
        first_miss: Bus<Local> = bus(byte_lanes),
        full: Bus<Local> = bus(byte_lanes),
        breaking_byte: Bus<Local> = bus(8),
        deepest_code: Bus<Local> = bundle(code),
        request: Bus<Local, Request> = bundle(Request::mask(config, byte_lanes)),
        slot_bits: Param = param(config.slot_bits()),
        anchor_tag_bits: Param = param(config.max_bits - config.slot_bits()),
        last_bank: Param = param(byte_lanes - 1),
        recycles: Param<Bit> = flag(config.recycles()),
    } where {
        let byte_lanes = config.bytes_per_cycle;
        let code = ones(config.max_bits);
        let found = Match {
            hits: ones(byte_lanes),
            breaks: true,
            longest: code,
            continues: true,
            is_set_full: true,
            next_anchor: code,
        };
    }
}

impl Logic for Cam {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, epoch);
        self.epoch.rst.next = self.rst.val();
        self.epoch.advance.next = self.advance.val();
        self.epoch.expire.next = self.expire.val();
        self.sweeping.next = self.epoch.sweeping.val();

        // An absent byte lane hides those after it, which are the next packet's.
        self.reach.next = (self.anchored.val() & self.present.val().get_bit(0)).into();
        for j in 1..self.bank.len() {
            self.reach.next = self
                .reach
                .val()
                .replace_bit(j, self.reach.val().get_bit(j - 1) & self.present.val().get_bit(j));
        }

        // The last bank's code is zero without a hit, so it needs no multiplexer of its own.
        self.hits.next = 0.into();
        self.full.next = 0.into();
        self.found.next.longest = self.anchor.val();
        self.breaking_byte.next = self.bytes.val();
        for j in 0..self.bank.len() {
            self.hits.next = self.hits.val().replace_bit(j, self.bank[j].hit.val());
            self.full.next = self.full.val().replace_bit(j, self.bank[j].full.val());
            if j == self.last_bank.val().index() {
                self.deepest_code.next = self.bank[j].code.val();
            } else if self.bank[j].hit.val() {
                self.found.next.longest = self.bank[j].code.val();
                self.breaking_byte.next = self.bytes.val() >> (8 * (j + 1));
            }
        }
        self.first_miss.next = (!self.hits.val().get_bit(0) & self.reach.val().get_bit(0)).into();
        for j in 1..self.bank.len() {
            self.first_miss.next = self.first_miss.val().replace_bit(
                j,
                self.hits.val().get_bit(j - 1)
                    & !self.hits.val().get_bit(j)
                    & self.reach.val().get_bit(j),
            );
        }
        self.found.next.hits = self.hits.val();
        self.found.next.breaks = !(self.hits.val() >> self.last_bank.val()).any();
        self.found.next.continues = self.first_miss.val().any();
        self.found.next.is_set_full = (self.first_miss.val() & self.full.val()).any();
        if !self.found.val().breaks {
            self.breaking_byte.next = 0.into();
        }
        self.found.next.next_anchor = self.deepest_code.val() | self.breaking_byte.val();

        // Each bank keeps as much of the request as its depth needs.
        self.request.next.advance = self.advance.val();
        self.request.next.tag = (self.anchor.val() >> self.slot_bits.val())
            | (self.bytes.val() << self.anchor_tag_bits.val());
        self.request.next.code = self.new_code.val();
        self.request.next.epoch = self.epoch.epoch.val();
        self.request.next.just_swept = self.epoch.just_swept.val();
        self.request.next.sweeping = self.epoch.sweeping.val();
        self.request.next.sweep_address = self.epoch.sweep_address.val();
        self.request.next.victim = self.victim.val() >> self.slot_bits.val();
        if self.recycles.val() & !self.epoch.sweeping.val() {
            self.request.next.sweep_address = self.victim.val();
        }
        self.new_location.next = 0.into();
        self.request.next.next_anchor = self.found.val().next_anchor;
        self.request.next.ahead = self.bytes.val() >> 8;
        self.request.next.extra_bytes = self.hits.val();
        for j in 0..self.bank.len() {
            self.bank[j].clock.next = self.clock.val();
            self.bank[j].request.next = self.request.val();
            self.new_location.next = self.new_location.val() | self.bank[j].location.val();
            self.bank[j].anchor.next = self.anchor.val();
            self.bank[j].wanted.next = self.reach.val().get_bit(j);
            self.bank[j].insert.next =
                self.advance.val() & self.may_store.val() & self.first_miss.val().get_bit(j);
        }
    }
}
