//! Expands a frame and checks its record. A frame that fails leaves the dictionary as it was.

use super::deframer::check_length;
use super::expander::Expander;
use super::loss::Cause;
use super::settings::{RESERVED, geometry};
use super::{CHECK_BYTES, NUMBERS, RESTART};

/// What tells one good frame from another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Identity {
    pub header: u8,
    check: u32,
}

impl Identity {
    #[inline]
    pub fn of(frame: &[u8]) -> Option<Identity> {
        Some(Identity { header: *frame.first()?, check: u32::from_le_bytes(*frame.last_chunk()?) })
    }

    pub fn number(self) -> u8 {
        self.header % NUMBERS
    }

    pub fn restarts(self) -> bool {
        self.header & RESTART != 0
    }
}

pub struct Checker {
    expander: Expander,
    /// The last frame's record, and behind it the head that its check covers.
    output: Vec<u8>,
    length: usize,
    settings: u8,
    /// The number that the next frame should have, once one has been good.
    pub next_number: Option<u8>,
}

impl Checker {
    pub fn new() -> Checker {
        Checker {
            expander: Expander::new(),
            output: Vec::new(),
            length: 0,
            settings: 0,
            next_number: None,
        }
    }

    /// The record of the frame that has just passed.
    pub fn record(&self) -> &[u8] {
        &self.output[..self.length]
    }

    /// Takes a frame if it restarts or is the next one, and its check passes.
    #[inline]
    pub fn check(&mut self, frame: &[u8]) -> Result<Identity, Cause> {
        check_length(frame)?;
        let identity = Identity::of(frame).ok_or(Cause::Malformed)?;
        let restarts = identity.restarts();
        let (head, tail) = frame.split_at(1 + usize::from(restarts));
        let settings = if restarts { head[1] } else { self.settings };
        let geometry = geometry(settings);
        if tail.len() < CHECK_BYTES {
            return Err(Cause::Malformed);
        } else if !restarts && self.next_number != Some(identity.number()) {
            return Err(if self.next_number.is_some() { Cause::Number } else { Cause::LateStart });
        } else if settings & RESERVED != 0 {
            return Err(Cause::Version);
        } else if geometry.is_some_and(|it| !it.pixel_bytes.is_multiple_of(it.sample_bytes)) {
            return Err(Cause::Malformed);
        }

        let result = self.expander.expand(tail, restarts, &mut self.output).and_then(|()| {
            geometry.inspect(|geometry| geometry.accumulate(&mut self.output));
            self.length = self.output.len();
            self.output.extend_from_slice(&[identity.header, settings]);
            let check = crc32fast::hash(&self.output[..self.length + head.len()]);
            if check == identity.check { Ok(identity) } else { Err(Cause::Check) }
        });
        match result {
            Ok(_) => {
                (self.settings, self.next_number) =
                    (settings, Some((identity.number() + 1) % NUMBERS))
            }
            Err(_) => self.expander.undo(),
        }
        result
    }
}
