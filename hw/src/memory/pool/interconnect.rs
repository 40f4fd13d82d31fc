//! One AXI4 port, shared.

use super::burst_arbiter::{BurstArbiter, OpenBurst};
use super::data_selector::DataSelector;
use crate::config::Accelerator;
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::records::{Burst, Response};

block! {
    /// Gives the channels the bus in turn, a burst at a time. One more master goes before them
    /// all: it reads the descriptors and writes the results, for which every later job waits.
    ///
    /// Each master has room for what it reads and the data of what it writes before it asks, so no
    /// burst ever waits for another master.
    pub struct Interconnect(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// The ports that the masters see.
        pub s_ar: Vec<Consumer<Burst>> = (0..masters).map(|_| Consumer::new(burst)).collect(),
        pub s_r: Vec<Bus<Out, Response>> = (0..masters).map(|_| bundle(r)).collect(),
        pub s_aw: Vec<Consumer<Burst>> = (0..masters).map(|_| Consumer::new(burst)).collect(),
        pub s_w: Vec<Consumer<Beat>> = (0..masters).map(|_| Consumer::new(beat)).collect(),
        pub s_b: Vec<Bus<Out, Response>> = (0..masters).map(|_| bundle(b)).collect(),
        pub ar: Producer<Burst> = Producer::new(burst),
        pub r: Bus<In, Response> = bundle(r),
        pub aw: Producer<Burst> = Producer::new(burst),
        pub w: Producer<Beat> = Producer::new(beat),
        pub b: Bus<In, Response> = bundle(b),
        pub read_failure: Bus<Out, OpenBurst> = bundle(failure),
        pub write_failure: Bus<Out, OpenBurst> = bundle(failure),
        reads: BurstArbiter = arbiter(),
        writes: BurstArbiter = arbiter(),
        read_response: Reg<Response> = bundle_reg(r),
        write_response: Reg<Response> = bundle_reg(b),
        data_selector: DataSelector = DataSelector::new(accelerator.bus_bytes(), masters),
        routed_r: Bus<Local, Response> = bundle(r),
        routed_b: Bus<Local, Response> = bundle(b),
    } where {
        let masters = accelerator.pool_size + 1;
        let arbiter = || BurstArbiter::new(accelerator, masters, Word(1) << accelerator.pool_size);
        let failure = OpenBurst::mask(accelerator, accelerator.pool_size);
        let burst = Burst::mask(accelerator);
        let beat = Beat::of(accelerator.bus_bytes());
        let (r, b) = (Response::of_read(accelerator), Response::of_write());
    }
}

impl Logic for Interconnect {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, read_response, write_response);
        clock!(self, clock, reads, writes, data_selector);
        self.reads.rst.next = self.rst.val();
        self.writes.rst.next = self.rst.val();
        self.data_selector.rst.next = self.rst.val();

        Producer::<Burst>::link(&mut self.ar, &mut self.reads.bursts);
        self.reads.has_room.next = true;
        self.read_response.d.next = self.r.val();
        self.reads.fails.next =
            self.read_response.q.val().valid & self.read_response.q.val().failed;
        self.read_failure.next = self.reads.failure.val();
        self.reads.closes.next = self.read_response.q.val().valid & self.read_response.q.val().last;
        for i in 0..self.s_ar.len() {
            Consumer::<Burst>::link(&mut self.s_ar[i], &mut self.reads.masters[i]);
            self.routed_r.next = self.read_response.q.val();
            self.routed_r.next.valid =
                self.read_response.q.val().valid & self.reads.owner.val().get_bit(i);
            self.s_r[i].next = self.routed_r.val();
        }

        Producer::<Burst>::link(&mut self.aw, &mut self.writes.bursts);
        self.writes.has_room.next = self.data_selector.has_room.val();
        self.data_selector.grant.next = self.writes.grant.val();
        self.write_response.d.next = self.b.val();
        self.writes.fails.next =
            self.write_response.q.val().valid & self.write_response.q.val().failed;
        self.write_failure.next = self.writes.failure.val();
        self.writes.closes.next = self.write_response.q.val().valid;

        for i in 0..self.s_aw.len() {
            Consumer::<Burst>::link(&mut self.s_aw[i], &mut self.writes.masters[i]);
            self.routed_b.next = self.write_response.q.val();
            self.routed_b.next.valid =
                self.write_response.q.val().valid & self.writes.owner.val().get_bit(i);
            self.s_b[i].next = self.routed_b.val();
            Consumer::<Beat>::link(&mut self.s_w[i], &mut self.data_selector.masters[i]);
        }
        Producer::<Beat>::link(&mut self.w, &mut self.data_selector.w);
        if self.rst.val() {
            self.read_response.d.next.valid = false;
            self.write_response.d.next.valid = false;
        }
    }
}
