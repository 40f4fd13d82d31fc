//! The writing side of each job: its output, then its result, and last its status.

use super::burster::Burster;
use super::pins::BusInputs;
use super::placer::{Ending, Order, Placer, Span};
use super::reader::Ticket;
use crate::model::kit::ram_fifo::RamFifo;
use crate::model::resize::aligner::Aligner;
use crate::model::resize::piece::Piece;
use lzwcore_hw::Accelerator;
use lzwcore_hw::memory::accelerator::BUFFER_BEATS;
use lzwcore_hw::memory::map::{self, DESCRIPTOR_BYTES, Member, Status};
use lzwcore_hw::memory::writer::QUEUED_SPANS;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Duty {
    Data,
    AwaitData,
    Fields,
    AwaitFields,
    Flag,
    AwaitFlag,
}

/// What the writer is offered in a cycle.
pub struct Offers<'a> {
    pub order: Option<&'a Order>,
    pub piece: Option<Piece>,
    pub ticket: Option<&'a Ticket>,
    pub sum: Option<u32>,
    pub descriptor: u64,
    pub now: u32,
    pub aborting: bool,
    pub dropping: bool,
}

/// What it takes of that.
pub struct Taken {
    pub order: bool,
    pub piece: bool,
    /// If the oldest job retires, whether it completes.
    pub retires: Option<bool>,
}

pub struct Writer {
    pub placer: Placer,
    aligner: Aligner,
    buffer: RamFifo<u128>,
    spans: RamFifo<Span>,
    duty: Duty,
    /// The descriptor as far as it is the device's, with room to read a word at any place.
    result: [u8; DESCRIPTOR_BYTES + 16],
    pub burster: Burster,
    unreported: u8,
    lanes: u32,
}

impl Writer {
    pub fn new(accelerator: &Accelerator) -> Writer {
        Writer {
            placer: Placer::new(accelerator.bus_bytes, accelerator.block_bytes()),
            aligner: Aligner::default(),
            buffer: RamFifo::new(BUFFER_BEATS),
            spans: RamFifo::new(QUEUED_SPANS),
            duty: Duty::Data,
            result: [0; DESCRIPTOR_BYTES + 16],
            burster: Burster::new(accelerator),
            unreported: 0,
            lanes: accelerator.bus_bytes as u32,
        }
    }

    #[inline(always)]
    pub fn step(&mut self, inputs: &BusInputs, offers: &Offers) -> Taken {
        let mut word = None;
        let mut span = None;
        let mut takes = (false, false);
        if self.buffer.ready() && self.spans.ready() {
            let aligned = self
                .placer
                .beat
                .map(|(data, size, shift)| self.aligner.step(data, size, shift, self.lanes));
            word = aligned.filter(|(_, end)| *end > 0).map(|(word, _)| word);
            span = self.placer.span;
            let has_failed = self.burster.failed_address.is_some() && self.unreported == 0;
            takes = self.placer.step(
                offers.order,
                offers.piece,
                offers.aborting || offers.dropping || has_failed,
            );
        }

        let duty = self.duty;
        let wanted = self.burster.wanted_word(inputs);
        let reports = matches!(duty, Duty::AwaitFields | Duty::AwaitFlag);
        let sent = wanted.and_then(|address| {
            if reports { Some(self.result_word(address)) } else { self.buffer.head().copied() }
        });
        let (burst, pops_span, retires) = self.report(offers);
        self.burster.step(
            inputs,
            burst,
            sent,
            retires.is_some() || (duty, self.duty) == (Duty::AwaitData, Duty::Fields),
        );
        self.buffer.step(word, wanted.is_some() && !reports);
        self.spans.step(span, pops_span || retires.is_some());
        self.unreported = self.unreported + u8::from(takes.1) - u8::from(retires.is_some());
        Taken { piece: takes.0, order: takes.1, retires }
    }

    fn result_word(&self, address: u64) -> u128 {
        let bytes = &self.result[address as usize % DESCRIPTOR_BYTES..][..self.lanes as usize];
        bytes.iter().rev().fold(0, |word, byte| word << 8 | u128::from(*byte))
    }

    /// Returns the burst that starts, whether a span is used up, and whether a job retires.
    #[inline(always)]
    fn report(&mut self, offers: &Offers) -> (Option<(u64, u32)>, bool, Option<bool>) {
        let Some(&span) = self.spans.head() else { return (None, false, None) };
        let takes = self.burster.takes_span();
        let is_idle = self.burster.is_idle();
        let failed = self.burster.failed_address.is_some();
        let bytes = |first: Member, last: Member| {
            Some((
                offers.descriptor + first.offset as u64,
                (last.range().end - first.offset) as u32,
            ))
        };
        let (duty, burst, retires) = match (self.duty, offers.ticket, span.ending) {
            (Duty::Data, _, ending) if takes || span.bytes == 0 => {
                self.duty = if ending.is_some() { Duty::AwaitData } else { Duty::Data };
                return (
                    (span.bytes > 0).then_some((span.first, span.bytes)),
                    ending.is_none(),
                    None,
                );
            }
            (Duty::AwaitData, Some(ticket), Some(ending))
                if is_idle && (ticket.skips || offers.sum.is_some()) =>
            {
                self.decide(offers, ticket, ending);
                let is_lost = offers.dropping || (ticket.skips && ticket.failed_address.is_some());
                (Duty::Fields, None, is_lost.then_some(false))
            }
            (Duty::Fields, ..) if takes => {
                (Duty::AwaitFields, bytes(map::WRITTEN, map::FAILED_ADDRESS), None)
            }
            (Duty::AwaitFields, ..) if is_idle => (Duty::Flag, None, failed.then_some(false)),
            (Duty::Flag, ..) if takes => (Duty::AwaitFlag, bytes(map::RESULT, map::RESULT), None),
            (Duty::AwaitFlag, ..) if is_idle => (Duty::Data, None, Some(!failed)),
            (same, ..) => (same, None, None),
        };
        self.duty = if retires.is_some() { Duty::Data } else { duty };
        (burst, false, retires)
    }

    #[cold]
    fn decide(&mut self, offers: &Offers, ticket: &Ticket, ending: Ending) {
        let (status, address) = match (self.burster.failed_address, ticket.failed_address) {
            _ if offers.aborting => (Status::Aborted as u8, 0),
            _ if ticket.is_bad => (Status::BadDescriptor as u8, 0),
            (Some(address), _) => (Status::WriteError as u8, address),
            (_, Some(address)) => (Status::ReadError as u8, address),
            _ if ending.overflowed => (Status::Full as u8, 0),
            _ if ending.fault != 0 => (Status::Stream as u8 + ending.fault, 0),
            _ => (Status::Done as u8, 0),
        };
        let crc = offers.sum.filter(|_| !ticket.skips).unwrap_or(0);
        for (member, value) in [
            (map::RESULT, status.into()),
            (map::WRITTEN, ending.written.into()),
            (map::CRC, crc.into()),
            (map::CYCLES, offers.now.wrapping_sub(ticket.started).into()),
            (map::FAILED_ADDRESS, address),
        ] {
            self.result[member.range()].copy_from_slice(&u64::to_le_bytes(value)[..member.bytes]);
        }
    }
}
