//! The end of a job's output.

use crate::config::Accelerator;
use crate::kit::*;
use crate::memory::map::Status;
use crate::memory::records::{ByteRange, Outcome, ReadStatus, WORD_BITS};

block! {
    /// Passes a job's ranges to the write master, and gives its outcome when all have had their
    /// response. The statuses have this priority, highest first: bad descriptor, write error, read
    /// error, full, stream fault.
    pub struct WriteSequencer(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// The ranges of the output. A job's last range, its read status and its CRC are taken with
        /// its outcome.
        pub data_ranges: Consumer<ByteRange> = Consumer::new(ByteRange::mask(accelerator)),
        pub read_statuses: Consumer<ReadStatus> = Consumer::new(ReadStatus::mask(accelerator)),
        pub crcs: Consumer<Word> = Consumer::new(ones(WORD_BITS)),
        pub ranges: Producer<ByteRange> = Producer::new(ByteRange::bare(accelerator)),
        pub is_idle: Signal<In, Bit>,
        pub write_failed: Signal<In, Bit>,
        pub write_address: Bus<In> = bus(accelerator.address_bits),
        pub outcomes: Producer<Outcome> = Producer::new(Outcome::mask(accelerator)),
        /// The job's last range has passed.
        has_ended: DFF<Bit>,
        passes: Signal<Local, Bit>,
        done: Param = Status::Done.param(),
        full: Param = Status::Full.param(),
        bad_descriptor: Param = Status::BadDescriptor.param(),
        read_error: Param = Status::ReadError.param(),
        write_error: Param = Status::WriteError.param(),
        stream: Param = Status::Stream.param(),
    }
}

impl Logic for WriteSequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, has_ended);
        self.ranges.valid.next = !self.has_ended.q.val()
            & self.data_ranges.valid.val()
            & !self.data_ranges.item.val().is_empty;
        self.ranges.item.next = self.data_ranges.item.val();
        self.passes.next = !self.has_ended.q.val()
            & self.data_ranges.valid.val()
            & (self.data_ranges.item.val().is_empty | self.ranges.ready.val());
        if self.passes.val() & self.data_ranges.item.val().ends {
            self.has_ended.d.next = true;
        }

        self.outcomes.valid.next = self.has_ended.q.val()
            & self.is_idle.val()
            & self.read_statuses.valid.val()
            & (self.read_statuses.item.val().skips | self.crcs.valid.val());
        self.outcomes.item.next.written = self.data_ranges.item.val().written;
        self.outcomes.item.next.started = self.read_statuses.item.val().started;
        self.outcomes.item.next.is_lost =
            self.read_statuses.item.val().skips & self.read_statuses.item.val().failed;
        self.outcomes.item.next.crc = 0.into();
        if !self.read_statuses.item.val().skips {
            self.outcomes.item.next.crc = self.crcs.item.val();
        }
        self.outcomes.item.next.failed_address = 0.into();
        if self.read_statuses.item.val().is_bad {
            self.outcomes.item.next.status = self.bad_descriptor.val();
        } else if self.write_failed.val() {
            self.outcomes.item.next.status = self.write_error.val();
            self.outcomes.item.next.failed_address = self.write_address.val();
        } else if self.read_statuses.item.val().failed {
            self.outcomes.item.next.status = self.read_error.val();
            self.outcomes.item.next.failed_address = self.read_statuses.item.val().address;
        } else if self.data_ranges.item.val().overflowed {
            self.outcomes.item.next.status = self.full.val();
        } else if self.data_ranges.item.val().fault.any() {
            self.outcomes.item.next.status = self.stream.val() | self.data_ranges.item.val().fault;
        } else {
            self.outcomes.item.next.status = self.done.val();
        }

        // `outcomes.ready` is high only with `outcomes.valid`.
        self.read_statuses.ready.next = self.outcomes.ready.val();
        self.crcs.ready.next = self.outcomes.ready.val() & !self.read_statuses.item.val().skips;
        self.data_ranges.ready.next =
            self.outcomes.ready.val() | (self.passes.val() & !self.data_ranges.item.val().ends);
        if self.rst.val() | self.outcomes.ready.val() {
            self.has_ended.d.next = false;
        }
    }
}
