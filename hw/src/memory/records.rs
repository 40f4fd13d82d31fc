//! What the memory top's blocks tell each other.

use super::map::{DESCRIPTOR_BYTES, LARGEST_ORDER, Status};
use crate::config::Accelerator;
use crate::engine::fault::Fault;
use crate::engine::interface::{Beat, Job};
use crate::kit::*;
use crate::resize::sized_beat::SizedBeat;

pub const WORD_BITS: usize = 32;
/// Enough of a job's number to tell apart all that can be in a ring.
pub const NUMBER_BITS: usize = LARGEST_ORDER + 1;
pub const SLOT_SHIFT: usize = DESCRIPTOR_BYTES.ilog2() as usize;

record! {
    /// What the host has asked for.
    HostControl {
        /// `RUN` is set.
        runs: bool,
        /// One cycle: `ABORT` is written.
        aborts: bool,
        /// One cycle: `RUN` is written as 0.
        stops: bool,
        submitted: Word,
        /// The ring's address, in descriptors.
        base: Word,
        order: Word,
    }
}

impl HostControl {
    pub fn mask(accelerator: &Accelerator) -> HostControl {
        let base = ones(accelerator.address_bits - SLOT_SHIFT);
        let order = ones(bit_length(LARGEST_ORDER));
        HostControl {
            runs: true,
            aborts: true,
            stops: true,
            submitted: ones(NUMBER_BITS),
            base,
            order,
        }
    }
}

record! {
    /// What the host is shown.
    RingStatus {
        completed: Word,
        busy: bool,
        halted: bool,
    }
}

impl RingStatus {
    pub fn mask() -> RingStatus {
        RingStatus { completed: ones(WORD_BITS), busy: true, halted: true }
    }
}

record! {
    /// What the scheduler tells the blocks that work on jobs.
    Ring {
        /// The address of the oldest job's descriptor.
        descriptor: Word,
        /// The cycles since reset.
        now: Word,
        aborting: bool,
        /// A job has retired without a result, so none after it may have one.
        dropping: bool,
    }
}

impl Ring {
    pub fn mask(accelerator: &Accelerator) -> Ring {
        Ring {
            descriptor: ones(accelerator.address_bits),
            now: ones(WORD_BITS),
            aborting: true,
            dropping: true,
        }
    }
}

record! {
    /// What those blocks tell the scheduler in a cycle.
    JobEvents {
        /// A descriptor could not be read.
        fetch_fails: bool,
        /// The oldest job is over.
        retires: bool,
        /// With `retires`: the job's result is in memory.
        completes: bool,
    }
}

impl JobEvents {
    pub fn mask() -> JobEvents {
        JobEvents { fetch_fails: true, retires: true, completes: true }
    }
}

record! {
    /// One transfer on an AXI4 address channel.
    Burst {
        address: Word,
        /// The burst's beats, less one.
        length: Word,
    }
}

impl Burst {
    pub fn mask(accelerator: &Accelerator) -> Burst {
        Burst {
            address: ones(accelerator.address_bits),
            length: ones(accelerator.burst_bits() - accelerator.offset_bits()),
        }
    }
}

record! {
    /// One transfer on an AXI4 response channel, which is always taken. Only a read has data.
    Response {
        valid: bool,
        data: Word,
        failed: bool,
        last: bool,
    }
}

impl Response {
    pub fn of_read(accelerator: &Accelerator) -> Response {
        Response { data: ones(8 * accelerator.bus_bytes()), last: true, ..Response::of_write() }
    }

    pub fn of_write() -> Response {
        Response { valid: true, failed: true, ..Response::default() }
    }
}

record! {
    /// What a descriptor asks for.
    Request {
        /// The addresses of the source's first and last bytes.
        first: Word,
        last: Word,
        is_empty: bool,
        destination: Word,
        capacity: Word,
        job: Job,
        is_bad: bool,
        /// The descriptor could not be read, and nothing else counts.
        is_lost: bool,
    }
}

impl Request {
    pub fn mask(accelerator: &Accelerator) -> Request {
        let address = ones(accelerator.address_bits);
        Request {
            first: address,
            last: address,
            is_empty: true,
            destination: address,
            capacity: ones(WORD_BITS),
            job: input_beat(accelerator).job,
            is_bad: true,
            is_lost: true,
        }
    }

    /// The mask of a request that a channel is given, as it is only on a shared bus.
    pub fn dispatched(accelerator: &Accelerator) -> Request {
        if accelerator.is_pooled() { Request::mask(accelerator) } else { Request::default() }
    }
}

