//! Jobs at random places, with all that can go wrong, each checked against what it must give.

use super::descriptor::Request;
use super::system::{BusDevice, System};
use super::tasks::{Finished, Task};
use crate::bench::error::BenchError;
use crate::bench::sink::Packet;
use lzwcore_hw::Core;
use lzwcore_hw::memory::map::{self, DESCRIPTOR_BYTES, Status};

/// Memory is cut into this many regions: one for the ring, and two for each job.
const REGIONS: usize = 32;

/// What is done to a job, beyond giving it some capacity.
#[derive(Clone, Copy, Debug)]
enum JobFault {
    None,
    Malformed,
    /// The access to this address fails.
    ReadError(u64),
    WriteError(u64),
}

/// What is done to the device while a round's jobs run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disturbance {
    None,
    Abort,
    /// Register accesses that must change nothing.
    VoidAccesses,
    /// The ring cannot be read, or written, until the device has halted.
    Halt,
    Reset,
}

/// What one batch of jobs came to.
#[derive(Debug)]
pub struct Round {
    /// `Disturbance::None` too if an abort, a halt or a reset found no job to hit.
    pub disturbance: Disturbance,
    /// Each job's engine and status. A reset leaves none.
    pub results: Vec<(Core, u32)>,
}

struct Planned<'a> {
    task: Task<'a>,
    packet: &'a Packet,
    request: Request,
    job_fault: JobFault,
}

impl<D: BusDevice> System<D> {
    /// A place for `bytes` in a region, often across a carry into a high address bit, or at its
    /// very end.
    fn place_in(&mut self, region: usize, bytes: u64) -> u64 {
        let bits = self.accelerator.address_bits as u32 - REGIONS.ilog2();
        let start = (region as u64) << bits;
        let last = (1 << bits) - bytes.max(1);
        let carry = self.random.u32(..bits);
        let near_carry =
            (self.random.u64(..=last) >> carry << carry).saturating_sub(self.random.u64(..=bytes));
        start + [near_carry, near_carry, self.random.u64(..=last), last][self.random.usize(..4)]
    }

