//! Which channel gets a job, and the order of the outcomes.

use crate::coverage::Coverage;
use crate::model::kit::arbiter::Arbiter;
use crate::model::memory::read::Start;
use crate::model::memory::write::result_writer::Outcome;
use lzwcore_hw::Accelerator;
use lzwcore_hw::accelerator::WINDOW;
use std::collections::VecDeque;

#[derive(Default)]
pub struct Dispatcher {
    /// The channel that starts a job in this cycle, and that job.
    pub offered: Option<(usize, Start)>,
    pub arbiter: Arbiter,
    /// The number of each channel's job.
    jobs: Vec<Option<usize>>,
    /// The jobs from the number `fetched` on. The circuit has no flag for those that are finished.
    reorder_buffer: VecDeque<Option<Outcome>>,
    fetched: usize,
    arrived: Option<(usize, Outcome)>,
    may_fetch: bool,
    pub head: Option<Outcome>,
    bus_bytes: u64,
    pub coverage: Coverage,
}

impl Dispatcher {
    pub fn new(accelerator: &Accelerator) -> Dispatcher {
        Dispatcher {
            jobs: vec![None; accelerator.pool_size],
            bus_bytes: accelerator.bus_bytes() as u64,
            ..Dispatcher::default()
        }
    }

    /// The channel that may start a job.
    #[inline(always)]
    pub fn free_channel(&self) -> Option<usize> {
        let has_room = self.offered.is_none() && self.reorder_buffer.len() < WINDOW;
        self.jobs.iter().position(Option::is_none).filter(|_| has_room)
    }

    /// `finished` has a bit for each channel that offers an outcome, and `granted` is the one taken.
    #[inline(always)]
    pub fn step(
        &mut self,
        next: Option<Start>,
        finished: u32,
        granted: Option<Outcome>,
        retires: bool,
    ) {
        let offered = next.and_then(|start| Some((self.free_channel()?, start)));
        let is_oldest_finished = self.reorder_buffer.front().is_some_and(Option::is_some);
        let may_fetch = is_oldest_finished && !self.may_fetch && self.head.is_none();
        self.head.take_if(|_| retires);
        if std::mem::replace(&mut self.may_fetch, may_fetch) {
            self.head = self.reorder_buffer.pop_front().flatten();
            self.fetched += 1;
        }

        let arrived = self.arbiter.grant.zip(granted);
        if let Some((channel, outcome)) = std::mem::replace(&mut self.arrived, arrived)
            && let Some(job) = self.jobs[channel].take()
        {
            self.coverage.overtaking_jobs +=
                u64::from(self.jobs.iter().flatten().any(|other| *other < job));
            // The circuit has the address from the interconnect, where a narrow burst starts with its word.
            let failed_address = outcome.failed_address & !(self.bus_bytes - 1);
            self.reorder_buffer[job - self.fetched] = Some(Outcome { failed_address, ..outcome });
        }
        self.arbiter.step(finished, true);
        if let Some((channel, _)) = std::mem::replace(&mut self.offered, offered) {
            self.jobs[channel] = Some(self.fetched + self.reorder_buffer.len());
            self.reorder_buffer.push_back(None);
        }
    }
}
