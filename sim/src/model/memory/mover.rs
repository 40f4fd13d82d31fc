//! Jobs, from the ring to their results.

use super::channel::Channel;
use super::pins::{BusInputs, BusOutputs};
use super::placer::{Cut, Order};
use super::reader::{Reader, Surroundings, Ticket};
use super::scheduler::{Command, Progress, Scheduler};
use super::writer::{Offers, Writer};
use crate::model::any_engine::AnyEngine;
use crate::model::kit::ram_fifo::RamFifo;
use lzwcore_hw::{Accelerator, Core};

pub struct Mover {
    scheduler: Scheduler,
    reader: Reader,
    orders: RamFifo<Order>,
    tickets: RamFifo<Ticket>,
    pub channels: Vec<Channel>,
    writer: Writer,
    now: u32,
    address_mask: u64,
}

impl Mover {
    pub fn new(accelerator: &Accelerator) -> Mover {
        Mover::round(accelerator, accelerator.engines().iter().map(AnyEngine::new))
    }

    fn round(accelerator: &Accelerator, engines: impl Iterator<Item = AnyEngine>) -> Mover {
        Mover {
            scheduler: Scheduler::default(),
            reader: Reader::new(accelerator),
            orders: RamFifo::new(accelerator.queued_jobs()),
            tickets: RamFifo::new(accelerator.queued_jobs()),
            channels: engines
                .zip(accelerator.engines())
                .map(|(engine, config)| Channel::new(accelerator, &config, engine))
                .collect(),
            writer: Writer::new(accelerator),
            now: 0,
            address_mask: u64::MAX >> (64 - accelerator.address_bits),
        }
    }

    /// Keeps the engines, which are costly to make.
    pub fn reset(&mut self, accelerator: &Accelerator) {
        let channels = std::mem::take(&mut self.channels).into_iter().zip(accelerator.engines());
        *self = Mover::round(
            accelerator,
            channels.map(|(Channel { mut engine, .. }, config)| {
                engine.reset(&config);
                engine
            }),
        );
    }

    pub fn count_from(&mut self, count: u32) {
        self.scheduler = Scheduler::counting_from(count);
        self.now = count;
    }

    pub fn channel_for(&self, core: Core) -> &Channel {
        &self.channels[if core == Core::Encoder { 0 } else { self.channels.len() - 1 }]
    }

    #[inline(always)]
    pub fn show(&self, outputs: &mut BusOutputs) {
        self.reader.requester.show(outputs);
        self.writer.burster.show(outputs);
    }

    #[inline(always)]
    pub fn progress(&self, runs: bool) -> Progress {
        self.scheduler.progress(runs)
    }

    #[inline(always)]
    pub fn step(&mut self, command: &Command, inputs: &BusInputs) {
        let aborting = self.scheduler.is_aborting;
        let dropping = self.scheduler.is_dropping;
        let cut = Cut { all: aborting || dropping, one: self.writer.placer.drained_tag() };
        let order = self.orders.head();
        let ticket = self.tickets.head();
        let sink = usize::from(order.is_some_and(|order| order.decodes));
        let summed =
            ticket.filter(|ticket| !ticket.skips).map(|ticket| usize::from(ticket.decodes));
        let descriptor = |job: u16| command.descriptor(job) & self.address_mask;
        let offers = Offers {
            order,
            piece: self.channels[sink].piece(),
            ticket,
            sum: summed.and_then(|channel| self.channels[channel].sum()),
            descriptor: descriptor(self.progress(command.runs).completed as u16),
            now: self.now,
            aborting,
            dropping,
        };
        let taken = self.writer.step(inputs, &offers);

        let piece = self.reader.source.piece();
        let mut piece_is_taken = false;
        for (index, channel) in self.channels.iter_mut().enumerate() {
            let source = piece.filter(|piece| usize::from(piece.job.decodes) == index);
            piece_is_taken |= channel.step(
                source,
                taken.piece && sink == index,
                taken.retires.is_some() && summed == Some(index),
            );
        }

        let next =
            self.scheduler.next(command.runs).filter(|_| self.reader.is_idle()).map(descriptor);
        let orders_ready = self.orders.ready();
        let tickets_ready = self.tickets.ready();
        self.orders.step(self.reader.order(cut), taken.order);
        self.tickets.step(self.reader.ticket(), taken.retires.is_some());
        self.scheduler.step(command, next.is_some(), self.reader.fetch_fails(), taken.retires);
        self.reader.step(
            inputs,
            &Surroundings { next, now: self.now, cut, orders_ready, tickets_ready, piece_is_taken },
        );
        self.now = self.now.wrapping_add(1);
    }
}
