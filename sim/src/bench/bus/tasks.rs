//! Lays packets out in memory, at seeded alignments, and runs them as jobs.

use super::descriptor::{Outcome, Request};
use super::system::{BusDevice, System};
use crate::bench::error::BenchError;
use crate::bench::sink::Packet;
use crate::model::engine::interface::Job;
use lzwcore_hw::memory::map::{DESCRIPTOR_BYTES, Status};
use lzwcore_hw::{Accelerator, Config, Core, Fault, Format};
use std::io::{self, BufRead};

const RING_ORDER: u32 = 6;
const RING_BYTES: u64 = (DESCRIPTOR_BYTES as u64) << RING_ORDER;
/// Each buffer starts up to this far after the last one.
const WIDEST_GAP: u64 = 64;

#[derive(Clone, Copy, Debug)]
pub struct Task<'a> {
    pub core: Core,
    pub input: &'a [u8],
    /// The job's literal width goes into the descriptor only for `gif`.
    pub job: Job,
    pub capacity: u64,
}

#[derive(Clone, Debug)]
pub struct Finished {
    pub request: Request,
    pub outcome: Outcome,
    pub output: Vec<u8>,
}

/// A task without its input's bytes.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub core: Core,
    pub length: u64,
    pub job: Job,
    pub capacity: u64,
}

impl Task<'_> {
    pub(super) fn plan(&self) -> Plan {
        let Task { core, input, job, capacity } = *self;
        Plan { core, length: input.len() as u64, job, capacity }
    }
}

/// What has been found of a job's output in memory.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    /// The output is the start of what the engine alone makes.
    pub is_engines: bool,
    /// The CRC-32 of the uncompressed side.
    pub crc: u32,
}

impl Plan {
    pub(super) fn is_malformed(&self, engine: &Config) -> bool {
        (engine.format == Format::Gif && !(2..=8).contains(&self.job.literal_bits))
            || !self.job.geometry().is_valid()
    }

    /// Whether `outcome` is what a memory top must make of this job, of which `engine` alone makes `size`
    /// bytes and `fault`.
    pub fn check(
        &self,
        engine: &Config,
        (size, fault): (u64, Option<Fault>),
        outcome: Outcome,
        Found { is_engines, crc }: Found,
    ) -> Result<(), String> {
        let (status, kept) = match fault {
            _ if self.is_malformed(engine) => (Status::BadDescriptor as u32, 0),
            _ if self.capacity < size => (Status::Full as u32, self.capacity),
            Some(fault) => (Status::Stream as u32 + fault as u32, size),
            None => (Status::Done as u32, size),
        };
        if outcome.status != status {
            Err(format!("a job's status is {}, not {status}", outcome.status))
        } else if u64::from(outcome.written) != kept || !is_engines {
            Err(format!(
                "a job wrote {} bytes, which are not the {kept} that its engine made",
                outcome.written
            ))
        } else if status == Status::Done as u32 && outcome.crc != crc {
            Err(format!("a job's CRC-32 is {:#010x}, not {crc:#010x}", outcome.crc))
        } else {
            Ok(())
        }
    }
}

impl Finished {
    /// Whether it is what a memory top must make of `task`, of which `engine` alone makes `packet`.
    pub fn check(&self, engine: &Config, task: &Task, packet: &Packet) -> Result<(), String> {
        let plain = if task.core == Core::Encoder { task.input } else { &self.output };
        let found = Found {
            is_engines: packet.bytes.starts_with(&self.output),
            crc: crc32fast::hash(plain),
        };
        task.plan().check(engine, (packet.bytes.len() as u64, packet.fault), self.outcome, found)
    }
}

