//! The reading side of each job.

use super::descriptor::Descriptor;
use super::pins::BusInputs;
use super::placer::{Cut, Order};
use super::requester::Requester;
use super::source_buffer::SourceBuffer;
use lzwcore_hw::Accelerator;
use lzwcore_hw::memory::map::REQUEST_BYTES;

#[derive(Clone, Copy, Default)]
pub struct Ticket {
    pub decodes: bool,
    pub skips: bool,
    pub is_bad: bool,
    pub failed_address: Option<u64>,
    pub started: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Idle,
    Fetch,
    Post,
    Stream,
    Close,
    Sign,
}

/// What the reader is told in a cycle.
pub struct Surroundings {
    /// The descriptor of the job that may start.
    pub next: Option<u64>,
    pub now: u32,
    pub cut: Cut,
    pub orders_ready: bool,
    pub tickets_ready: bool,
    pub piece_is_taken: bool,
}

pub struct Reader {
    pub requester: Requester,
    pub source: SourceBuffer,
    task: Task,
    request: [u8; REQUEST_BYTES],
    descriptor: Descriptor,
    started: u32,
    skips: bool,
    tag: u8,
    accelerator: Accelerator,
}

impl Reader {
    pub fn new(accelerator: &Accelerator) -> Reader {
        Reader {
            requester: Requester::new(accelerator),
            source: SourceBuffer::new(accelerator.bus_bytes),
            task: Task::Idle,
            request: [0; REQUEST_BYTES],
            descriptor: Descriptor::default(),
            started: 0,
            skips: false,
            tag: 0,
            accelerator: *accelerator,
        }
    }

    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        self.task == Task::Idle
    }

    #[inline(always)]
    pub fn fetch_fails(&self) -> bool {
        self.task == Task::Post && self.requester.failed
    }

    #[inline(always)]
    pub fn order(&self, cut: Cut) -> Option<Order> {
        let Descriptor { destination, capacity, job, is_bad, .. } = self.descriptor;
        (self.task == Task::Post).then_some(Order {
            destination,
            capacity,
            decodes: job.decodes,
            skips: self.requester.failed || is_bad || cut.all,
        })
    }

    #[inline(always)]
    pub fn ticket(&self) -> Option<Ticket> {
        let Descriptor { job, is_bad, .. } = self.descriptor;
        let requester = &self.requester;
        let failed_address = requester.failed.then_some(requester.failed_address);
        (self.task == Task::Sign).then_some(Ticket {
            decodes: job.decodes,
            skips: self.skips,
            is_bad,
            failed_address,
            started: self.started,
        })
    }

    #[inline(always)]
    pub fn step(&mut self, inputs: &BusInputs, around: &Surroundings) {
        let task = self.task;
        let word = self.requester.word();
        let order = self.order(around.cut);
        let is_read = self.requester.is_idle();
        let is_closed = self.source.is_closed;
        self.requester.step(
            inputs,
            task == Task::Stream && around.cut.applies_to(self.tag),
            self.source.level(),
        );
        self.source.step(
            &self.descriptor,
            word.filter(|_| task == Task::Stream),
            task == Task::Close,
            around.cut,
            around.piece_is_taken,
        );

        match (task, around.next, word, order) {
            (Task::Idle, Some(descriptor), ..) => {
                self.requester.start(descriptor, REQUEST_BYTES as u32);
                self.task = Task::Fetch;
                self.started = around.now;
            }
            (Task::Fetch, ..) if is_read => {
                self.task = Task::Post;
                self.descriptor = Descriptor::read(&self.request, &self.accelerator);
            }
            (Task::Fetch, _, Some((data, _)), _) => {
                let lanes = self.accelerator.bus_bytes;
                self.request.copy_within(lanes.., 0);
                self.request[REQUEST_BYTES - lanes..].copy_from_slice(&data.to_le_bytes()[..lanes]);
            }
            (Task::Post, .., Some(order)) if around.orders_ready => {
                self.task = if order.skips { Task::Sign } else { Task::Stream };
                self.skips = order.skips;
                self.source.open(&self.descriptor);
                if !order.skips && self.descriptor.length > 0 {
                    self.requester.start(self.descriptor.source, self.descriptor.length);
                }
            }
            (Task::Stream, ..) if is_read => self.task = Task::Close,
            (Task::Close, ..) if is_closed => {
                self.task = Task::Sign;
                self.tag = self.tag.wrapping_add(1);
            }
            (Task::Sign, ..) if around.tickets_ready => self.task = Task::Idle,
            _ => {}
        }
    }
}
