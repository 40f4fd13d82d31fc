//! Follows the frames on a wire, and recovers from damage.

use super::checker::{Checker, Identity};
use super::deframer::{Deframer, Span, check_length, unescape};
use super::gap::{Gap, Verdict};
use super::loss::{Cause, Loss};
use super::{CHECK_BYTES, MARK, NUMBERS};

/// A record whose check has passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record<'a> {
    /// The record's 1 to 65,536 bytes.
    pub bytes: &'a [u8],
    /// The sender marked the record.
    pub is_marked: bool,
    /// The number of the record's frame, which wraps at 64.
    pub number: u8,
    /// The sender was reset since the record before this one, and numbers its frames from 0 again.
    pub follows_reset: bool,
    /// Where the record's frame begins, in bytes of the wire.
    pub offset: u64,
}

/// What a receiver finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event<'a> {
    /// The next record.
    Record(Record<'a>),
    /// A loss is over. The record that ends it comes next.
    Loss(Loss),
}

/// What a receiver knows of the frames so far.
struct Sequence {
    checker: Checker,
    /// The frame that is being tried, without its escapes.
    frame: Vec<u8>,
    /// The bytes that have been dropped since the last good frame.
    gap: Option<Gap>,
    last: Option<Identity>,
    /// The last restart, until its number may be due again.
    last_restart: Option<Identity>,
    /// The coming frame has an opening flag of its own, as a sender's first has.
    has_own_flag: bool,
    /// The last good frame had one too, without a reset, so this wire is filled with flags while it is idle.
    idles_with_flags: bool,
    stray_bytes: u64,
}

/// A good frame, whose record the checker holds.
#[derive(Clone, Copy)]
struct Accepted {
    identity: Identity,
    follows_reset: bool,
    offset: u64,
}

impl Sequence {
    fn is_opening(&self, frame: Identity) -> bool {
        self.has_own_flag && !self.idles_with_flags && frame.restarts() && frame.number() == 0
    }

    /// Whether the frame has been delivered already. A sender may begin each run with the same frame.
    fn is_repeated(&self, frame: Identity) -> bool {
        let is_last_restart = self.last_restart == Some(frame) && frame.number() != 0;
        (self.last == Some(frame) || is_last_restart)
            && self.gap.is_none()
            && !self.is_opening(frame)
    }

    /// `None` for a frame that is repeated.
    #[inline]
    fn check(&mut self, bytes: &[u8], has_escape: bool) -> Result<Option<Identity>, Cause> {
        if has_escape {
            unescape(bytes, &mut self.frame)?;
        }
        let frame = if has_escape { &self.frame } else { bytes };
        if Identity::of(frame).is_some_and(|it| self.is_repeated(it)) {
            return Ok(None);
        }
        self.checker.check(frame).map(Some)
    }

    /// A check covers the whole frame, so one that passes without a byte of the span had a stray byte beside it.
    #[cold]
    fn check_without_strays(&mut self, span: &Span) -> Option<Identity> {
        let (frame, bytes) =
            span.without_strays().find_map(|it| Some((self.check(it, true).ok()??, it)))?;
        self.stray_bytes +=
            u64::from(span.bytes.len() - bytes.len() == 1 && span.first_byte() != 0xff);
        Some(frame)
    }

    fn drop_frame(&mut self, cause: Cause, span: &Span) {
        // What precedes the first flag is most likely the end of a frame.
        let cause = if span.offset == 0 { Cause::LateStart } else { cause };
        self.gap.get_or_insert(Gap::new(cause, span.offset, self.checker.next_number)).add(span);
    }

    /// Gives the span's frame if it is good, and any loss that this ends.
    #[inline]
    fn take(&mut self, span: &Span) -> Option<(Accepted, Option<Loss>)> {
        if span.is_fill {
            self.has_own_flag = true;
            return None;
        }
        let due = self.checker.next_number;
        let checked = if span.is_too_long() {
            Err(Cause::LongFrame)
        } else {
            self.check(span.bytes, span.has_escape)
        };
        let accepted =
            match checked.or_else(|cause| self.check_without_strays(span).map(Some).ok_or(cause)) {
                Ok(Some(frame)) => Some(self.accept(frame, due, span.offset)),
                Ok(None) => {
                    self.stray_bytes += span.bytes.len() as u64;
                    None
                }
                Err(cause) => {
                    self.drop_frame(cause, span);
                    None
                }
            };
        self.has_own_flag = false;
        accepted
    }

