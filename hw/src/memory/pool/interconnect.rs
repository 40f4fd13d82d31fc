//! One AXI4 port, shared.

use super::burst_arbiter::BurstArbiter;
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::accelerator::Accelerator;
use crate::memory::records::{Burst, Response};

block! {
    /// Gives the channels the bus in turn, a burst at a time. One more master only writes, and goes
    /// first: it has the results, which every later one waits for.
    ///
    /// Each master has room for what it reads and the data of what it writes before it asks, so no
    /// burst ever waits for another master.
    pub struct Interconnect {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub channel_ar: Vec<Consumer<Burst>>,
        pub channel_r: Vec<Bus<Out, Response>>,
        pub channel_aw: Vec<Consumer<Burst>>,
        pub channel_w: Vec<Consumer<Beat>>,
        pub channel_b: Vec<Bus<Out, Response>>,
        pub ar: Producer<Burst>,
        pub r: Bus<In, Response>,
        pub aw: Producer<Burst>,
        pub w: Producer<Beat>,
        pub b: Bus<In, Response>,
        reads: BurstArbiter,
        writes: BurstArbiter,
        read_response: Reg<Response>,
        write_response: Reg<Response>,
        /// One-hot: the masters whose address has been taken, and whose data has not.
        senders: Fifo<Word>,
        beats: Fifo<Beat>,
        routed_r: Bus<Local, Response>,
        routed_b: Bus<Local, Response>,
        offered: Bus<Local, Beat>,
        chosen: Bus<Local, Beat>,
        has_beat: Signal<Local, Bit>,
    }
}

impl Interconnect {
    pub fn new(accelerator: &Accelerator) -> Self {
        let (readers, writers) = (accelerator.channels, accelerator.channels + 1);
        let burst = Burst::mask(accelerator);
        let beat = Beat::of(accelerator.bus_bytes);
        let (r, b) = (Response::of_read(accelerator), Response::of_write());
        Self {
            channel_ar: (0..readers).map(|_| Consumer::new(burst)).collect(),
            channel_r: (0..readers).map(|_| bundle(r)).collect(),
            channel_aw: (0..writers).map(|_| Consumer::new(burst)).collect(),
            channel_w: (0..writers).map(|_| Consumer::new(beat)).collect(),
            channel_b: (0..writers).map(|_| bundle(b)).collect(),
            ar: Producer::new(burst),
            r: bundle(r),
            aw: Producer::new(burst),
            w: Producer::new(beat),
            b: bundle(b),
            reads: BurstArbiter::new(accelerator, readers, Word(0)),
            writes: BurstArbiter::new(accelerator, writers, Word(1) << readers),
            read_response: bundle_reg(r),
            write_response: bundle_reg(b),
            senders: Fifo::new(ones(writers), 2),
            beats: Fifo::new(beat, 2),
            routed_r: bundle(r),
            routed_b: bundle(b),
            offered: bundle(beat),
            chosen: bundle(beat),
            ..Default::default()
        }
    }
}

impl Logic for Interconnect {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, read_response, write_response);
        clock!(self, clock, reads, writes, senders, beats);
        self.reads.rst.next = self.rst.val();
        self.writes.rst.next = self.rst.val();
        self.senders.rst.next = self.rst.val();
        self.beats.rst.next = self.rst.val();

        Producer::<Burst>::link(&mut self.ar, &mut self.reads.bursts);
        self.reads.has_room.next = true;
        self.read_response.d.next = self.r.val();
        self.reads.closes.next = self.read_response.q.val().valid & self.read_response.q.val().last;
        for i in 0..self.channel_ar.len() {
            Consumer::<Burst>::link(&mut self.channel_ar[i], &mut self.reads.masters[i]);
            self.routed_r.next = self.read_response.q.val();
            self.routed_r.next.valid =
                self.read_response.q.val().valid & self.reads.owner.val().get_bit(i);
            self.channel_r[i].next = self.routed_r.val();
        }

        Producer::<Burst>::link(&mut self.aw, &mut self.writes.bursts);
        self.writes.has_room.next = self.senders.push.ready.val();
        self.senders.push.valid.next = self.writes.grant.val().any();
        self.senders.push.item.next = self.writes.grant.val();
        self.write_response.d.next = self.b.val();
        self.writes.closes.next = self.write_response.q.val().valid;
        self.has_beat.next = false;
        self.chosen.next.data = 0.into();
        self.chosen.next.keep = 0.into();
        self.chosen.next.last = false;
        for i in 0..self.channel_aw.len() {
            Consumer::<Burst>::link(&mut self.channel_aw[i], &mut self.writes.masters[i]);
            self.routed_b.next = self.write_response.q.val();
            self.routed_b.next.valid =
                self.write_response.q.val().valid & self.writes.owner.val().get_bit(i);
            self.channel_b[i].next = self.routed_b.val();
            self.channel_w[i].ready.next = self.senders.pop.valid.val()
                & self.senders.pop.item.val().get_bit(i)
                & self.beats.push.ready.val();
            self.offered.next = self.channel_w[i].item.val();
            if self.senders.pop.item.val().get_bit(i) {
                self.has_beat.next = self.has_beat.val() | self.channel_w[i].valid.val();
                self.chosen.next.data = self.chosen.val().data | self.offered.val().data;
                self.chosen.next.keep = self.chosen.val().keep | self.offered.val().keep;
                self.chosen.next.last = self.chosen.val().last | self.offered.val().last;
            }
        }
        self.beats.push.valid.next = self.senders.pop.valid.val() & self.has_beat.val();
        self.beats.push.item.next = self.chosen.val();
        self.senders.pop.ready.next =
            self.has_beat.val() & self.chosen.val().last & self.beats.push.ready.val();
        Producer::<Beat>::link(&mut self.w, &mut self.beats.pop);
        if self.rst.val() {
            self.read_response.d.next.valid = false;
            self.write_response.d.next.valid = false;
        }
    }
}
