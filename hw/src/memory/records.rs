//! What the memory top's blocks tell each other.

use super::accelerator::Accelerator;
use super::map::{DESCRIPTOR_BYTES, LARGEST_ORDER};
use crate::engine::fault::Fault;
use crate::engine::interface::{Beat, Job};
use crate::kit::*;
use crate::resize::piece::Piece;

pub const WORD_BITS: usize = 32;
/// Enough of a job's number to tell apart all that can be in a ring.
pub const NUMBER_BITS: usize = LARGEST_ORDER + 1;
pub const SLOT_SHIFT: usize = DESCRIPTOR_BYTES.ilog2() as usize;

record! {
    /// What the host has asked for.
    Command {
        runs: bool,
        /// These two last for one cycle.
        aborts: bool,
        stops: bool,
        submitted: Word,
        /// The ring's address, in descriptors.
        base: Word,
        order: Word,
    }
}

impl Command {
    pub fn mask(accelerator: &Accelerator) -> Command {
        let base = ones(accelerator.address_bits - SLOT_SHIFT);
        let order = ones(bit_length(LARGEST_ORDER));
        Command { runs: true, aborts: true, stops: true, submitted: ones(NUMBER_BITS), base, order }
    }
}

record! {
    /// What the host is shown.
    Progress {
        completed: Word,
        busy: bool,
        halted: bool,
    }
}

impl Progress {
    pub fn mask() -> Progress {
        Progress { completed: ones(WORD_BITS), busy: true, halted: true }
    }
}

record! {
    /// One transfer on an AXI4 address channel.
    Burst {
        address: Word,
        /// Its beats, less one.
        length: Word,
    }
}

impl Burst {
    pub fn mask(accelerator: &Accelerator) -> Burst {
        Burst {
            address: ones(accelerator.address_bits),
            length: ones(accelerator.block_bits() - accelerator.lane_bits()),
        }
    }
}

record! {
    /// One transfer on an AXI4 response channel, which is always taken. Only a read has data.
    Answer {
        valid: bool,
        data: Word,
        failed: bool,
        last: bool,
    }
}

impl Answer {
    pub fn of_read(accelerator: &Accelerator) -> Answer {
        Answer { data: ones(8 * accelerator.bus_bytes), last: true, ..Answer::of_write() }
    }

    pub fn of_write() -> Answer {
        Answer { valid: true, failed: true, ..Answer::default() }
    }
}

record! {
    /// Where a job's output goes.
    Order {
        destination: Word,
        capacity: Word,
        /// With two engines: it is the second's.
        decodes: bool,
        /// It passes through no engine, and only gets its result.
        skips: bool,
    }
}

impl Order {
    pub fn mask(accelerator: &Accelerator) -> Order {
        Order {
            destination: ones(accelerator.address_bits),
            capacity: ones(WORD_BITS),
            decodes: accelerator.is_both(),
            skips: true,
        }
    }
}

record! {
    /// How the reading of a job went.
    Ticket {
        decodes: bool,
        skips: bool,
        is_bad: bool,
        /// The burst at `address` failed. With `skips`, that was the descriptor's.
        failed: bool,
        address: Word,
        started: Word,
    }
}

impl Ticket {
    pub fn mask(accelerator: &Accelerator) -> Ticket {
        let Order { destination: address, decodes, .. } = Order::mask(accelerator);
        Ticket {
            decodes,
            skips: true,
            is_bad: true,
            failed: true,
            address,
            started: ones(WORD_BITS),
        }
    }
}

record! {
    /// The bytes of one write burst.
    Span {
        first: Word,
        /// The end's offset in the block of `first`, from 1 to the block's size.
        stop: Word,
        /// It is its job's last, and what follows counts.
        ends: bool,
        /// There is no burst.
        is_empty: bool,
        written: Word,
        overflowed: bool,
        fault: Word,
    }
}

impl Span {
    pub fn bare(accelerator: &Accelerator) -> Span {
        Span {
            first: ones(accelerator.address_bits),
            stop: ones(accelerator.block_bits() + 1),
            ..Span::default()
        }
    }

    pub fn mask(accelerator: &Accelerator) -> Span {
        Span {
            ends: true,
            is_empty: true,
            written: ones(WORD_BITS),
            overflowed: true,
            fault: ones(Fault::BITS),
            ..Span::bare(accelerator)
        }
    }
}

record! {
    /// Which jobs need no more input.
    Cut {
        all: bool,
        one: bool,
        /// That one's number among those that pass through an engine.
        tag: Word,
    }
}

impl Cut {
    pub fn mask(accelerator: &Accelerator) -> Cut {
        Cut { all: true, one: true, tag: ones(accelerator.tag_bits()) }
    }
}

/// A job's input, a bus word at a time.
pub fn input_piece(accelerator: &Accelerator) -> Piece {
    let job = Job { decodes: accelerator.is_both(), ..Job::mask(accelerator.first_engine()) };
    Piece { job, ..Piece::of(accelerator.bus_bytes, 8) }
}

/// A job's output, a bus word at a time.
pub fn output_piece(accelerator: &Accelerator) -> Piece {
    Piece { fault: ones(Fault::BITS), ..Piece::of(accelerator.bus_bytes, 8) }
}

/// The data and the strobes of a write to a register.
pub fn register_write() -> Beat {
    Beat { last: false, ..Beat::of(WORD_BITS / 8) }
}
