//! Aligns and buffers the words of a job's source.

use super::geometry_queue::GeometryQueue;
use crate::config::{Accelerator, accelerator::BUFFER_BEATS};
use crate::engine::interface::{Beat, Geometry, Job};
use crate::kit::*;
use crate::memory::records::{Cancel, input_beat};
use crate::resize::aligner::Aligner;
use crate::resize::sized_beat::SizedBeat;

block! {
    /// Moves a source's first byte to byte lane 0, and buffers the beats. Each job that `opens`
    /// gives exactly one last beat: one that is not full, or else the one that `closes` flushes. Of
    /// a cancelled job, only that beat comes out.
    pub struct ReadBuffer(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub opens: Signal<In, Bit>,
        /// One cycle for each job that opens and is not skipped.
        pub starts: Signal<In, Bit>,
        /// The byte lane of the source's first byte. It and `job` hold until the job is closed.
        pub first_offset: Bus<In> = bus(accelerator.offset_bits()),
        pub job: Bus<In, Job> = bundle(sized_beat.job),
        /// `word` is valid. The read master has made sure that the buffer has room.
        pub has_word: Signal<In, Bit>,
        pub word: Bus<In, Beat> = bundle(Beat { last: false, ..Beat::of(byte_lanes) }),
        pub closes: Signal<In, Bit>,
        pub is_closed: Signal<Out, Bit>,
        pub level: Bus<Out> = bus(bit_length(BUFFER_BEATS)),
        pub cancel: Bus<In, Cancel> = bundle(Cancel::mask(accelerator)),
        /// `cancel` names the job that is open.
        pub is_cancelled: Signal<Out, Bit>,
        pub sized: Producer<SizedBeat> = Producer::new(sized_beat),
        aligner: Aligner = Aligner::new(byte_lanes),
        size: BitLength = BitLength::new(byte_lanes),
        buffer: RamFifo<SizedBeat> = RamFifo::with_level(stored, BUFFER_BEATS),
        geometry_queue: Vec<GeometryQueue> = optional(
            !is_pooled && accelerator.first_engine().has_predictor(),
            || GeometryQueue::new(accelerator),
        ),
        output_fifo: Fifo<SizedBeat> = Fifo::at_full_rate(
            SizedBeat { job, ..sized_beat },
            accelerator.has_pipeline_registers(),
        ),
        /// The first word of a source that starts within it completes no beat.
        skips_word: DFF<Bit>,
        has_ended: DFF<Bit>,
        open_tag: Reg = reg(accelerator.tag_bits()),
        leaving_tag: Reg = reg(accelerator.tag_bits()),
        discards: Signal<Local, Bit>,
        leaving_job: Bus<Local, Job> = bundle(sized_beat.job),
        waiting_job: Bus<Local, Job> = bundle(job),
        own_job: Bus<Local, Job> = bundle(sized_beat.job),
        byte_count: Param = param(byte_lanes),
        all_bytes: Param = constant(ones(byte_lanes)),
        is_pooled: Param<Bit> = flag(is_pooled),
        is_both: Param<Bit> = flag(accelerator.is_both()),
    } where {
        let sized_beat = input_beat(accelerator);
        let byte_lanes = accelerator.bus_bytes();
        // A shared channel has one job, whose options hold until it is over. An engine may still be
        // discarding input after that, so each beat keeps the choice of its engine.
        let is_pooled = accelerator.is_pooled();
        let job = if is_pooled {
            Job { decodes: sized_beat.job.decodes, ..Job::default() }
        } else {
            sized_beat.job
        };
        let stored = SizedBeat { job: Job { geometry: Geometry::default(), ..job }, ..sized_beat };
    }
}

impl Logic for ReadBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, skips_word, has_ended, open_tag, leaving_tag);
        clock!(self, clock, aligner, buffer, output_fifo);
        self.aligner.rst.next = self.rst.val();
        self.buffer.rst.next = self.rst.val();
        self.output_fifo.rst.next = self.rst.val();
        self.is_closed.next = self.has_ended.q.val();
        self.level.next = self.buffer.level.val();

        self.aligner.steps.next = self.has_word.val()
            | (self.closes.val() & !self.has_ended.q.val() & self.buffer.push.ready.val());
        self.aligner.shift.next = self.byte_count.val() - self.first_offset.val();
        self.aligner.beat.next = self.word.val();
        if self.closes.val() {
            self.aligner.beat.next.keep = 0.into();
        }
        self.size.value.next = self.aligner.aligned.val().keep;
        self.buffer.push.valid.next =
            self.aligner.steps.val() & (self.closes.val() | !self.skips_word.q.val());
        self.buffer.push.item.next.job = self.job.val();
        self.buffer.push.item.next.data = self.aligner.aligned.val().data;
        self.buffer.push.item.next.size = self.size.length.val();
        self.buffer.push.item.next.last = self.aligner.aligned.val().keep != self.all_bytes.val();
        if self.aligner.steps.val() {
            self.skips_word.d.next = false;
            self.has_ended.d.next = self.buffer.push.valid.val() & self.buffer.push.item.val().last;
        }
        if self.opens.val() {
            self.skips_word.d.next = self.first_offset.val().any();
            self.has_ended.d.next = false;
        }

        self.is_cancelled.next = self.cancel.val().all
            | (self.cancel.val().one & (self.cancel.val().tag == self.open_tag.q.val()));
        if self.closes.val() & self.has_ended.q.val() {
            self.open_tag.d.next = self.open_tag.q.val() + 1;
        }

        // A hostile stream could keep a decoder busy for millions of cycles with what is buffered.
        self.discards.next = (self.cancel.val().all
            | (self.cancel.val().one & (self.cancel.val().tag == self.leaving_tag.q.val())))
            & !self.buffer.pop.item.val().last;
        self.output_fifo.push.valid.next = self.buffer.pop.valid.val() & !self.discards.val();
        self.leaving_job.next = self.buffer.pop.item.val().job;
        for i in 0..self.geometry_queue.len() {
            self.geometry_queue[i].clock.next = self.clock.val();
            self.geometry_queue[i].rst.next = self.rst.val();
            self.geometry_queue[i].starts.next = self.starts.val();
            self.geometry_queue[i].starting.next = self.job.val().geometry;
            self.geometry_queue[i].beat_leaves.next =
                self.output_fifo.push.valid.val() & self.output_fifo.push.ready.val();
            self.geometry_queue[i].beat_is_last.next = self.buffer.pop.item.val().last;
            self.leaving_job.next.geometry = self.geometry_queue[i].leaving.val();
        }
        self.output_fifo.push.item.next = self.buffer.pop.item.val();
        self.output_fifo.push.item.next.job = self.leaving_job.val();
        self.buffer.pop.ready.next = self.output_fifo.push.ready.val();
        Producer::<SizedBeat>::link(&mut self.sized, &mut self.output_fifo.pop);
        if self.is_pooled.val() {
            self.sized.item.next.job = self.job.val();
        }
        if self.is_pooled.val() & self.is_both.val() {
            self.waiting_job.next = self.output_fifo.pop.item.val().job;
            self.own_job.next = self.job.val();
            self.own_job.next.decodes = self.waiting_job.val().decodes;
            self.sized.item.next.job = self.own_job.val();
        }
        if self.buffer.pop.valid.val()
            & self.output_fifo.push.ready.val()
            & self.buffer.pop.item.val().last
        {
            self.leaving_tag.d.next = self.leaving_tag.q.val() + 1;
        }
        if self.rst.val() {
            self.open_tag.d.next = 0.into();
            self.leaving_tag.d.next = 0.into();
        }
    }
}
