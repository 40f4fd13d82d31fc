//! Adds the lanes' events up to those of the array.

use crate::config::Config;
use crate::engine::interface::Events;
use crate::kit::*;

block! {
    /// Adds up the lanes' events, two cycles late. The array counts as stalled only if no lane works.
    pub struct EventAdder(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub each: Vec<Bus<In, Events>> = (0..config.lanes).map(|_| bundle(one)).collect(),
        pub sum: Bus<Out, Events> = bundle(all),
        /// Each lane's events, in a register that can be placed beside that lane.
        seen: Vec<Reg<Events>> = (0..config.lanes).map(|_| bundle_reg(one)).collect(),
        total: Reg<Events> = bundle_reg(all),
        own: Bus<Local, Events> = bundle(one),
        so_far: Bus<Local, Events> = bundle(all),
        any_works: Signal<Local, Bit>,
        nothing: Bus<Local, Events>,
    } where {
        let one = Events::mask(&config.lane());
        let all = Events::mask(config);
    }
}

impl Logic for EventAdder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, total);
        self.sum.next = self.total.q.val();
        self.nothing.next.codes = 0.into();
        self.so_far.next = self.nothing.val();
        self.any_works.next = false;
        for i in 0..self.seen.len() {
            self.seen[i].clock.next = self.clock.val();
            self.seen[i].d.next = self.each[i].val();
            if self.rst.val() {
                self.seen[i].d.next = self.nothing.val();
            }
            self.own.next = self.seen[i].q.val();
            self.so_far.next.codes = self.so_far.val().codes + self.own.val().codes;
            self.so_far.next.clears = self.so_far.val().clears + self.own.val().clears;
            self.so_far.next.drops = self.so_far.val().drops + self.own.val().drops;
            self.so_far.next.blocked = self.so_far.val().blocked | self.own.val().blocked;
            self.so_far.next.waiting = self.so_far.val().waiting | self.own.val().waiting;
            self.any_works.next = self.any_works.val()
                | !(self.own.val().starved | self.own.val().blocked | self.own.val().waiting);
        }
        self.total.d.next = self.so_far.val();
        self.total.d.next.starved = !self.any_works.val();
        if self.any_works.val() {
            self.total.d.next.blocked = false;
            self.total.d.next.waiting = false;
        }
        if self.rst.val() {
            self.total.d.next = self.nothing.val();
        }
    }
}
