//! Which job starts next, and which ends next.

use lzwcore_hw::memory::map::DESCRIPTOR_BYTES;

#[derive(Clone, Copy, Default)]
pub struct HostControl {
    pub runs: bool,
    pub aborts: bool,
    pub stops: bool,
    pub submitted: u16,
    pub base: u64,
    pub order: u32,
}

impl HostControl {
    /// The ring's address. A descriptor may lie above the top of memory, and then wraps round.
    #[inline(always)]
    pub fn descriptor(&self, job: u16) -> u64 {
        self.base.wrapping_add(DESCRIPTOR_BYTES as u64 * (u64::from(job) % (1 << self.order)))
    }
}

#[derive(Clone, Copy)]
pub struct RingStatus {
    pub completed: u32,
    pub busy: bool,
    pub halted: bool,
}

#[derive(Default)]
pub struct Scheduler {
    completed: u32,
    started: u16,
    limit: u16,
    in_flight: u16,
    pub is_aborting: bool,
    is_flushing: bool,
    is_blocked: bool,
    pub is_dropping: bool,
}

impl Scheduler {
    pub fn counting_from(count: u32) -> Scheduler {
        Scheduler {
            completed: count,
            started: count as u16,
            limit: count as u16,
            ..Scheduler::default()
        }
    }

    /// The number of the job that may start.
    #[inline(always)]
    pub fn next(&self, runs: bool) -> Option<u16> {
        ((runs || self.is_flushing) && !self.is_blocked && self.started != self.limit)
            .then_some(self.started)
    }

    #[inline(always)]
    pub fn progress(&self, runs: bool) -> RingStatus {
        RingStatus {
            completed: self.completed,
            busy: self.next(runs).is_some() || self.in_flight > 0 || self.is_flushing,
            halted: self.is_blocked && self.in_flight == 0,
        }
    }

    /// `retires` says whether the oldest job completes, if it is over.
    #[inline(always)]
    pub fn step(
        &mut self,
        command: &HostControl,
        starts: bool,
        fetch_fails: bool,
        retires: Option<bool>,
    ) {
        let has_work = self.next(command.runs).is_some() || self.in_flight > 0;
        let was_halted = self.progress(command.runs).halted;
        let is_unfinished = self.started != self.limit || self.in_flight > 0 || self.is_blocked;
        self.is_aborting = command.aborts || (self.is_aborting && is_unfinished);
        self.is_flushing = command.aborts || (self.is_flushing && has_work);
        let ahead = |job: u16| job.wrapping_sub(self.started);
        if !self.is_aborting || command.aborts || ahead(command.submitted) < ahead(self.limit) {
            self.limit = command.submitted;
        }
        self.started = self.started.wrapping_add(starts.into());
        self.in_flight = self.in_flight + u16::from(starts) - u16::from(retires.is_some());
        match retires {
            Some(true) => self.completed = self.completed.wrapping_add(1),
            Some(false) => (self.is_dropping, self.is_blocked) = (true, true),
            None => {}
        }
        self.is_blocked |= fetch_fails;
        if was_halted {
            self.started = self.completed as u16;
            self.is_dropping = false;
            self.is_blocked = !command.stops;
        }
    }
}