    #[inline]
    fn accept(
        &mut self,
        identity: Identity,
        due: Option<u8>,
        offset: u64,
    ) -> (Accepted, Option<Loss>) {
        let mut verdict = Verdict { loss: None, is_reset: false };
        if identity.restarts() || self.gap.is_some() {
            let cause = if due.is_some() { Cause::Number } else { Cause::LateStart };
            let gap = self.gap.take().unwrap_or(Gap::new(cause, offset, due));
            verdict = gap.close(identity, due, self.is_opening(identity));
            self.stray_bytes += if verdict.loss.is_none() { gap.bytes } else { 0 };
        }
        self.idles_with_flags =
            self.has_own_flag && !(identity.restarts() && identity.number() == 0);
        self.last = Some(identity);
        self.last_restart = match self.last_restart {
            _ if identity.restarts() => Some(identity),
            earlier => earlier.filter(|it| it.number() != (identity.number() + 1) % NUMBERS),
        };
        (Accepted { identity, follows_reset: verdict.is_reset, offset }, verdict.loss)
    }
}

/// Reads a wire from any point on, in bounded memory. It gives only records whose check passes. After a
/// lost or damaged frame, it drops frames up to the next restart.
pub struct Receiver {
    deframer: Deframer,
    sequence: Sequence,
    /// A record that waits behind the news of a loss.
    waiting: Option<Accepted>,
}

impl Default for Receiver {
    fn default() -> Receiver {
        Receiver::new()
    }
}

impl Receiver {
    /// A receiver that has seen nothing.
    pub fn new() -> Receiver {
        let sequence = Sequence {
            checker: Checker::new(),
            frame: Vec::new(),
            gap: None,
            last: None,
            last_restart: None,
            has_own_flag: false,
            idles_with_flags: false,
            stray_bytes: 0,
        };
        Receiver { deframer: Deframer::default(), sequence, waiting: None }
    }

    /// Takes bytes from the start of `wire` up to the next event. Call it until it gives `None`, which
    /// means that it has taken them all.
    pub fn receive(&mut self, wire: &mut &[u8]) -> Option<Event<'_>> {
        while self.waiting.is_none() {
            if let Some((accepted, loss)) = self.sequence.take(&self.deframer.next(wire)?) {
                self.waiting = Some(accepted);
                if let Some(loss) = loss {
                    return Some(Event::Loss(loss));
                }
            }
        }
        let Accepted { identity, follows_reset, offset } = self.waiting.take()?;
        Some(Event::Record(Record {
            bytes: self.sequence.checker.record(),
            is_marked: identity.header & MARK != 0,
            number: identity.number(),
            follows_reset,
            offset,
        }))
    }

    /// The loss that is under way, if any. The next good frame ends it, or shows that it was only stray bytes.
    pub fn loss(&self) -> Option<Loss> {
        self.sequence.gap.as_ref().map(Gap::so_far)
    }

    /// The bytes that have been passed over with no record lost: noise between frames, and repeated frames.
    /// Erased flash does not count.
    pub fn stray_bytes(&self) -> u64 {
        self.sequence.stray_bytes
    }

    /// The wire is over. Gives the loss that no good frame has ended, of which a frame that is cut short is a part.
    pub fn finish(mut self) -> Option<Loss> {
        let due = self.sequence.checker.next_number;
        // The first bytes of a frame can look like fill.
        let is_cut = |rest: &Span| {
            !rest.is_fill
                || (rest.length <= CHECK_BYTES as u64 && due == Some(rest.first_byte() % NUMBERS))
        };
        if let Some(rest) = self.deframer.rest().filter(is_cut) {
            self.sequence
                .drop_frame(check_length(rest.bytes).err().unwrap_or(Cause::CutShort), &rest);
        }
        self.loss()
    }
}
