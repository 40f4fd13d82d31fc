//! Jobs, from the ring to their results.

pub mod scheduler;

use crate::model::memory::channel::DmaChannel;
use crate::model::memory::pool::ChannelPool;
use crate::model::memory::port::{Requests, Responses};
use crate::model::memory::read::Start;
use crate::model::memory::write::result_writer::Ring;
use lzwcore_hw::Accelerator;
use scheduler::{HostControl, RingStatus, Scheduler};

pub struct JobPipeline {
    scheduler: Scheduler,
    pub channels: Vec<DmaChannel>,
    /// What several channels share.
    pub pool: Option<Box<ChannelPool>>,
    now: u32,
    address_mask: u64,
}

impl JobPipeline {
    /// Takes the engines of `used`, which are the channels of an equal pipeline, or none.
    pub fn new(accelerator: &Accelerator, used: Vec<DmaChannel>) -> JobPipeline {
        let mut used =
            used.into_iter().flat_map(|channel| channel.engines).map(|wrapper| wrapper.engine);
        let channel = |_| DmaChannel::new(&accelerator.channel(), &mut used);
        JobPipeline {
            scheduler: Scheduler::default(),
            channels: (0..accelerator.pool_size).map(channel).collect(),
            pool: accelerator.is_pooled().then(|| Box::new(ChannelPool::new(accelerator))),
            now: 0,
            address_mask: u64::MAX >> (64 - accelerator.address_bits),
        }
    }

    pub fn count_from(&mut self, count: u32) {
        self.scheduler = Scheduler::counting_from(count);
        self.now = count;
    }

    #[inline(always)]
    pub fn requests(&self) -> Requests {
        self.pool.as_ref().map_or_else(|| self.channels[0].requests(), |pool| pool.requests())
    }

    #[inline(always)]
    pub fn progress(&self, runs: bool) -> RingStatus {
        self.scheduler.progress(runs)
    }

    #[inline(always)]
    pub fn step(&mut self, command: &HostControl, bus: &Responses) {
        let descriptor = |job: u16| command.descriptor(job) & self.address_mask;
        let ring = Ring {
            descriptor: descriptor(self.progress(command.runs).completed as u16),
            now: self.now,
            aborting: self.scheduler.is_aborting,
            dropping: self.scheduler.is_dropping,
        };
        let is_ready = self
            .pool
            .as_ref()
            .map_or_else(|| self.channels[0].read_dma.is_idle(), |pool| pool.fetcher.is_idle());
        let next = self.scheduler.next(command.runs).filter(|_| is_ready).map(descriptor);
        let fetch_fails = self
            .pool
            .as_ref()
            .map_or_else(|| self.channels[0].read_dma.fetch_fails(), |pool| pool.fetcher.fails());
        let retires = match &mut self.pool {
            Some(pool) => pool.step(&mut self.channels, bus, next, ring),
            None => self.channels[0].step(bus, next.map(Start::At), ring, false),
        };
        self.scheduler.step(command, next.is_some(), fetch_fails, retires);
        self.now = self.now.wrapping_add(1);
    }
}
