//! What several DMA channels share: the dispatcher, the bus, and the accesses to the ring.

mod converter;
mod descriptor_fetcher;
mod dispatcher;
mod interconnect;

use crate::model::memory::channel::DmaChannel;
use crate::model::memory::port::{Requests, Responses};
use crate::model::memory::write::result_writer::{ResultWriter, Ring};
use crate::model::memory::write::write_master::WriteMaster;
use converter::Converter;
use descriptor_fetcher::DescriptorFetcher;
use dispatcher::Dispatcher;
use interconnect::Interconnect;
use lzwcore_hw::Accelerator;

pub struct ChannelPool {
    pub fetcher: DescriptorFetcher,
    pub dispatcher: Dispatcher,
    converters: Vec<Converter>,
    interconnect: Interconnect,
    result_writer: ResultWriter,
    write_master: WriteMaster,
    cancels: bool,
    /// What each master offers in the cycle under way.
    masters: Vec<Requests>,
}

impl ChannelPool {
    pub fn new(accelerator: &Accelerator) -> ChannelPool {
        let is_narrow = accelerator.channel().bus_bytes() < accelerator.bus_bytes();
        let converters =
            (0..accelerator.pool_size).filter(|_| is_narrow).map(|_| Converter::new(accelerator));
        ChannelPool {
            fetcher: DescriptorFetcher::new(accelerator),
            dispatcher: Dispatcher::new(accelerator),
            converters: converters.collect(),
            interconnect: Interconnect::new(accelerator.pool_size),
            result_writer: ResultWriter::new(accelerator),
            write_master: WriteMaster::new(accelerator),
            cancels: false,
            masters: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn requests(&self) -> Requests {
        self.interconnect.requests()
    }

    /// `next` is the descriptor of a job that starts. If the oldest retires, returns whether it completes.
    pub fn step(
        &mut self,
        channels: &mut [DmaChannel],
        bus: &Responses,
        next: Option<u64>,
        ring: Ring,
    ) -> Option<bool> {
        let aborting = std::mem::replace(&mut self.cancels, ring.aborting || ring.dropping);
        let grant = self.dispatcher.arbiter.grant;
        let granted = grant.and_then(|channel| channels[channel].outcome());
        let mut finished = 0;
        self.masters.clear();
        for (index, channel) in channels.iter_mut().enumerate() {
            finished |= u32::from(channel.outcome().is_some()) << index;
            let mut requests = channel.requests();
            let mut responses = self.interconnect.responses(index);
            if let Some(converter) = self.converters.get_mut(index) {
                let narrow = std::mem::replace(&mut requests, converter.requests());
                responses = converter.step(&narrow, &responses);
            }
            self.masters.push(requests);
            let start =
                self.dispatcher.offered.filter(|(own, _)| *own == index).map(|(_, start)| start);
            channel.step(
                &responses,
                start,
                Ring { aborting, dropping: false, ..ring },
                grant == Some(index),
            );
        }

        self.masters.push(Requests {
            ar: self.fetcher.read_master.burst(),
            ..self.write_master.requests()
        });
        let responses = self.interconnect.responses(channels.len());
        let retires = self.result_writer.step(
            &mut self.write_master,
            &responses,
            self.dispatcher.head,
            &ring,
        );
        let fetched = self.fetcher.offered;
        self.fetcher.step(&responses, next, ring.now, self.dispatcher.free_channel().is_some());
        self.dispatcher.step(fetched, finished, granted, retires.is_some());
        self.interconnect.step(&self.masters, bus);
        retires
    }
}
