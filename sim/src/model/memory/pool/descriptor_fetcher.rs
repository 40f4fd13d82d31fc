//! The descriptors of a pool's jobs.

use crate::model::memory::port::Responses;
use crate::model::memory::read::Start;
use crate::model::memory::read::descriptor::Arriving;
use crate::model::memory::read::read_master::ReadMaster;
use lzwcore_hw::Accelerator;
use lzwcore_hw::memory::map::REQUEST_BYTES;

pub struct DescriptorFetcher {
    pub read_master: ReadMaster,
    request: Arriving,
    /// The cycle in which the fetch that is under way began.
    started: Option<u32>,
    pub offered: Option<Start>,
    accelerator: Accelerator,
}

impl DescriptorFetcher {
    pub fn new(accelerator: &Accelerator) -> DescriptorFetcher {
        DescriptorFetcher {
            read_master: ReadMaster::new(accelerator),
            request: Arriving::default(),
            started: None,
            offered: None,
            accelerator: *accelerator,
        }
    }

    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        self.started.is_none() && self.offered.is_none()
    }

    #[inline(always)]
    pub fn fails(&self) -> bool {
        self.offered.is_some() && self.read_master.failed
    }

    #[inline(always)]
    pub fn step(&mut self, bus: &Responses, next: Option<u64>, now: u32, is_taken: bool) {
        self.offered.take_if(|_| is_taken);
        if let Some(started) = self.started.take_if(|_| self.read_master.is_idle()) {
            let descriptor = self.request.descriptor(&self.accelerator, self.read_master.failed);
            self.offered = Some(Start::Dispatched(descriptor, started));
        } else if let Some((word, _)) = self.read_master.word() {
            self.request.shift_in(word, self.accelerator.bus_bytes());
        }
        self.read_master.step(bus, false, 0);
        if let Some(address) = next {
            self.read_master.start(address, REQUEST_BYTES as u32);
            self.started = Some(now);
        }
    }
}
