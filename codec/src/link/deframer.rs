//! Cuts a wire at its flags, in bounded memory.

use super::loss::Cause;
use super::{ESCAPE, ESCAPE_MASK, FLAG, LONGEST_RECORD};

/// The longest record, with a code and a CLEAR of 12 bits for each byte, and with its head and its check.
const LONGEST_FRAME: usize = 3 * LONGEST_RECORD + 8;
/// Any byte of the longest frame may be escaped, and a stray one may stand beside it.
const LONGEST_SPAN: usize = 2 * LONGEST_FRAME + 1;
/// What erased flash reads as. No frame starts with two of these.
const ERASED: u8 = 0xff;

/// The bytes between two flags, as they are on the wire. A run of erased bytes at its start is cut to two.
pub struct Span<'a> {
    pub bytes: &'a [u8],
    pub offset: u64,
    /// The span's bytes on the wire, with its closing flag.
    pub length: u64,
    pub has_escape: bool,
    /// Every byte is `00`, or every byte is `ff`, and there may be none.
    pub is_fill: bool,
}

#[derive(Default)]
pub struct Deframer {
    /// The open span. It stops growing at one byte more than the longest.
    open: Vec<u8>,
    has_more_than_fill: bool,
    /// The bytes of the wire so far, and those before the open span.
    offset: u64,
    start: u64,
}

fn is_all(bytes: &[u8], fill: u8) -> bool {
    bytes.iter().all(|byte| *byte == fill)
}

impl Deframer {
    /// Takes bytes from `wire` up to the flag that closes a span, or all of them.
    #[inline]
    pub fn next<'a, 'w: 'a>(&'a mut self, wire: &mut &'w [u8]) -> Option<Span<'a>> {
        let is_new = self.offset == self.start;
        let stop = memchr::memchr2(FLAG, ESCAPE, wire);
        let flag = stop.and_then(|at| {
            if wire[at] == FLAG { Some(at) } else { Some(at + memchr::memchr(FLAG, &wire[at..])?) }
        });
        let (run, rest) = wire.split_at(flag.unwrap_or(wire.len()));
        *wire = rest.get(1..).unwrap_or_default();
        self.offset += (run.len() + usize::from(flag.is_some())) as u64;
        if is_new && flag.is_some() && !run.starts_with(&[ERASED; 2]) {
            let offset = std::mem::replace(&mut self.start, self.offset);
            let is_fill = is_all(run, 0) || run == [ERASED];
            return Some(Span {
                bytes: run,
                offset,
                length: self.offset - offset,
                has_escape: stop != flag,
                is_fill,
            });
        } else if is_new {
            self.open.clear();
            self.has_more_than_fill = false;
        }
        self.keep(run);
        flag.map(|_| self.close())
    }

    fn keep(&mut self, mut run: &[u8]) {
        if let Some(&fill) = self.open.first().or(run.first()) {
            self.has_more_than_fill |= !matches!(fill, 0 | ERASED) || !is_all(run, fill);
        }
        if self.open.len() <= 2 && is_all(&self.open, ERASED) {
            let erased = run.iter().take_while(|byte| **byte == ERASED).count();
            run = &run[erased.saturating_sub(2 - self.open.len())..];
        }
        self.open.extend(&run[..run.len().min(LONGEST_SPAN + 1 - self.open.len())]);
    }

    fn close(&mut self) -> Span<'_> {
        let offset = std::mem::replace(&mut self.start, self.offset);
        Span {
            bytes: &self.open,
            offset,
            length: self.offset - offset,
            has_escape: true,
            is_fill: !self.has_more_than_fill,
        }
    }

    /// What follows the last flag, if anything does.
    pub fn rest(&mut self) -> Option<Span<'_>> {
        (self.offset > self.start).then(|| self.close())
    }
}

impl Span<'_> {
    /// What would be a frame's header.
    pub fn first_byte(&self) -> u8 {
        match *self.bytes {
            [ESCAPE, second, ..] => second ^ ESCAPE_MASK,
            [first, ..] => first,
            [] => 0,
        }
    }

    pub fn is_too_long(&self) -> bool {
        self.bytes.len() > LONGEST_SPAN
    }

    /// The span without what may be stray bytes: one at either end, or erased flash at its start.
    pub fn without_strays(&self) -> impl Iterator<Item = &[u8]> {
        let erased = self.bytes.strip_prefix(&[ERASED; 2]);
        [self.bytes.get(1..), erased, self.bytes.split_last().map(|(_, rest)| rest)]
            .into_iter()
            .flatten()
    }
}

/// Makes `frame` what `bytes` stand for.
pub fn unescape(bytes: &[u8], frame: &mut Vec<u8>) -> Result<(), Cause> {
    frame.clear();
    let mut rest = bytes;
    while let Some(at) = memchr::memchr(ESCAPE, rest) {
        frame.extend(&rest[..at]);
        frame.push(rest.get(at + 1).ok_or(Cause::Malformed)? ^ ESCAPE_MASK);
        rest = &rest[at + 2..];
    }
    frame.extend(rest);
    Ok(())
}

pub fn check_length(frame: &[u8]) -> Result<(), Cause> {
    if frame.len() > LONGEST_FRAME { Err(Cause::LongFrame) } else { Ok(()) }
}
