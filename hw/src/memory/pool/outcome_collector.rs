//! The outcomes of several channels, one at a time.

use crate::config::Accelerator;
use crate::kit::*;
use crate::memory::records::Outcome;

block! {
    /// Takes the channels' outcomes in turn, and shows each for the cycle after that.
    pub struct OutcomeCollector(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub channels: Vec<Consumer<Outcome>> = (0..channels).map(|_| Consumer::new(mask)).collect(),
        /// One-hot, or zero: the channel that `outcome` is from.
        pub sender: Bus<Out> = bus(channels),
        pub outcome: Bus<Out, Outcome> = bundle(mask),
        arbiter: Arbiter = Arbiter::new(channels, Word(0)),
        granted: Reg = reg(channels),
        /// Each of these registers is zero unless its channel is the sender. Flip-flops clear for
        /// free, and then an OR selects with half the LUTs of a multiplexer.
        taken: Vec<Reg<Outcome>> = (0..channels).map(|_| bundle_reg(mask)).collect(),
        nothing: Bus<Local, Outcome> = bundle(mask),
        one: Bus<Local, Outcome> = bundle(mask),
        requests: Bus<Local> = bus(channels),
    } where {
        let channels = accelerator.pool_size;
        let mask = Outcome::handed_over(accelerator);
    }
}

impl Logic for OutcomeCollector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, granted);
        clock!(self, clock, arbiter);
        self.arbiter.rst.next = self.rst.val();
        self.arbiter.has_room.next = true;
        self.granted.d.next = self.arbiter.grant.val();
        self.sender.next = self.granted.q.val();

        self.nothing.next.status = 0.into();
        self.nothing.next.written = 0.into();
        self.nothing.next.crc = 0.into();

        self.nothing.next.is_lost = false;
        self.outcome.next = self.nothing.val();
        self.requests.next = 0.into();
        for i in 0..self.channels.len() {
            self.requests.next = self.requests.val().replace_bit(i, self.channels[i].valid.val());
            self.channels[i].ready.next = self.arbiter.grant.val().get_bit(i);
            self.taken[i].clock.next = self.clock.val();
            self.taken[i].d.next = self.nothing.val();
            if self.arbiter.grant.val().get_bit(i) {
                self.taken[i].d.next = self.channels[i].item.val();
            }
            self.one.next = self.taken[i].q.val();
            self.outcome.next.status = self.outcome.val().status | self.one.val().status;
            self.outcome.next.written = self.outcome.val().written | self.one.val().written;
            self.outcome.next.crc = self.outcome.val().crc | self.one.val().crc;

            self.outcome.next.is_lost = self.outcome.val().is_lost | self.one.val().is_lost;
        }
        self.arbiter.requests.next = self.requests.val();

        if self.rst.val() {
            self.granted.d.next = 0.into();
        }
    }
}