    fn plan<'a>(
        &mut self,
        (mut task, packet): (Task<'a>, &'a Packet),
        regions: [usize; 2],
    ) -> Planned<'a> {
        let length = task.input.len() as u64;
        let size = packet.bytes.len() as u64;
        let byte_lanes = self.accelerator.bus_bytes() as u64;
        let source = self.place_in(regions[0], length);
        let destination = self.place_in(regions[1], size + 64);
        self.memory.write(source, task.input);
        task.capacity = size + self.random.u64(..64);
        let mut request = self.request_for(&task.plan(), source, destination);
        let mut job_fault = JobFault::None;
        match self.random.u8(..14) {
            0 => task.capacity = size,
            1 => task.capacity = size.saturating_sub(self.random.u64(1..=byte_lanes)),
            2 => task.capacity = self.random.u64(..=size),
            // Only one high bit tells this capacity from one that is too small.
            3..=5 => {
                task.capacity = (size + 1).next_power_of_two()
                    << self.random.u32(..31 - (size + 1).ilog2())
                    | self.random.u64(..=size)
            }
            // A second fault could undo the first.
            6 | 7 if !task.plan().is_malformed(self.accelerator.first_engine()) => {
                request = self.malformed(request);
                job_fault = JobFault::Malformed;
            }
            8..=10 if length > 0 && packet.fault.is_none() => {
                // The source may claim to go on for far, since nothing after the error counts.
                let room =
                    (u64::MAX >> (64 - self.accelerator.address_bits)) - source - (length - 1);
                let beyond = Some(1 << self.random.u32(..32))
                    .filter(|beyond| *beyond <= room && *beyond > 1 << 20);
                request.length = request.length.wrapping_add(beyond.unwrap_or(0) as u32);
                task.capacity = size + 64;
                job_fault = JobFault::ReadError(source + self.random.u64(..length));
            }
            11 if size > 0 => {
                job_fault = JobFault::WriteError(destination + self.random.u64(..size))
            }
            _ => {}
        }
        match job_fault {
            JobFault::ReadError(address) => self.memory.read_errors.push(address..=address),
            JobFault::WriteError(address) => self.memory.write_errors.push(address..=address),
            _ => {}
        }
        Planned {
            task,
            packet,
            request: Request { capacity: task.capacity as u32, ..request },
            job_fault,
        }
    }

    fn malformed(&mut self, request: Request) -> Request {
        let bits = self.accelerator.address_bits as u32;
        let beyond = (bits < 64).then(|| 1 << self.random.u32(bits..64));
        let lacks_one = !self.accelerator.is_both();
        match (self.random.u8(..7), beyond) {
            (0, Some(bit)) => Request { source: request.source | bit, ..request },
            (1, Some(bit)) => Request { destination: request.destination | bit, ..request },
            (2, _) => Request {
                operation: request.operation ^ 1 << self.random.u8(u8::from(!lacks_one)..8),
                ..request
            },
            (3, _) if request.literal_bits == 0 => {
                Request { literal_bits: 1 << self.random.u8(..8), ..request }
            }
            (3, _) => {
                Request { literal_bits: [0, 1, 9, 18, 132][self.random.usize(..5)], ..request }
            }
            (4, _) => {
                let length = self.random.u32(2..=u32::MAX >> 32_u32.saturating_sub(bits))
                    >> self.random.u32(..15)
                    | 2;
                Request {
                    source: (u64::MAX >> (64 - bits)) - u64::from(length - 2),
                    length,
                    ..request
                }
            }
            _ => {
                let reserved_bits = map::reserved_bits(&self.accelerator);
                let bits: Vec<u32> =
                    (0..u64::BITS).filter(|bit| reserved_bits >> bit & 1 == 1).collect();
                Request {
                    reserved: 1 << bits[self.random.u32(..bits.len() as u32) as usize],
                    ..request
                }
            }
        }
    }

    /// Runs a few of `pool`, which are tasks with what their engine makes of them. A
    /// task too large for a region of memory is never chosen.
    pub fn stress_round(&mut self, pool: &[(Task, &Packet)]) -> Result<Round, BenchError> {
        self.memory = Default::default();
        let region_bits = self.accelerator.address_bits as u32 - REGIONS.ilog2();
        let mut regions: Vec<usize> = (0..REGIONS).collect();
        self.random.shuffle(&mut regions);
        let largest = self
            .random
            .u32(..=(region_bits - DESCRIPTOR_BYTES.ilog2()).min(map::LARGEST_ORDER as u32));
        let order = if self.random.bool() { largest } else { largest.min(3) };
        let base = self.place_in(regions[0], (DESCRIPTOR_BYTES as u64) << order)
            & !(DESCRIPTOR_BYTES as u64 - 1);
        self.set_up_ring(base, order)?;

        let fits = |(task, packet): &&(Task, &Packet)| {
            (task.input.len().max(packet.bytes.len() + 64) as u64) < 1 << region_bits
        };
        let pool: Vec<_> = pool.iter().filter(fits).collect();
        let disturbance =
            [Disturbance::Abort, Disturbance::VoidAccesses, Disturbance::Halt, Disturbance::Reset]
                .get(self.random.usize(..8))
                .copied()
                .unwrap_or(Disturbance::None);
        let count = self.random.usize(1..REGIONS / 2).min(if disturbance == Disturbance::None {
            REGIONS
        } else {
            1 << order
        });
        let mut jobs = Vec::new();
        for pair in regions[1..].chunks_exact(2).take(if pool.is_empty() { 0 } else { count }) {
            let chosen = *pool[self.random.usize(..pool.len())];
            jobs.push(self.plan(chosen, [pair[0], pair[1]]));
        }

        let requests: Vec<Request> = jobs.iter().map(|job| job.request).collect();
        let mut outcomes = Vec::new();
        if disturbance == Disturbance::Halt && !jobs.is_empty() {
            outcomes = self.halt_and_resume(&requests)?;
        } else if disturbance != Disturbance::None {
            self.submit(&requests)?;
            let wait = self.random.u64(..2000) >> self.random.u32(..6);
            self.idle(wait)?;
        }
        match disturbance {
            Disturbance::Abort => {
                let runs = if self.random.bool() { map::RUN.mask() } else { 0 };
                self.write(map::CONTROL, map::ABORT.mask() | map::IRQ_ENABLE.mask() | runs)?;
            }
            Disturbance::VoidAccesses => self.make_void_accesses(order)?,
            Disturbance::Reset => {
                let disturbance =
                    if self.has_open_jobs() { disturbance } else { Disturbance::None };
                return self.reset().map(|()| Round { disturbance, results: Vec::new() });
            }
            Disturbance::None | Disturbance::Halt => {}
        }
        outcomes.extend(self.run(if disturbance == Disturbance::None {
            &requests
        } else {
            &[]
        })?);

        let mut is_aborted = false;
        for (job, outcome) in jobs.iter().zip(&outcomes) {
            is_aborted |=
                disturbance == Disturbance::Abort && outcome.status == Status::Aborted as u32;
            let verdict = self.judge(job, &self.finished(job.request, *outcome), is_aborted);
            verdict.map_err(|cause| BenchError::Job {
                cycle: self.cycle,
                cause: format!("{cause}; {:x?}, {:x?}", job.request, job.job_fault),
            })?;
        }
        let has_missed = (disturbance == Disturbance::Abort && !is_aborted)
            || (disturbance == Disturbance::Halt && jobs.is_empty());
        let results =
            jobs.iter().zip(&outcomes).map(|(job, outcome)| (job.task.core, outcome.status));
        Ok(Round {
            disturbance: if has_missed { Disturbance::None } else { disturbance },
            results: results.collect(),
        })
    }

    fn judge(&self, job: &Planned, finished: &Finished, is_aborted: bool) -> Result<(), String> {
        let byte_lanes = self.accelerator.bus_bytes() as u64;
        let block = self.accelerator.burst_bytes() as u64;
        let burst =
            |address: u64, start: u64| (address & !(block - 1)).max(start & !(byte_lanes - 1));
        let (status, failed_address) = match job.job_fault {
            _ if is_aborted => (Status::Aborted, 0),
            JobFault::Malformed => (Status::BadDescriptor, 0),
            _ if job.task.plan().is_malformed(self.accelerator.first_engine()) => {
                (Status::BadDescriptor, 0)
            }
            JobFault::None => {
                return finished.check(self.accelerator.first_engine(), &job.task, job.packet);
            }
            JobFault::ReadError(address) => (Status::ReadError, burst(address, job.request.source)),
            JobFault::WriteError(address) => {
                (Status::WriteError, burst(address, job.request.destination))
            }
        };
        let outcome = finished.outcome;
        if (outcome.status, outcome.failed_address) != (status as u32, failed_address)
            || (status == Status::BadDescriptor && outcome.written > 0)
        {
            return Err(format!(
                "a job's result is {outcome:x?}, not {status:?} at {failed_address:#x}"
            ));
        }
        Ok(())
    }
}
