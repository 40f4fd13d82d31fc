//! One AXI4 port, shared.

use crate::model::kit::arbiter::Arbiter;
use crate::model::kit::ram_fifo::RamFifo;
use crate::model::memory::port::{Burst, ReadBeat, Requests, Responses, WriteBeat};
use lzwcore_hw::memory::pool::burst_arbiter::OPEN_BURSTS;
use std::collections::VecDeque;

/// The depth of the two register FIFOs.
const DEPTH: usize = 2;

struct BurstArbiter {
    arbiter: Arbiter,
    owners: RamFifo<usize>,
    burst: Option<Burst>,
}

impl BurstArbiter {
    fn new(urgent: usize) -> BurstArbiter {
        BurstArbiter {
            arbiter: Arbiter::new(Some(urgent)),
            owners: RamFifo::new(OPEN_BURSTS),
            burst: None,
        }
    }

    #[inline(always)]
    fn step(
        &mut self,
        mut offered: impl DoubleEndedIterator<Item = Option<Burst>> + Clone,
        has_room: bool,
        is_taken: bool,
        closes: bool,
    ) {
        let requests = offered.clone().rfold(0, |all, burst| all << 1 | u32::from(burst.is_some()));
        let grant = self.arbiter.grant;
        self.burst.take_if(|_| is_taken);
        self.arbiter.step(requests, has_room && self.owners.ready() && self.burst.is_none());
        self.burst = self.burst.or(grant.and_then(|master| offered.nth(master)?));
        self.owners.step(grant, closes);
    }
}

pub struct Interconnect {
    reads: BurstArbiter,
    writes: BurstArbiter,
    read_response: Option<ReadBeat>,
    write_response: Option<bool>,
    senders: VecDeque<usize>,
    taken: Option<WriteBeat>,
    beats: VecDeque<WriteBeat>,
}

impl Interconnect {
    /// The master after the channels has the descriptors and the results.
    pub fn new(channels: usize) -> Interconnect {
        Interconnect {
            reads: BurstArbiter::new(channels),
            writes: BurstArbiter::new(channels),
            read_response: None,
            write_response: None,
            senders: VecDeque::new(),
            taken: None,
            beats: VecDeque::new(),
        }
    }

    #[inline(always)]
    pub fn requests(&self) -> Requests {
        Requests { ar: self.reads.burst, aw: self.writes.burst, w: self.beats.front().copied() }
    }

    #[inline(always)]
    pub fn responses(&self, master: usize) -> Responses {
        Responses {
            ar_ready: self.reads.arbiter.grant == Some(master),
            aw_ready: self.writes.arbiter.grant == Some(master),
            w_ready: self.senders.front() == Some(&master) && self.beats.len() < DEPTH,
            r: self.read_response.filter(|_| self.reads.owners.head() == Some(&master)),
            b: self.write_response.filter(|_| self.writes.owners.head() == Some(&master)),
        }
    }

    #[inline(always)]
    pub fn step(&mut self, masters: &[Requests], bus: &Responses) {
        let ends_read = self.read_response.is_some_and(|beat| beat.last);
        self.reads.step(masters.iter().map(|it| it.ar), true, bus.ar_ready, ends_read);
        let new_sender = self.writes.arbiter.grant;
        self.writes.step(
            masters.iter().map(|it| it.aw),
            self.senders.len() < DEPTH,
            bus.aw_ready,
            self.write_response.is_some(),
        );
        let advances = self.beats.len() < DEPTH;
        let sender = self.senders.front().filter(|_| advances);
        let beat = sender.and_then(|sender| masters[*sender].w);
        if bus.w_ready {
            self.beats.pop_front();
        }
        if beat.is_some_and(|beat| beat.last) {
            self.senders.pop_front();
        }
        if advances {
            self.beats.extend(std::mem::replace(&mut self.taken, beat));
        }
        self.senders.extend(new_sender);
        self.read_response = bus.r;
        self.write_response = bus.b;
    }
}
