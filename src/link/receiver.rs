//! Finds the frames on a wire, checks them, and recovers from damage.

use super::expander::Expander;
use super::loss::{Cause, Loss};
use super::settings::{RESERVED, geometry};
use super::{CHECK_BYTES, ESCAPE, ESCAPE_MASK, FLAG, LONGEST_RECORD, MARK, NUMBERS, RESTART};

/// The longest record, with a code and a CLEAR of 12 bits for each byte, and with its head and its check.
const LONGEST_FRAME: usize = 3 * LONGEST_RECORD + 8;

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
}

/// What a receiver finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event<'a> {
    /// The next record.
    Record(Record<'a>),
    /// A loss is over. The record that ends it comes next.
    Loss(Loss),
}

/// What a receiver keeps from frame to frame.
struct Checker {
    expander: Expander,
    /// The last frame's record, and behind it the head that its check covers.
    output: Vec<u8>,
    settings: u8,
    /// The number that the next frame should have, once one has been good.
    next_number: Option<u8>,
    /// The loss under way. Only a restart ends it.
    loss: Option<Loss>,
}

impl Checker {
    /// The length and the header of a good frame's record.
    #[inline]
    fn check(&mut self, frame: &[u8]) -> Result<(usize, u8), Cause> {
        let header = frame.first().copied().unwrap_or_default();
        let restarts = header & RESTART != 0;
        let (head, tail) =
            frame.split_at_checked(1 + usize::from(restarts)).ok_or(Cause::Malformed)?;
        let (_, check) = tail.split_last_chunk::<CHECK_BYTES>().ok_or(Cause::Malformed)?;
        if restarts {
            self.settings = head[1];
            self.expander.restart();
        } else if self.loss.is_some() || self.next_number != Some(header % NUMBERS) {
            return Err(if self.next_number.is_some() { Cause::Number } else { Cause::LateStart });
        }
        let geometry = geometry(self.settings);
        if self.settings & RESERVED != 0 {
            return Err(Cause::Version);
        } else if geometry.is_some_and(|it| !it.pixel_bytes.is_multiple_of(it.sample_bytes)) {
            return Err(Cause::Malformed);
        }
        self.expander.expand(tail, &mut self.output)?;
        geometry.inspect(|geometry| geometry.accumulate(&mut self.output));
        let length = self.output.len();
        self.output.extend_from_slice(&[header, self.settings]);
        let is_sound =
            crc32fast::hash(&self.output[..length + head.len()]) == u32::from_le_bytes(*check);
        if is_sound { Ok((length, header)) } else { Err(Cause::Check) }
    }

    fn drop_frame(&mut self, cause: Cause, offset: u64) {
        let loss = self.loss.get_or_insert(Loss { cause, offset, frames: 0, records: 0 });
        (loss.frames, loss.records) = (loss.frames + 1, loss.frames + 1);
    }

    /// A good frame has this number. Gives any loss before it.
    #[inline]
    fn accept(&mut self, number: u8, offset: u64) -> Option<Loss> {
        let expected = self.next_number.replace((number + 1) % NUMBERS);
        let gap = u64::from(number.wrapping_sub(expected.unwrap_or(0)) % NUMBERS);
        let cause = if expected.is_some() { Cause::Number } else { Cause::LateStart };
        let loss = self.loss.take().or((gap > 0).then_some(Loss {
            cause,
            offset,
            frames: 0,
            records: 0,
        }))?;
        let wraps = (loss.frames + u64::from(NUMBERS / 2)).saturating_sub(gap) / u64::from(NUMBERS);
        Some(Loss { records: gap + wraps * u64::from(NUMBERS), ..loss })
    }
}

/// Reads a wire from any point on, in bounded memory. It gives only records whose check passes. After
/// damage or a missing number, it drops frames up to the next restart.
pub struct Receiver {
    checker: Checker,
    /// The open frame, without its escapes. It stops growing at one byte more than the longest.
    frame: Vec<u8>,
    is_escaped: bool,
    /// The bytes of the wire so far, and those before the open frame.
    offset: u64,
    start: u64,
    /// The length and the header of a record that waits behind the news of a loss.
    waiting: Option<(usize, u8)>,
}

impl Default for Receiver {
    fn default() -> Receiver {
        Receiver::new()
    }
}

impl Receiver {
    /// A receiver that has seen nothing.
    pub fn new() -> Receiver {
        Receiver {
            checker: Checker {
                expander: Expander::new(),
                output: Vec::new(),
                settings: 0,
                next_number: None,
                loss: None,
            },
            frame: Vec::new(),
            is_escaped: false,
            offset: 0,
            start: 0,
            waiting: None,
        }
    }

    /// Takes bytes from the start of `wire` up to the next event. Call it until it gives `None`, which
    /// means that it has taken them all.
    pub fn receive(&mut self, wire: &mut &[u8]) -> Option<Event<'_>> {
        while self.waiting.is_none() {
            let found = memchr::memchr2(FLAG, ESCAPE, wire);
            let (run, rest) = wire.split_at(found.unwrap_or(wire.len()));
            let stop = rest.first().copied();
            *wire = rest.get(1..).unwrap_or_default();
            let is_whole = stop == Some(FLAG) && self.offset == self.start;
            self.offset += (run.len() + usize::from(stop.is_some())) as u64;
            if !is_whole {
                self.keep(run);
            }
            if stop? == ESCAPE {
                if self.is_escaped {
                    self.keep(&[ESCAPE])
                } else {
                    self.is_escaped = true
                }
                continue;
            }

            let frame = if is_whole { run } else { &self.frame };
            let start = std::mem::replace(&mut self.start, self.offset);
            let result = match frame.len() {
                _ if std::mem::take(&mut self.is_escaped) => Err(Cause::Malformed),
                0 => continue,
                1..=LONGEST_FRAME => self.checker.check(frame),
                _ => Err(Cause::LongFrame),
            };
            self.frame.clear();
            match result {
                // What precedes the first flag is most likely the end of a frame.
                Err(cause) => self
                    .checker
                    .drop_frame(if start == 0 { Cause::LateStart } else { cause }, start),
                Ok((length, header)) => {
                    self.waiting = Some((length, header));
                    if let Some(loss) = self.checker.accept(header % NUMBERS, start) {
                        return Some(Event::Loss(loss));
                    }
                }
            }
        }
        let (length, header) = self.waiting.take()?;
        let bytes = &self.checker.output[..length];
        Some(Event::Record(Record {
            bytes,
            is_marked: header & MARK != 0,
            number: header % NUMBERS,
        }))
    }

    fn keep(&mut self, run: &[u8]) {
        let kept = self.frame.len();
        self.frame.extend(&run[..run.len().min(LONGEST_FRAME + 1 - kept)]);
        if !run.is_empty() && std::mem::take(&mut self.is_escaped) {
            self.frame.get_mut(kept).into_iter().for_each(|byte| *byte ^= ESCAPE_MASK);
        }
    }

    /// The loss that is under way, if any. It ends with the next good frame.
    pub fn loss(&self) -> Option<Loss> {
        self.checker.loss
    }

    /// The wire is over. Gives the loss that no good frame has ended, of which a frame that is cut short is a part.
    pub fn finish(mut self) -> Option<Loss> {
        if self.offset > self.start {
            let is_long = self.frame.len() > LONGEST_FRAME;
            self.checker
                .drop_frame(if is_long { Cause::LongFrame } else { Cause::CutShort }, self.start);
        }
        self.checker.loss
    }
}
