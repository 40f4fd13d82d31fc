//! A source that cannot pause, and a sink that keeps a rhythm.

use std::collections::VecDeque;
use std::fmt;
use std::str::FromStr;

const LONGEST_PERIOD: u32 = 1 << 24;

/// The first `on` cycles of every `period`, written `ON/PERIOD`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Duty {
    on: u32,
    period: u32,
}

impl Duty {
    /// Every cycle.
    pub const FULL: Duty = Duty { on: 1, period: 1 };

    pub fn period(self) -> u32 {
        self.period
    }

    /// Whether this cycle of a period is on.
    pub fn is_on(self, phase: u32) -> bool {
        phase < self.on
    }

    /// The cycles that this many beats take in the long run.
    pub fn cycles_for(self, beats: u64) -> f64 {
        beats as f64 * f64::from(self.period) / f64::from(self.on)
    }

    /// How many of the first `cycles` cycles are on. No other span of that length has more.
    pub fn count(self, cycles: u64) -> u64 {
        let (on, period) = (u64::from(self.on), u64::from(self.period));
        cycles / period * on + (cycles % period).min(on)
    }
}

impl FromStr for Duty {
    type Err = String;

    fn from_str(text: &str) -> Result<Duty, String> {
        let number = |part: &str| part.trim().parse::<u32>().ok();
        let both = text.split_once('/').and_then(|(on, period)| number(on).zip(number(period)));
        match both {
            Some((on, period)) if 1 <= on && on <= period && period <= LONGEST_PERIOD => {
                Ok(Duty { on, period })
            }
            _ => Err(format!(
                "must be ON/PERIOD, such as 1920/2200, with 1 <= ON <= PERIOD <= {LONGEST_PERIOD}"
            )),
        }
    }
}

impl fmt::Display for Duty {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.on, self.period)
    }
}

/// Both rhythms, and an imagined FIFO between the source and the core. A beat that is taken in the
/// cycle in which it comes has not waited.
#[derive(Clone, Debug)]
pub struct Pace {
    source: Duty,
    sink: Duty,
    /// The cycles since the first beat was taken.
    cycles: u64,
    taken: u64,
    /// The most beats that have waited, of those that are known to exist.
    pub fifo_depth: u64,
    /// For each greater depth, the beats that had come when it was reached. The input may have fewer.
    deeper_at: VecDeque<u64>,
}

impl Pace {
    /// `None` if neither side has a rhythm.
    pub fn new(source: Option<Duty>, sink: Option<Duty>) -> Option<Pace> {
        source.or(sink)?;
        let [source, sink] = [source, sink].map(|duty| duty.unwrap_or(Duty::FULL));
        Some(Pace { source, sink, cycles: 0, taken: 0, fifo_depth: 0, deeper_at: VecDeque::new() })
    }

    pub fn has_beat(&self) -> bool {
        self.source.count(self.cycles + 1) > self.taken
    }

    pub fn is_sink_ready(&self) -> bool {
        self.sink.count(self.cycles + 1) > self.sink.count(self.cycles)
    }

    /// Ends a cycle.
    pub fn step(&mut self, is_taken: bool) {
        self.taken += u64::from(is_taken);
        self.cycles += u64::from(self.taken > 0);
        let come = self.source.count(self.cycles);
        if come - self.taken > self.fifo_depth + self.deeper_at.len() as u64 {
            self.deeper_at.push_back(come);
        }
        if self.deeper_at.front().is_some_and(|beats| *beats <= self.taken) {
            self.deeper_at.pop_front();
            self.fifo_depth += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Pace;

    /// The depth for `beats` beats and a core that is ready when `is_ready` says so.
    fn depth(source: &str, beats: u64, is_ready: fn(u64) -> bool) -> u64 {
        let mut pace = Pace::new(source.parse().ok(), None).unwrap();
        (0..1000)
            .for_each(|cycle| pace.step(pace.taken < beats && pace.has_beat() && is_ready(cycle)));
        pace.fifo_depth
    }

    #[test]
    fn the_depth_is_the_most_beats_that_waited() {
        assert_eq!(depth("1/1", 100, |_| true), 0);
        assert_eq!(depth("1/1", 100, |cycle| !(10..17).contains(&cycle)), 7);
        assert_eq!(depth("8/16", 100, |cycle| cycle % 2 == 0), 4);
        // Only five beats are left when the long stop begins.
        assert_eq!(depth("1/1", 15, |cycle| !(10..500).contains(&cycle)), 5);
    }
}
