//! What the jobs that have been submitted allow the device to touch.

use super::descriptor::{Outcome, Request};
use super::memory::Memory;
use super::slave::Write;
use lzwcore_hw::memory::map::{self, DESCRIPTOR_BYTES, REQUEST_BYTES};
use std::collections::VecDeque;

struct OpenJob {
    request: Request,
    descriptor: u64,
    /// How far into its destination the job has written.
    written: u64,
    /// The number of its latest write, counted from one.
    last_write: u64,
}

/// Whether `bytes` from `address` lie among the `size` from `start`.
fn is_within((address, bytes): (u64, u64), start: u64, size: u64) -> bool {
    address.checked_sub(start).is_some_and(|offset| offset < size && bytes <= size - offset)
}

pub struct AccessMonitor {
    /// The jobs that have no status yet, the oldest first.
    open: VecDeque<OpenJob>,
    writes: u64,
    byte_lanes: u64,
}

impl AccessMonitor {
    pub fn new(byte_lanes: usize) -> AccessMonitor {
        AccessMonitor { open: VecDeque::new(), writes: 0, byte_lanes: byte_lanes as u64 }
    }

    pub fn grant(&mut self, request: Request, descriptor: u64) {
        self.open.push_back(OpenJob { request, descriptor, written: 0, last_write: 0 });
    }

    /// Whether any job has no status yet.
    pub fn has_open_jobs(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn revoke_all(&mut self) {
        self.open.clear();
    }

    pub fn check_read(&mut self, address: u64, beats: u64) -> Result<(), &'static str> {
        let burst = (address, beats * self.byte_lanes);
        let byte_lanes = self.byte_lanes;
        for job in &mut self.open {
            let Request { source, length, .. } = job.request;
            let words = (source % byte_lanes + u64::from(length)).next_multiple_of(byte_lanes);
            if is_within(burst, job.descriptor, REQUEST_BYTES as u64) {
                // After a halt, a job starts again.
                job.written = 0;
                return Ok(());
            } else if length > 0 && is_within(burst, source - source % byte_lanes, words) {
                return Ok(());
            }
        }
        Err("a word was read that no job has in its source")
    }

    /// `is_alone` says that no write that has to wait for a status lacks its response.
    /// `memory` is as it was before this one.
    pub fn check_write(
        &mut self,
        write: &Write,
        is_alone: bool,
        memory: &Memory,
    ) -> Result<(), &'static str> {
        self.writes += 1;
        for (index, &(_, strobes)) in
            write.beats.iter().enumerate().filter(|(_, (_, strobes))| *strobes != 0)
        {
            let byte_lane = strobes.trailing_zeros();
            let span = (
                write.address + index as u64 * self.byte_lanes + u64::from(byte_lane),
                u64::from(strobes.ilog2() + 1 - byte_lane),
            );
            let result = self.open.front().map(|oldest| oldest.descriptor + REQUEST_BYTES as u64);
            if result == Some(span.0) && span.1 == map::RESULT.bytes as u64 {
                let is_last = self.open[0].last_write <= write.answered_before;
                return self.check_status(is_alone && is_last, memory, span.0);
            } else if result.is_some_and(|result| {
                is_within(
                    span,
                    result + map::RESULT.bytes as u64,
                    (DESCRIPTOR_BYTES - map::WRITTEN.offset) as u64,
                )
            }) {
                self.open[0].last_write = self.writes;
                continue;
            }
            // A generous capacity may reach over another job's destination, which is then the nearer.
            let job = self
                .open
                .iter_mut()
                .filter(|job| is_within(span, job.request.destination, job.request.capacity.into()))
                .min_by_key(|job| span.0 - job.request.destination);
            let job = job.ok_or("a byte was written outside every job's destination")?;
            job.last_write = self.writes;
            job.written = job.written.max(span.0 - job.request.destination + span.1);
        }
        Ok(())
    }

    fn check_status(
        &mut self,
        is_alone: bool,
        memory: &Memory,
        address: u64,
    ) -> Result<(), &'static str> {
        if !is_alone {
            return Err("a status was written while another write had no response");
        } else if super::memory::touches(&memory.write_errors, address, self.byte_lanes as usize) {
            return Ok(());
        }
        let Some(job) = self.open.pop_front() else { return Ok(()) };
        let stated = Outcome::from_bytes(&memory.read(job.descriptor, DESCRIPTOR_BYTES)).written;
        if job.written == u64::from(stated) {
            Ok(())
        } else {
            Err("a result does not state the bytes that were written")
        }
    }
}
