//! One bank of the CAM.

use super::way::{Request, Way, location_bits};
use crate::config::Config;
use crate::kit::*;

block! {
    /// The strings that extend an anchor code by a fixed number of bytes, in several ways. It
    /// answers in the cycle after the step that named the key, and shows an entry from the step
    /// after it was stored.
    pub struct Bank(config: &Config, depth: usize) {
        pub clock: Signal<In, Clock>,
        pub request: Bus<In, Request> = bundle(mask),
        /// The anchor of the lookup under way.
        pub anchor: Bus<In> = bus(config.slot_bits()),
        pub wanted: Signal<In, Bit>,
        /// Store the key being looked up in the first free way, if there is one.
        pub insert: Signal<In, Bit>,
        pub hit: Signal<Out, Bit>,
        /// The code of the entry that hit, or zero.
        pub code: Bus<Out> = bundle(mask.code),
        /// No way has room for this key.
        pub full: Signal<Out, Bit>,
        /// The location of the entry that was stored in the last step, or zero.
        pub location: Bus<Out> = bus(location_bits(config)),
        way: Vec<Way> = (0..config.ways).map(|way| Way::new(config, depth, way)).collect(),
        /// The entry written in the last step, which the RAM cannot show yet.
        fresh: DFF<Bit>,
        fresh_anchor: Reg = reg(config.slot_bits()),
        fresh_tag: Reg = bundle_reg(mask.tag),
        fresh_code: Reg = bundle_reg(mask.code),
        forwarded: Signal<Local, Bit>,
        forwarded_code: Bus<Local> = bundle(mask.code),
        lookup_register: Reg = reg(config.has_lookup_register().into()),
        /// Its ways have lookup registers, so each answer comes a cycle later than that.
        has_lookup_register: Param<Bit> = flag(config.has_lookup_register()),
    } where {
        let mask = Request::mask(config, depth);
    }
}

impl Logic for Bank {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, fresh, fresh_anchor, fresh_tag, fresh_code, lookup_register);

        // The entry of the last step is the only one that a read can have missed.
        self.forwarded.next = self.wanted.val()
            & self.fresh.q.val()
            & (self.fresh_anchor.q.val() == self.anchor.val())
            & (self.fresh_tag.q.val() == self.request.val().tag);
        self.lookup_register.d.next = self.forwarded.val().into();
        if self.has_lookup_register.val() {
            self.forwarded.next = self.lookup_register.q.val().any();
        }
        self.forwarded_code.next = 0.into();
        if self.forwarded.val() {
            self.forwarded_code.next = self.fresh_code.q.val();
        }

        // A key is stored only after a miss, so at most one of these sources hits.
        self.hit.next = self.forwarded.val();
        self.code.next = self.forwarded_code.val();
        self.full.next = true;
        self.location.next = 0.into();
        for i in 0..self.way.len() {
            self.way[i].clock.next = self.clock.val();
            self.way[i].request.next = self.request.val();
            self.way[i].wanted.next = self.wanted.val();
            self.way[i].insert.next = self.insert.val() & self.full.val() & self.way[i].free.val();
            self.hit.next = self.hit.val() | self.way[i].hit.val();
            self.code.next = self.code.val() | self.way[i].code.val();
            self.location.next = self.location.val() | self.way[i].location.val();
            self.full.next = self.full.val() & !self.way[i].free.val();
        }

        if self.request.val().advance {
            self.fresh.d.next = self.insert.val() & !self.full.val();
            self.fresh_anchor.d.next = self.anchor.val();
            self.fresh_tag.d.next = self.request.val().tag;
            self.fresh_code.d.next = self.request.val().code;
        }
    }
}
