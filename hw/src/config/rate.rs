//! The rate that a core keeps on any data, and the options that prevent one.

use super::choices::Core;
use super::formats::{Format, LITERALS, WhenFull};
use super::options::{CODED_BYTES, Config, usual_input_buffer};
use crate::kit::bit_length;
use std::fmt;

/// A decoder's bytes a cycle on the worst long stream, where CLEARs and changes of width cost the rest.
pub const DECODER_RATE: f64 = 0.98;
const LONGEST_GAP: u64 = 3;
const SHORTEST_SEGMENT: usize = 1024;
/// The bytes that a lane writes while its turn passes the collector's registers, with its padding.
const SLACK: usize = 128;

/// What a design promises on any data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guarantee {
    /// An encoder takes this many bytes in every cycle.
    Takes(usize),
    /// A decoder gives [`DECODER_RATE`] bytes a cycle.
    Gives,
    /// This option prevents a guarantee.
    PreventedBy(&'static str),
}

impl Guarantee {
    pub fn bytes_per_cycle(self) -> Option<f64> {
        match self {
            Guarantee::Takes(bytes) => Some(bytes as f64),
            Guarantee::Gives => Some(DECODER_RATE),
            Guarantee::PreventedBy(_) => None,
        }
    }
}

impl fmt::Display for Guarantee {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Guarantee::Takes(bytes) => write!(
                formatter,
                "Guaranteed rate: it takes {bytes} {} in every cycle, on any data, while the sink is ready.",
                if *bytes == 1 { "byte" } else { "bytes" }
            ),
            Guarantee::Gives => write!(
                formatter,
                "Guaranteed rate: it gives {DECODER_RATE} bytes a cycle or more, on any long stream whose segments have 2K or more."
            ),
            Guarantee::PreventedBy(option) => {
                write!(formatter, "No rate is guaranteed: {option}.")
            }
        }
    }
}

impl Config {
    pub fn guarantee(&self) -> Guarantee {
        let (encodes, has_lanes) = (self.core == Core::Encoder, self.lanes > 1);
        let obstacles = [
            (self.is_link, "--link sends a byte a cycle, and noise grows"),
            (self.format == Format::Rrlzw, "--format rrlzw takes cycles for each escape"),
            (encodes && self.recycles(), "--format recycle waits for its clock hand"),
            (
                self.format == Format::Multilevel,
                "--format multilevel has not been proved to keep one",
            ),
            (
                encodes && !self.is_pipelined(),
                "--bytes-per-cycle above 1 slows to a byte a cycle on noise; use --lanes with --line-rate",
            ),
            (has_lanes && !self.is_line_rate, "--lanes needs --line-rate for one"),
            (![1, 2, 4, 8].contains(&self.lanes), "--lanes must be 1, 2, 4 or 8 for one"),
            (
                self.segment().is_some_and(|bytes| bytes < SHORTEST_SEGMENT),
                "--segment must be 1K or more for one",
            ),
            (
                has_lanes && self.input_buffer < usual_input_buffer(self),
                "--input-buffer does not hold a segment",
            ),
        ];
        match obstacles.into_iter().find(|(holds, _)| *holds) {
            Some((_, option)) => Guarantee::PreventedBy(option),
            None if !encodes => Guarantee::Gives,
            None if self.holds_expansion() => Guarantee::Takes(self.lanes),
            None => Guarantee::PreventedBy("--output-buffer does not hold what noise grows to"),
        }
    }

    /// The bytes that this encoder takes in each cycle on any data, while its sink is ready.
    pub fn guaranteed_bytes_per_cycle(&self) -> Option<usize> {
        if let Guarantee::Takes(bytes) = self.guarantee() { Some(bytes) } else { None }
    }

    /// The cycles that the end of a packet of this size may cost under a guarantee.
    pub fn most_cycles_at_end(&self, bytes: u64) -> u64 {
        let segment = self.segment().filter(|_| self.lanes > 1).map_or(1, |it| it as u64);
        let rest = bytes.max(1).next_multiple_of(segment) - bytes;
        LONGEST_GAP + if segment > 1 { rest.div_ceil(self.lanes as u64) } else { 0 }
    }

    /// A lane has room for all that it writes before its turn at the collector, and its overflow FIFO
    /// empties within that turn.
    pub(super) fn holds_expansion(&self) -> bool {
        if self.lanes == 1 {
            return true;
        }
        let turn = self.segment_bytes / self.lanes;
        let (wide, narrow) = self.output_buffer_parts();
        self.most_coded_bytes(self.segment_bytes - turn) + SLACK <= wide + narrow
            && self.most_coded_bytes(self.segment_bytes) <= wide + CODED_BYTES * turn
    }

    /// The bytes that this many codes take, with their CLEARs.
    fn most_coded_bytes(&self, codes: usize) -> usize {
        let (first, widest) = (LITERALS + self.format.control_codes(), self.widest_code());
        let resets = self.when_full == WhenFull::Reset;
        let lap = if resets { self.last_entry() + 1 - first } else { usize::MAX };
        let bits = (0..codes).map(|code| bit_length(first + code % lap).min(widest));
        (bits.sum::<usize>() + codes / lap * widest).div_ceil(8)
    }
}