/// The mask of the addresses that a channel keeps, of descriptors and of failed bursts. On a shared bus
/// the pool keeps them, once for all channels.
pub fn own_address(accelerator: &Accelerator) -> Word {
    ones(if accelerator.is_pooled() { 0 } else { accelerator.address_bits })
}

record! {
    /// Where a job's output goes.
    WriteCommand {
        destination: Word,
        capacity: Word,
        /// With `--core both`: the job is the decoder's.
        decodes: bool,
        /// The job passes through no engine, and only gets its result.
        skips: bool,
    }
}

impl WriteCommand {
    pub fn mask(accelerator: &Accelerator) -> WriteCommand {
        WriteCommand {
            destination: ones(accelerator.address_bits),
            capacity: ones(WORD_BITS),
            decodes: accelerator.is_both(),
            skips: true,
        }
    }
}

record! {
    /// How the reading of a job went.
    ReadStatus {
        decodes: bool,
        skips: bool,
        is_bad: bool,
        /// The burst at `address` failed. With `skips`, that was the descriptor's.
        failed: bool,
        address: Word,
        started: Word,
    }
}

impl ReadStatus {
    pub fn mask(accelerator: &Accelerator) -> ReadStatus {
        ReadStatus {
            decodes: accelerator.is_both(),
            skips: true,
            is_bad: true,
            failed: true,
            address: own_address(accelerator),
            started: ones(if accelerator.is_pooled() { 0 } else { WORD_BITS }),
        }
    }
}

record! {
    /// The bytes of one write burst.
    ByteRange {
        first: Word,
        /// The end, as an offset from the burst boundary below `first`. It is at least 1.
        stop: Word,
        /// This range is its job's last, and `written`, `overflowed` and `fault` are valid.
        ends: bool,
        /// The range has no bytes, so it makes no burst.
        is_empty: bool,
        written: Word,
        overflowed: bool,
        fault: Word,
    }
}

impl ByteRange {
    pub fn bare(accelerator: &Accelerator) -> ByteRange {
        ByteRange {
            first: ones(accelerator.address_bits),
            stop: ones(accelerator.burst_bits() + 1),
            ..ByteRange::default()
        }
    }

    pub fn mask(accelerator: &Accelerator) -> ByteRange {
        ByteRange {
            ends: true,
            is_empty: true,
            written: ones(WORD_BITS),
            overflowed: true,
            fault: ones(Fault::BITS),
            ..ByteRange::bare(accelerator)
        }
    }
}

record! {
    /// What has become of a job whose output is all in memory.
    Outcome {
        /// A `Status`. An abort overrules it.
        status: Word,
        written: Word,
        crc: Word,
        /// The cycle in which the job started.
        started: Word,
        failed_address: Word,
        /// The descriptor could not be read, so the job can have no result.
        is_lost: bool,
    }
}

impl Outcome {
    pub fn mask(accelerator: &Accelerator) -> Outcome {
        Outcome {
            status: ones(Status::BITS),
            written: ones(WORD_BITS),
            crc: ones(WORD_BITS),
            started: ones(WORD_BITS),
            failed_address: ones(accelerator.address_bits),
            is_lost: true,
        }
    }

    /// The mask of an outcome that leaves its channel, as one does only on a shared bus.
    pub fn handed_over(accelerator: &Accelerator) -> Outcome {
        let own =
            Outcome { started: Word(0), failed_address: Word(0), ..Outcome::mask(accelerator) };
        if accelerator.is_pooled() { own } else { Outcome::default() }
    }
}

record! {
    /// Which jobs need no more input.
    Cancel {
        all: bool,
        one: bool,
        /// With `one`: the job's number among those that pass through an engine.
        tag: Word,
    }
}

impl Cancel {
    pub fn mask(accelerator: &Accelerator) -> Cancel {
        Cancel { all: true, one: true, tag: ones(accelerator.tag_bits()) }
    }
}

/// A job's input, a bus word at a time.
pub fn input_beat(accelerator: &Accelerator) -> SizedBeat {
    let job = Job { decodes: accelerator.is_both(), ..Job::mask(accelerator.first_engine()) };
    SizedBeat { job, ..SizedBeat::of(accelerator.bus_bytes(), 8) }
}

/// A job's output, a bus word at a time.
pub fn output_beat(accelerator: &Accelerator) -> SizedBeat {
    SizedBeat { fault: ones(Fault::BITS), ..SizedBeat::of(accelerator.bus_bytes(), 8) }
}

/// The data and the strobes of a write to a register.
pub fn register_write() -> Beat {
    Beat { last: false, ..Beat::of(WORD_BITS / 8) }
}
