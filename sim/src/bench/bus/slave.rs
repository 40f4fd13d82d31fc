//! The memory's AXI4 port.

use super::memory::{Memory, touches};
use crate::bench::traffic::Chance;
use crate::model::memory::{BusInputs, BusOutputs};
use std::collections::VecDeque;

const SLVERR: u8 = 2;

/// How the memory and the host behave.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timing {
    /// The cycles between a read's address and its first beat, and between a write's last beat and
    /// its response.
    pub latency: u32,
    /// The chance per cycle that each channel pauses, below 1. With any, each latency is up to
    /// doubled at random.
    pub stall: f64,
    /// Write responses are given only in the second half of each period of twice this many cycles.
    pub write_delay: u32,
    /// The memory serves one burst at a time, of either kind, and takes data only after its address.
    pub one_burst: bool,
    pub seed: u64,
}

struct Read {
    address: u64,
    bytes: Vec<u8>,
    sent: usize,
    due: u64,
}

/// A write burst whose beats have all come. It reaches memory only with its response.
pub struct Write {
    pub address: u64,
    /// Each beat's data and strobes.
    pub beats: Vec<(u128, u16)>,
    /// How many writes had had their response when this one's address was taken.
    pub answered_before: u64,
    due: u64,
}

pub struct Slave {
    timing: Timing,
    byte_lanes: usize,
    random: fastrand::Rng,
    pause: Chance,
    reads: VecDeque<Read>,
    read_beat: Option<(u128, u8, bool)>,
    addresses: VecDeque<(u64, usize, u64)>,
    answered: u64,
    beats: VecDeque<(u128, u16)>,
    writes: VecDeque<Write>,
    response: Option<u8>,
    /// With one burst at a time: whether the next is to be a write.
    grants_write: bool,
}

impl Slave {
    pub fn new(timing: Timing, byte_lanes: usize) -> Slave {
        Slave {
            timing,
            byte_lanes,
            random: fastrand::Rng::with_seed(timing.seed),
            pause: Chance::new(timing.stall),
            reads: VecDeque::new(),
            read_beat: None,
            addresses: VecDeque::new(),
            answered: 0,
            beats: VecDeque::new(),
            writes: VecDeque::new(),
            response: None,
            grants_write: false,
        }
    }

    fn goes(&mut self) -> bool {
        !self.pause.happens(&mut self.random)
    }

    fn due(&mut self, cycle: u64) -> u64 {
        let jitter =
            if self.pause.is_possible() { self.random.u32(..=self.timing.latency) } else { 0 };
        cycle + 1 + u64::from(self.timing.latency) + u64::from(jitter)
    }

    /// The write bursts that have been taken, and have had no response.
    pub fn open_writes(&self) -> usize {
        self.addresses.len() + self.writes.len() + usize::from(self.response.is_some())
    }

    /// Sets this cycle's inputs. Returns the write that is answered, which `land` must then put in
    /// memory.
    #[inline]
    pub fn drive(&mut self, cycle: u64, memory: &Memory, inputs: &mut BusInputs) -> Option<Write> {
        let is_free = self.reads.is_empty() && self.read_beat.is_none() && self.open_writes() == 0;
        let is_granted =
            |writes: bool| !self.timing.one_burst || (is_free && self.grants_write == writes);
        let may_read = is_granted(false);
        let may_write = is_granted(true);
        inputs.m_axi_arready = may_read && self.goes();
        inputs.m_axi_awready = may_write && self.goes();
        inputs.m_axi_wready = (!self.timing.one_burst || !self.addresses.is_empty()) && self.goes();

        if self.read_beat.is_none()
            && self.reads.front().is_some_and(|read| read.due <= cycle)
            && self.goes()
        {
            self.read_beat = self.next_read_beat(memory);
        }
        let noise = if self.pause.is_possible() { self.random.u128(..) } else { 0 };
        let idle = (noise >> (128 - 8 * self.byte_lanes), noise as u8 & 3, noise & 4 != 0);
        (inputs.m_axi_rdata, inputs.m_axi_rresp, inputs.m_axi_rlast) =
            self.read_beat.unwrap_or(idle);
        inputs.m_axi_rvalid = self.read_beat.is_some();

        let delay = u64::from(self.timing.write_delay);
        let is_due = self.writes.front().is_some_and(|write| write.due <= cycle)
            && (delay == 0 || cycle % (2 * delay) >= delay);
        let answered = if self.response.is_none() && is_due && self.goes() {
            self.writes.pop_front()
        } else {
            None
        };
        if let Some(write) = &answered {
            self.response = Some(self.status(touches(
                &memory.write_errors,
                write.address,
                write.beats.len() * self.byte_lanes,
            )));
        }
        inputs.m_axi_bvalid = self.response.is_some();
        inputs.m_axi_bresp = self.response.unwrap_or(idle.1);
        answered
    }

