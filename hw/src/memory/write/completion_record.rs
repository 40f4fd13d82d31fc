//! The second half of a descriptor.

use crate::kit::*;
use crate::memory::accelerator::Accelerator;
use crate::memory::map::{self, Status};
use crate::memory::records::{ByteRange, ReadStatus, WORD_BITS};

block! {
    /// Makes a job's result, and gives it a bus word at a time. The statuses have this priority,
    /// highest first: aborted, bad descriptor, write error, read error, full, stream fault.
    pub struct CompletionRecord {
        pub clock: Signal<In, Clock>,
        /// Stores the inputs that may change. `ending`, `read_status` and `job_crc` hold until the
        /// job retires.
        pub capture: Signal<In, Bit>,
        pub ending: Bus<In, ByteRange>,
        pub read_status: Bus<In, ReadStatus>,
        pub job_crc: Bus<In>,
        pub now: Bus<In>,
        pub aborting: Signal<In, Bit>,
        pub write_failed: Signal<In, Bit>,
        pub write_address: Bus<In>,
        /// The byte offset of `word` within the completion record.
        pub offset: Bus<In>,
        pub word: Bus<Out>,
        status: Reg,
        cycles: Reg,
        failed_address: Reg,
        crc: Bus<Local>,
        quarter: Bus<Local>,
        done: Param,
        full: Param,
        bad_descriptor: Param,
        read_error: Param,
        write_error: Param,
        aborted: Param,
        stream: Param,
        at_written: Param,
        at_crc: Param,
        at_cycles: Param,
        word_offsets: Param,
    }
}

impl CompletionRecord {
    pub fn new(accelerator: &Accelerator) -> Self {
        Self {
            ending: bundle(ByteRange::mask(accelerator)),
            read_status: bundle(ReadStatus::mask(accelerator)),
            job_crc: bus(WORD_BITS),
            now: bus(WORD_BITS),
            write_address: bus(accelerator.address_bits),
            offset: bus(bit_length(map::REQUEST_BYTES - 1)),
            word: bus(8 * accelerator.bus_bytes),
            status: reg(Status::BITS),
            cycles: reg(WORD_BITS),
            failed_address: reg(accelerator.address_bits),
            crc: bus(WORD_BITS),
            quarter: bus(4 * WORD_BITS),
            done: Status::Done.param(),
            full: Status::Full.param(),
            bad_descriptor: Status::BadDescriptor.param(),
            read_error: Status::ReadError.param(),
            write_error: Status::WriteError.param(),
            aborted: Status::Aborted.param(),
            stream: Status::Stream.param(),
            at_written: map::WRITTEN.param(),
            at_crc: map::CRC.param(),
            at_cycles: map::CYCLES.param(),
            word_offsets: param(16 - accelerator.bus_bytes),
            ..Default::default()
        }
    }
}

impl Logic for CompletionRecord {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, status, cycles, failed_address);
        if self.capture.val() {
            self.cycles.d.next = self.now.val() - self.read_status.val().started;
            self.failed_address.d.next = 0.into();
            if self.aborting.val() {
                self.status.d.next = self.aborted.val();
            } else if self.read_status.val().is_bad {
                self.status.d.next = self.bad_descriptor.val();
            } else if self.write_failed.val() {
                self.status.d.next = self.write_error.val();
                self.failed_address.d.next = self.write_address.val();
            } else if self.read_status.val().failed {
                self.status.d.next = self.read_error.val();
                self.failed_address.d.next = self.read_status.val().address;
            } else if self.ending.val().overflowed {
                self.status.d.next = self.full.val();
            } else if self.ending.val().fault.any() {
                self.status.d.next = self.stream.val() | self.ending.val().fault;
            } else {
                self.status.d.next = self.done.val();
            }
        }

        self.crc.next = 0.into();
        if !self.read_status.val().skips {
            self.crc.next = self.job_crc.val();
        }
        self.quarter.next = self.status.q.val()
            | (self.ending.val().written << self.at_written.val())
            | (self.crc.val() << self.at_crc.val())
            | (self.cycles.q.val() << self.at_cycles.val());
        if self.offset.val().get_bit(4) {
            self.quarter.next = self.failed_address.q.val();
        }
        self.word.next = self.quarter.val() >> ((self.offset.val() & self.word_offsets.val()) << 3);
    }
}
