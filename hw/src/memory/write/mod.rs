//! The writing side of each job.

pub mod burst_splitter;
pub mod result_writer;
pub mod write_master;
pub mod write_sequencer;

use crate::config::{Accelerator, accelerator::BUFFER_BEATS};
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::records::{
    Burst, ByteRange, Cancel, Outcome, ReadStatus, Response, Ring, WORD_BITS, WriteCommand,
    output_beat,
};
use crate::resize::aligner::Aligner;
use crate::resize::sized_beat::SizedBeat;
use burst_splitter::BurstSplitter;
use result_writer::ResultWriter;
use write_master::WriteMaster;
use write_sequencer::WriteSequencer;

pub const QUEUED_RANGES: usize = 4;

block! {
    /// Writes one job after another: its output, then its result. A range is queued when its last word
    /// is buffered, so a burst starts only with its data in hand. The next job's output is buffered
    /// while this one's result is written.
    pub struct WriteDma(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub write_commands: Consumer<WriteCommand> = Consumer::new(WriteCommand::mask(accelerator)),
        pub sized: Consumer<SizedBeat> = Consumer::new(output_beat(accelerator)),
        pub read_statuses: Consumer<ReadStatus> = Consumer::new(ReadStatus::mask(accelerator)),
        pub crcs: Consumer<Word> = Consumer::new(ones(WORD_BITS)),
        pub ring: Bus<In, Ring> = bundle(Ring::mask(accelerator)),
        pub cancel: Bus<Out, Cancel> = bundle(Cancel::mask(accelerator)),
        /// The outcomes, which the pool writes.
        pub outcomes: Producer<Outcome> = Producer::new(Outcome::handed_over(accelerator)),
        pub retires: Signal<Out, Bit>,
        pub completes: Signal<Out, Bit>,
        pub aw: Producer<Burst> = Producer::new(Burst::mask(accelerator)),
        pub w: Producer<Beat> = Producer::new(Beat::of(accelerator.bus_bytes())),
        pub b: Bus<In, Response> = bundle(Response::of_write()),
        burst_splitter: BurstSplitter = BurstSplitter::new(accelerator),
        aligner: Aligner = Aligner::new(accelerator.bus_bytes()),
        buffer: RamFifo<Word> = RamFifo::new(ones(8 * accelerator.bus_bytes()), BUFFER_BEATS),
        ranges: RamFifo<ByteRange> = RamFifo::new(ByteRange::mask(accelerator), QUEUED_RANGES),
        write_sequencer: WriteSequencer = WriteSequencer::new(accelerator),
        result_writer: Vec<ResultWriter> =
            optional(!accelerator.is_pooled(), || ResultWriter::new(accelerator)),
        write_master: WriteMaster = WriteMaster::new(accelerator),
        /// The jobs that the burst splitter has ended, and whose outcome has not been taken.
        unreported: Reg = reg(bit_length(QUEUED_RANGES + 2)),
        advance: Signal<Local, Bit>,
        ends: Bus<Local> = bus(1),
        reports: Bus<Local> = bus(1),
    }
}

