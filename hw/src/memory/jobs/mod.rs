//! Jobs, from the ring to their results.

pub mod scheduler;

use crate::config::Accelerator;
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::channel::DmaChannel;
use crate::memory::pool::ChannelPool;
use crate::memory::records::{Burst, HostControl, Request, Response, RingStatus};
use scheduler::Scheduler;

block! {
    /// The scheduler, and what works on its jobs.
    pub struct JobPipeline(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub command: Bus<In, HostControl> = bundle(HostControl::mask(accelerator)),
        pub progress: Bus<Out, RingStatus> = bundle(RingStatus::mask()),
        pub ar: Producer<Burst> = Producer::new(Burst::mask(accelerator)),
        pub r: Bus<In, Response> = bundle(Response::of_read(accelerator)),
        pub aw: Producer<Burst> = Producer::new(Burst::mask(accelerator)),
        pub w: Producer<Beat> = Producer::new(Beat::of(accelerator.bus_bytes())),
        pub b: Bus<In, Response> = bundle(Response::of_write()),
        scheduler: Scheduler = Scheduler::new(accelerator),
        channel: Vec<DmaChannel> =
            optional(!accelerator.is_pooled(), || DmaChannel::new(accelerator)),
        pool: Vec<ChannelPool> =
            optional(accelerator.is_pooled(), || ChannelPool::new(accelerator)),
        no_request: Bus<Local, Request>,
    }
}

impl Logic for JobPipeline {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, scheduler);
        self.no_request.next.is_bad = false;
        self.scheduler.rst.next = self.rst.val();
        self.scheduler.command.next = self.command.val();
        self.progress.next = self.scheduler.progress.val();
        for i in 0..self.channel.len() {
            self.channel[i].clock.next = self.clock.val();
            self.channel[i].rst.next = self.rst.val();
            Producer::<Word>::join(&mut self.scheduler.starts, &mut self.channel[i].starts);
            self.channel[i].ring.next = self.scheduler.ring.val();
            self.scheduler.events.next = self.channel[i].events.val();
            Producer::<Burst>::link(&mut self.ar, &mut self.channel[i].ar);
            self.channel[i].r.next = self.r.val();
            Producer::<Burst>::link(&mut self.aw, &mut self.channel[i].aw);
            Producer::<Beat>::link(&mut self.w, &mut self.channel[i].w);
            self.channel[i].b.next = self.b.val();
            self.channel[i].outcomes.ready.next = false;
            self.channel[i].dispatched.next = self.no_request.val();
        }
        for i in 0..self.pool.len() {
            self.pool[i].clock.next = self.clock.val();
            self.pool[i].rst.next = self.rst.val();
            Producer::<Word>::join(&mut self.scheduler.starts, &mut self.pool[i].starts);
            self.pool[i].ring.next = self.scheduler.ring.val();
            self.scheduler.events.next = self.pool[i].events.val();
            Producer::<Burst>::link(&mut self.ar, &mut self.pool[i].ar);
            self.pool[i].r.next = self.r.val();
            Producer::<Burst>::link(&mut self.aw, &mut self.pool[i].aw);
            Producer::<Beat>::link(&mut self.w, &mut self.pool[i].w);
            self.pool[i].b.next = self.b.val();
        }
    }
}
