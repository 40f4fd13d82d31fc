//! Lays packets out in memory, at seeded alignments, and runs them as jobs.

use super::descriptor::{Outcome, Request};
use super::system::{BusDevice, System};
use crate::bench::error::BenchError;
use crate::bench::sink::Packet;
use crate::model::engine::interface::Job;
use lzwcore_hw::memory::map::{DESCRIPTOR_BYTES, Status};
use lzwcore_hw::{Config, Core, Format};
use std::io;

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

impl Task<'_> {
    pub(super) fn is_malformed(&self, engine: &Config) -> bool {
        (engine.format == Format::Gif && !(2..=8).contains(&self.job.literal_bits))
            || !self.job.geometry().is_valid()
    }
}

impl Finished {
    /// Whether it is what a memory top must make of `task`, of which `engine` alone makes `packet`.
    pub fn check(&self, engine: &Config, task: &Task, packet: &Packet) -> Result<(), String> {
        let kept = &packet.bytes[..packet.bytes.len().min(task.capacity as usize)];
        let (status, kept) = match packet.fault {
            _ if task.is_malformed(engine) => (Status::BadDescriptor as u32, &[][..]),
            _ if kept.len() < packet.bytes.len() => (Status::Full as u32, kept),
            Some(fault) => (Status::Stream as u32 + fault as u32, kept),
            None => (Status::Done as u32, kept),
        };
        let outcome = self.outcome;
        let crc = crc32fast::hash(if task.core == Core::Encoder { task.input } else { kept });
        if outcome.status != status {
            Err(format!("a job's status is {}, not {status}", outcome.status))
        } else if self.output != kept {
            Err(format!(
                "a job wrote {} bytes, which are not the {} that its engine made",
                outcome.written,
                kept.len()
            ))
        } else if status == Status::Done as u32 && outcome.crc != crc {
            Err(format!("a job's CRC-32 is {:#010x}, not {crc:#010x}", outcome.crc))
        } else {
            Ok(())
        }
    }
}

impl<D: BusDevice> System<D> {
    pub(super) fn request_for(&self, task: &Task, source: u64, destination: u64) -> Request {
        let literal_bits = if self.accelerator.first_engine().format == Format::Gif {
            task.job.literal_bits
        } else {
            0
        };
        let length = task.input.len() as u32;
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

    /// As many of `tasks` as memory holds at once, each with its input in place. On a wide bus they
    /// lie across a carry into the top address bit.
    fn lay_out(&mut self, tasks: &[Task]) -> Vec<Request> {
        let bits = self.accelerator.address_bits;
        let top = 1_u128 << bits;
        let mut next = if bits > 33 { (1 << (bits - 1)) - RING_BYTES } else { RING_BYTES };
        let mut place = |task: &Task| {
            let length = u32::try_from(task.input.len())
                .ok()
                .filter(|_| task.capacity <= u64::from(u32::MAX))?;
            let source = next + self.random.u64(..WIDEST_GAP);
            let destination = source + u64::from(length) + self.random.u64(..WIDEST_GAP);
            next = Some(destination + task.capacity).filter(|end| u128::from(*end) < top)?;
            self.memory.write(source, task.input);
            Some(self.request_for(task, source, destination))
        };
        tasks.iter().map_while(&mut place).collect()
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

    /// Runs the tasks as jobs. Call `start` first.
    pub fn run_tasks(&mut self, tasks: &[Task]) -> Result<Vec<Finished>, BenchError> {
        let mut all = Vec::new();
        while let Some(first) = tasks.get(all.len()) {
            self.memory.erase();
            let requests = self.lay_out(&tasks[all.len()..]);
            if requests.is_empty() {
                let length = first.input.len();
                let capacity = first.capacity;
                let bits = self.accelerator.address_bits;
                let cause = format!(
                    "a job of {length} bytes in and {capacity} out is too large: each must be under 4 GiB, and both fit --address-bits {bits}"
                );
                return Err(io::Error::other(cause).into());
            }
            let outcomes = self.run(&requests)?;
            all.extend(
                requests
                    .into_iter()
                    .zip(outcomes)
                    .map(|(request, outcome)| self.finished(request, outcome)),
            );
        }
        Ok(all)
    }
}