    /// An error is SLVERR or DECERR.
    fn status(&mut self, fails: bool) -> u8 {
        if fails { SLVERR + self.random.u8(..2) } else { 0 }
    }

    fn next_read_beat(&mut self, memory: &Memory) -> Option<(u128, u8, bool)> {
        let read = self.reads.front_mut()?;
        let mut word = [0; 16];
        word[..self.byte_lanes].copy_from_slice(&read.bytes[read.sent..][..self.byte_lanes]);
        let fails = touches(&memory.read_errors, read.address + read.sent as u64, self.byte_lanes);
        read.sent += self.byte_lanes;
        let is_last = read.sent == read.bytes.len();
        if is_last {
            self.reads.pop_front();
        }
        Some((u128::from_le_bytes(word), self.status(fails), is_last))
    }

    pub fn land(&self, write: &Write, memory: &mut Memory) {
        let mut bytes = memory.read(write.address, write.beats.len() * self.byte_lanes);
        for (index, (word, (data, strobes))) in
            bytes.chunks_mut(self.byte_lanes).zip(&write.beats).enumerate()
        {
            if !touches(
                &memory.write_errors,
                write.address + (index * self.byte_lanes) as u64,
                self.byte_lanes,
            ) {
                let strobed = word
                    .iter_mut()
                    .zip(data.to_le_bytes())
                    .enumerate()
                    .filter(|(byte_lane, _)| strobes >> byte_lane & 1 == 1);
                strobed.for_each(|(_, (old, new))| *old = new);
            }
        }
        memory.write(write.address, &bytes);
    }

    /// Takes in this cycle's transfers, and says whether there was any.
    #[inline]
    pub fn observe(
        &mut self,
        cycle: u64,
        memory: &Memory,
        inputs: &BusInputs,
        outputs: &BusOutputs,
    ) -> bool {
        let mut has_moved = self.read_beat.take_if(|_| outputs.m_axi_rready).is_some();
        let answered_before = self.answered;
        if self.response.take_if(|_| outputs.m_axi_bready).is_some() {
            self.answered += 1;
            has_moved = true;
        }
        if outputs.m_axi_arvalid && inputs.m_axi_arready {
            let address = outputs.m_axi_araddr;
            let due = self.due(cycle);
            let bytes =
                memory.read(address, (usize::from(outputs.m_axi_arlen) + 1) * self.byte_lanes);
            self.reads.push_back(Read { address, bytes, sent: 0, due });
        }
        if outputs.m_axi_awvalid && inputs.m_axi_awready {
            self.addresses.push_back((
                outputs.m_axi_awaddr,
                usize::from(outputs.m_axi_awlen) + 1,
                answered_before,
            ));
        }
        if outputs.m_axi_wvalid && inputs.m_axi_wready {
            self.beats.push_back((outputs.m_axi_wdata, outputs.m_axi_wstrb));
            has_moved = true;
        }
        if let Some(&(address, count, answered_before)) =
            self.addresses.front().filter(|(_, count, _)| *count <= self.beats.len())
        {
            let beats = self.beats.drain(..count).collect();
            let due = self.due(cycle);
            self.addresses.pop_front();
            self.writes.push_back(Write { address, beats, answered_before, due });
        }
        self.grants_write =
            outputs.m_axi_awvalid && !(outputs.m_axi_arvalid && cycle.is_multiple_of(2));
        has_moved
    }
}
