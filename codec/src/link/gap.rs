//! What the frames' numbers tell of the bytes that are dropped between two good frames.

use super::checker::Identity;
use super::deframer::Span;
use super::loss::{Cause, Loss};
use super::{CHECK_BYTES, NUMBERS};

/// Noise does not have this many frames in a row whose numbers count up.
const SHORTEST_SURE_RUN: u64 = 6;

pub struct Gap {
    cause: Cause,
    offset: u64,
    frames: u64,
    pub bytes: u64,
    /// The dropped frames that were surely records.
    sure: u64,
    /// The first dropped frame had the number that was due.
    opens_in_turn: bool,
    /// The number that would follow the last dropped frame's, and how many have counted up to it.
    next_number: Option<u8>,
    run: u64,
}

/// What a gap turns out to be.
pub struct Verdict {
    pub loss: Option<Loss>,
    pub is_reset: bool,
}

impl Gap {
    /// `due` is the number that the next frame should have.
    pub fn new(cause: Cause, offset: u64, due: Option<u8>) -> Gap {
        Gap {
            cause,
            offset,
            frames: 0,
            bytes: 0,
            sure: 0,
            opens_in_turn: false,
            next_number: due,
            run: 0,
        }
    }

    pub fn add(&mut self, span: &Span) {
        let number = span.first_byte() % NUMBERS;
        let is_in_turn = self.next_number.replace((number + 1) % NUMBERS) == Some(number);
        self.opens_in_turn |= self.frames == 0 && is_in_turn;
        self.run = if is_in_turn { self.run + 1 } else { 1 };
        self.sure += match self.run {
            ..SHORTEST_SURE_RUN => 0,
            SHORTEST_SURE_RUN => SHORTEST_SURE_RUN,
            _ => 1,
        };
        self.frames += 1;
        self.bytes += span.bytes.len() as u64;
    }

    /// The loss if no good frame follows.
    pub fn so_far(&self) -> Loss {
        let Gap { cause, offset, frames, .. } = *self;
        let is_one_run = self.opens_in_turn && self.run == frames;
        let records = if is_one_run { frames } else { self.sure.max(self.opens_in_turn.into()) };
        Loss { cause, offset, frames, records }
    }

    /// `frame` is good, and `due` is the number that the last good one left. `is_opening` says that `frame`
    /// looks like the first after a sender's reset, and that a flag of its own comes before it.
    pub fn close(&self, frame: Identity, due: Option<u8>, is_opening: bool) -> Verdict {
        let numbers = u64::from(NUMBERS);
        let skipped = u64::from(frame.number().wrapping_sub(due.unwrap_or(0)) % NUMBERS);
        // The numbers wrap, so this is the least count that fits them.
        let records = skipped + self.sure.saturating_sub(skipped).next_multiple_of(numbers);
        // A reset within a frame leaves no flag of its own. It shows in numbers that nothing else explains.
        let is_unexplained =
            self.frames > 0 && self.next_number != Some(0) && records > self.frames;
        if due.is_some()
            && (is_opening || frame.restarts() && frame.number() == 0 && is_unexplained)
        {
            return Verdict { loss: (self.frames > 0).then(|| self.so_far()), is_reset: true };
        }
        // A frame that needs the dictionary shows that no entry is missing. A restart shows nothing.
        let is_stray = due.is_some() && (!frame.restarts() || self.bytes <= CHECK_BYTES as u64);
        let is_loss = records > 0 || (self.frames > 0 && !is_stray);
        Verdict { loss: is_loss.then_some(Loss { records, ..self.so_far() }), is_reset: false }
    }
}
