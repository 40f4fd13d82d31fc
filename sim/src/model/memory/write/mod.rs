//! The writing side of each job: its output, then its result, and last its status.

pub mod burst_splitter;
pub mod result_writer;
pub mod write_master;

use crate::model::kit::ram_fifo::RamFifo;
use crate::model::memory::port::Responses;
use crate::model::memory::read_status::ReadStatus;
use crate::model::resize::aligner::Aligner;
use crate::model::resize::sized_beat::SizedBeat;
use burst_splitter::{BurstSplitter, ByteRange, WriteCommand};
use lzwcore_hw::Accelerator;
use lzwcore_hw::accelerator::BUFFER_BEATS;
use lzwcore_hw::memory::map::Status;
use lzwcore_hw::memory::write::QUEUED_RANGES;
use result_writer::{Outcome, ResultWriter, Ring};
use write_master::WriteMaster;

/// What the write DMA is offered in a cycle.
pub struct WriteInputs<'a> {
    pub write_command: Option<&'a WriteCommand>,
    pub sized_beat: Option<SizedBeat>,
    pub outcome: Option<Outcome>,
    /// On a shared bus, the dispatcher takes the outcome.
    pub outcome_is_taken: bool,
    pub ring: Ring,
}

/// What the write DMA takes in a cycle.
pub struct Taken {
    pub write_command: bool,
    pub sized_beat: bool,
    /// If the oldest job retires, whether it completes.
    pub retires: Option<bool>,
}

pub struct WriteDma {
    pub burst_splitter: BurstSplitter,
    aligner: Aligner,
    buffer: RamFifo<u128>,
    ranges: RamFifo<ByteRange>,
    /// The job's last range has passed.
    has_ended: bool,
    result_writer: Option<ResultWriter>,
    pub write_master: WriteMaster,
    unreported: u8,
    byte_lanes: u32,
}

impl WriteDma {
    pub fn new(accelerator: &Accelerator) -> WriteDma {
        WriteDma {
            burst_splitter: BurstSplitter::new(accelerator.bus_bytes(), accelerator.burst_bytes()),
            aligner: Aligner::default(),
            buffer: RamFifo::new(BUFFER_BEATS),
            ranges: RamFifo::new(QUEUED_RANGES),
            has_ended: false,
            result_writer: (!accelerator.is_pooled()).then(|| ResultWriter::new(accelerator)),
            write_master: WriteMaster::new(accelerator),
            unreported: 0,
            byte_lanes: accelerator.bus_bytes() as u32,
        }
    }

    #[inline(always)]
    pub fn step(&mut self, bus: &Responses, others: &WriteInputs) -> Taken {
        let mut word = None;
        let mut range = None;
        let mut takes = (false, false);
        if self.buffer.ready() && self.ranges.ready() {
            let aligned = self
                .burst_splitter
                .beat
                .map(|(data, size, shift)| self.aligner.step(data, size, shift, self.byte_lanes));
            word = aligned.filter(|(_, end)| *end > 0).map(|(word, _)| word);
            range = self.burst_splitter.range;
            let has_failed = self.write_master.failed_address.is_some() && self.unreported == 0;
            takes = self.burst_splitter.step(
                others.write_command,
                others.sized_beat,
                others.ring.aborting || others.ring.dropping || has_failed,
            );
        }

        let mut retires = others.outcome_is_taken.then_some(true);
        let mut pops_range = false;
        let mut pops_word = false;
        if let Some(writer) =
            self.result_writer.as_mut().filter(|it| others.outcome.is_some() || !it.is_idle())
        {
            retires = writer.step(&mut self.write_master, bus, others.outcome, &others.ring);
        } else {
            let takes_range = self.write_master.takes_range();
            let passing =
                self.ranges.head().filter(|it| !self.has_ended && (takes_range || it.bytes == 0));
            let burst = passing.filter(|it| it.bytes > 0).map(|it| (it.first, it.bytes));
            pops_range = passing.is_some_and(|it| it.ending.is_none());
            self.has_ended |= passing.is_some() && !pops_range;
            pops_word = self.write_master.wanted_word(bus).is_some();
            self.write_master.step(
                bus,
                burst,
                self.buffer.head().copied().filter(|_| pops_word),
                others.outcome_is_taken,
            );
        }
        self.has_ended &= retires.is_none();
        self.buffer.step(word, pops_word);
        self.ranges.step(range, pops_range || retires.is_some());
        self.unreported = self.unreported + u8::from(takes.1) - u8::from(retires.is_some());
        Taken { sized_beat: takes.0, write_command: takes.1, retires }
    }

    #[inline(always)]
    pub fn outcome(
        &self,
        read_status: Option<&ReadStatus>,
        crc: impl FnOnce() -> Option<u32>,
    ) -> Option<Outcome> {
        let read_status = read_status.filter(|_| self.has_ended && self.write_master.is_idle())?;
        let crc = if read_status.skips { 0 } else { crc()? };
        let ending = self.ranges.head()?.ending?;
        let (status, failed_address) =
            match (self.write_master.failed_address, read_status.failed_address) {
                _ if read_status.is_bad => (Status::BadDescriptor as u8, 0),
                (Some(address), _) => (Status::WriteError as u8, address),
                (_, Some(address)) => (Status::ReadError as u8, address),
                _ if ending.overflowed => (Status::Full as u8, 0),
                _ if ending.fault != 0 => (Status::Stream as u8 + ending.fault, 0),
                _ => (Status::Done as u8, 0),
            };
        let is_lost = read_status.skips && read_status.failed_address.is_some();
        Some(Outcome {
            status,
            written: ending.written,
            crc,
            started: read_status.started,
            failed_address,
            is_lost,
        })
    }
}
