//! One address channel, shared.

use crate::config::Accelerator;
use crate::kit::*;
use crate::memory::records::Burst;

/// The depth of the queue of bursts that await their response.
pub const OPEN_BURSTS: usize = 16;

record! {
    /// A burst that awaits its response.
    OpenBurst {
        /// The burst's master, one-hot.
        master: Word,
        address: Word,
    }
}

impl OpenBurst {
    pub fn mask(accelerator: &Accelerator, masters: usize) -> OpenBurst {
        OpenBurst { master: ones(masters), address: ones(accelerator.address_bits) }
    }
}

block! {
    /// Passes the bursts of several masters on, and remembers whose they are. All have one ID, so
    /// their responses come in the same order.
    pub struct BurstArbiter(accelerator: &Accelerator, masters: usize, urgent: Word) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub masters: Vec<Consumer<Burst>> = (0..masters).map(|_| Consumer::new(mask)).collect(),
        /// There may be a grant in the next cycle.
        pub has_room: Signal<In, Bit>,
        /// One-hot: that master's burst is taken.
        pub grant: Bus<Out> = bus(masters),
        pub bursts: Producer<Burst> = Producer::new(mask),
        /// One-hot: the master of the oldest open burst.
        pub owner: Bus<Out> = bus(masters),
        /// The oldest open burst has had its last response.
        pub closes: Signal<In, Bit>,
        /// The oldest open burst has an error response.
        pub fails: Signal<In, Bit>,
        /// The burst that failed in the last cycle. Without one, it has no master.
        pub failure: Bus<Out, OpenBurst> = bundle(open),
        arbiter: Arbiter = Arbiter::new(masters, urgent),
        owners: RamFifo<OpenBurst> = RamFifo::new(open, OPEN_BURSTS),
        failed: Reg<OpenBurst> = bundle_reg(open),
        burst: Reg<Burst> = bundle_reg(mask),
        burst_valid: DFF<Bit>,
        requests: Bus<Local> = bus(masters),
        offered: Bus<Local, Burst> = bundle(mask),
        chosen: Bus<Local, Burst> = bundle(mask),
    } where {
        let mask = Burst::mask(accelerator);
        let open = OpenBurst::mask(accelerator, masters);
    }
}

impl Logic for BurstArbiter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, burst, burst_valid, failed);
        clock!(self, clock, arbiter, owners);
        self.arbiter.rst.next = self.rst.val();
        self.owners.rst.next = self.rst.val();
        self.grant.next = self.arbiter.grant.val();
        self.bursts.valid.next = self.burst_valid.q.val();
        self.bursts.item.next = self.burst.q.val();

        // The grant is one-hot, so an OR selects, which is smaller than a chain of multiplexers.
        self.requests.next = 0.into();
        self.chosen.next.address = 0.into();
        self.chosen.next.length = 0.into();
        for i in 0..self.masters.len() {
            self.requests.next = self.requests.val().replace_bit(i, self.masters[i].valid.val());
            self.masters[i].ready.next = self.grant.val().get_bit(i);
            self.offered.next = self.masters[i].item.val();
            if self.grant.val().get_bit(i) {
                self.chosen.next.address = self.chosen.val().address | self.offered.val().address;
                self.chosen.next.length = self.chosen.val().length | self.offered.val().length;
            }
        }
        self.arbiter.requests.next = self.requests.val();
        self.arbiter.has_room.next = self.has_room.val()
            & self.owners.push.ready.val()
            & (!self.burst_valid.q.val() | self.bursts.ready.val());
        self.burst_valid.d.next =
            self.grant.val().any() | (self.burst_valid.q.val() & !self.bursts.ready.val());
        if !self.burst_valid.q.val() {
            self.burst.d.next = self.chosen.val();
        }

        self.owners.push.valid.next = self.grant.val().any();
        self.owners.push.item.next.master = self.grant.val();
        self.owners.push.item.next.address = self.chosen.val().address;
        self.owner.next = self.owners.pop.item.val().master;
        self.failure.next = self.failed.q.val();
        self.failed.d.next = self.owners.pop.item.val();
        if !self.fails.val() {
            self.failed.d.next.master = 0.into();
        }
        self.owners.pop.ready.next = self.closes.val();
        if self.rst.val() {
            self.burst_valid.d.next = false;
        }
    }
}