impl Logic for WriteDma {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, unreported);
        clock!(self, clock, burst_splitter, aligner, buffer, ranges, write_sequencer, write_master);
        self.burst_splitter.rst.next = self.rst.val();
        self.aligner.rst.next = self.rst.val();
        self.buffer.rst.next = self.rst.val();
        self.ranges.rst.next = self.rst.val();
        self.write_sequencer.rst.next = self.rst.val();

        self.write_master.rst.next = self.rst.val();

        // A write error belongs to the job in the burst splitter only if all earlier jobs have
        // retired.
        Consumer::<WriteCommand>::link(
            &mut self.write_commands,
            &mut self.burst_splitter.write_commands,
        );
        Consumer::<SizedBeat>::link(&mut self.sized, &mut self.burst_splitter.sized);
        self.cancel.next = self.burst_splitter.cancel.val();
        self.cancel.next.all = self.ring.val().aborting | self.ring.val().dropping;
        self.burst_splitter.is_cancelled.next = self.cancel.val().all
            | (self.write_master.failed.val() & !self.unreported.q.val().any());
        self.ends.next = self.write_commands.ready.val().into();
        self.reports.next = self.write_sequencer.read_statuses.ready.val().into();
        self.unreported.d.next = self.unreported.q.val() + self.ends.val() - self.reports.val();
        if self.rst.val() {
            self.unreported.d.next = 0.into();
        }

        // Words and ranges enter their queues together.
        self.advance.next = self.buffer.push.ready.val() & self.ranges.push.ready.val();
        self.burst_splitter.advance.next = self.advance.val();
        self.aligner.steps.next = self.advance.val() & self.burst_splitter.has_beat.val();
        self.aligner.shift.next = self.burst_splitter.first_offset.val();
        self.aligner.beat.next = self.burst_splitter.beat.val();
        self.buffer.push.valid.next =
            self.aligner.steps.val() & self.aligner.aligned.val().keep.any();
        self.buffer.push.item.next = self.aligner.aligned.val().data;
        self.ranges.push.valid.next = self.advance.val() & self.burst_splitter.has_range.val();
        self.ranges.push.item.next = self.burst_splitter.range.val();

        Producer::<ByteRange>::join(&mut self.ranges.pop, &mut self.write_sequencer.data_ranges);
        Consumer::<ReadStatus>::link(
            &mut self.read_statuses,
            &mut self.write_sequencer.read_statuses,
        );
        Consumer::<Word>::link(&mut self.crcs, &mut self.write_sequencer.crcs);
        self.write_sequencer.is_idle.next = self.write_master.is_idle.val();
        self.write_sequencer.write_failed.next = self.write_master.failed.val();
        self.write_sequencer.write_address.next = self.write_master.failed_address.val();
        self.write_sequencer.ranges.ready.next = self.write_master.ranges.ready.val();

        self.outcomes.valid.next = self.write_sequencer.outcomes.valid.val();
        self.outcomes.item.next = self.write_sequencer.outcomes.item.val();
        self.write_sequencer.outcomes.ready.next = self.outcomes.ready.val();
        self.write_master.clear_error.next = self.outcomes.ready.val();
        self.write_master.ranges.valid.next = self.write_sequencer.ranges.valid.val();
        self.write_master.ranges.item.next = self.write_sequencer.ranges.item.val();
        Producer::<Word>::join(&mut self.buffer.pop, &mut self.write_master.words);
        self.retires.next = false;
        self.completes.next = false;

        // A result borrows the write master, which the data leaves idle until the job retires.
        for i in 0..self.result_writer.len() {
            self.result_writer[i].clock.next = self.clock.val();
            self.result_writer[i].rst.next = self.rst.val();
            self.result_writer[i].ring.next = self.ring.val();
            Producer::<Outcome>::join(
                &mut self.write_sequencer.outcomes,
                &mut self.result_writer[i].outcomes,
            );
            self.retires.next = self.result_writer[i].outcomes.ready.val();
            self.completes.next = self.result_writer[i].completes.val();
            self.result_writer[i].ranges.ready.next = self.write_master.ranges.ready.val();
            self.result_writer[i].word_offset.next = self.write_master.word_offset.val();
            self.result_writer[i].is_idle.next = self.write_master.is_idle.val();
            self.result_writer[i].write_failed.next = self.write_master.failed.val();
            self.write_master.clear_error.next = self.result_writer[i].clear_error.val();
            if self.result_writer[i].ranges.valid.val() {
                self.write_master.ranges.valid.next = true;
                self.write_master.ranges.item.next = self.result_writer[i].ranges.item.val();
            }
            if self.result_writer[i].has_word.val() {
                self.write_master.words.valid.next = true;
                self.write_master.words.item.next = self.result_writer[i].word.val();
                self.buffer.pop.ready.next = false;
            }
        }
        Producer::<Burst>::link(&mut self.aw, &mut self.write_master.aw);
        Producer::<Beat>::link(&mut self.w, &mut self.write_master.w);
        self.write_master.b.next = self.b.val();
    }
}