/// Refuses a job that `accelerator` cannot hold. Its sizes may be of only a part of it.
pub fn admit(accelerator: &Accelerator, length: u64, capacity: u64) -> io::Result<()> {
    let bits = accelerator.address_bits;
    let room = u128::from(length) + u128::from(capacity) + u128::from(RING_BYTES + 2 * WIDEST_GAP);
    if length.max(capacity) > u64::from(u32::MAX) {
        Err(io::Error::other(
            "the job is too large: its input and its output must each be under 4 GiB",
        ))
    } else if room > 1 << bits {
        Err(io::Error::other(format!(
            "the job is too large: its input and its output must both fit --address-bits {bits}"
        )))
    } else {
        Ok(())
    }
}

impl<D: BusDevice> System<D> {
    pub(super) fn request_for(&self, task: &Plan, source: u64, destination: u64) -> Request {
        let literal_bits = if self.accelerator.first_engine().format == Format::Gif {
            task.job.literal_bits
        } else {
            0
        };
        let length = task.length as u32;
        let capacity = task.capacity as u32;
        let operation = (task.core == Core::Decoder).into();
        Request {
            source,
            destination,
            length,
            capacity,
            operation,
            literal_bits,
            geometry: task.job.geometry(),
            reserved: 0,
        }
    }

    /// Sets up a ring, and waits until the engines have started up.
    pub fn start(&mut self) -> Result<(), BenchError> {
        self.set_up_ring(0, RING_ORDER)?;
        self.idle(1 << self.accelerator.first_engine().slot_bits()).map(drop)
    }

    /// As many of `plans` as memory holds at once. On a wide bus they lie across a carry into the top address bit.
    fn lay_out(&mut self, plans: &[Plan]) -> Vec<Request> {
        let bits = self.accelerator.address_bits;
        let mut next = if bits > 33 { (1 << (bits - 1)) - RING_BYTES } else { RING_BYTES };
        let place = |plan: &Plan| {
            let source = next + self.random.u64(..WIDEST_GAP);
            let destination = source + plan.length + self.random.u64(..WIDEST_GAP);
            next = Some(destination + plan.capacity).filter(|end| u128::from(*end) < 1 << bits)?;
            Some(self.request_for(plan, source, destination))
        };
        plans.iter().map_while(place).collect()
    }

    pub(super) fn finished(&self, request: Request, outcome: Outcome) -> Finished {
        Finished {
            request,
            outcome,
            output: self
                .memory
                .read(request.destination, outcome.written.min(request.capacity) as usize),
        }
    }

    /// Runs the plans as jobs. `input` gives the bytes of the one with that index, and `finish` gets each result
    /// while the output is in memory. Call `start` first.
    pub fn run_plans<R: BufRead>(
        &mut self,
        plans: &[Plan],
        input: impl Fn(usize) -> R,
        mut finish: impl FnMut(&Self, usize, Request, Outcome) -> Result<(), BenchError>,
    ) -> Result<(), BenchError> {
        plans.iter().try_for_each(|plan| admit(&self.accelerator, plan.length, plan.capacity))?;
        let mut done = 0;
        while done < plans.len() {
            self.memory.erase();
            let requests = self.lay_out(&plans[done..]);
            for (index, request) in (done..).zip(&requests) {
                self.memory.load(request.source, input(index))?;
            }
            let result = self.run(&requests).and_then(|outcomes| {
                let mut jobs = (done..).zip(requests.iter().zip(outcomes));
                jobs.try_for_each(|(index, (request, outcome))| {
                    finish(self, index, *request, outcome)
                })
            });
            self.memory.check()?;
            result?;
            done += requests.len();
        }
        Ok(())
    }

    pub fn run_tasks(&mut self, tasks: &[Task]) -> Result<Vec<Finished>, BenchError> {
        let (plans, mut all) = (tasks.iter().map(Task::plan).collect::<Vec<_>>(), Vec::new());
        self.run_plans(
            &plans,
            |index| tasks[index].input,
            |system, _, request, outcome| {
                all.push(system.finished(request, outcome));
                Ok(())
            },
        )?;
        Ok(all)
    }
}
