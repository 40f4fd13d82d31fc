//! The FIFO between a decoder and a sink that must never starve.

use super::pace::Duty;

/// When a core gives its beats, if nothing holds it up.
pub struct Playback {
    sink: Duty,
    /// A bit for each cycle from the first beat on.
    supply: Vec<u64>,
    cycles: u64,
    beats: u64,
}

impl Playback {
    pub fn new(sink: Duty) -> Playback {
        Playback { sink, supply: Vec::new(), cycles: 0, beats: 0 }
    }

    pub fn step(&mut self, gives: bool) {
        self.beats += u64::from(gives);
        if self.beats > 0 {
            self.supply.resize((self.cycles / 64 + 1) as usize, 0);
            self.supply[(self.cycles / 64) as usize] |= u64::from(gives) << (self.cycles % 64);
            self.cycles += 1;
        }
    }

    /// The sink starts once a FIFO of `depth` beats is full, and the core waits while it is.
    fn starves(&self, depth: u64) -> bool {
        let (mut cycle, mut given, mut level) = (0, 0, 0);
        let mut phase = None;
        while given < self.beats {
            phase = phase.or((level == depth).then_some(0));
            if let Some(phase) = &mut phase {
                let takes = u64::from(self.sink.is_on(*phase));
                let Some(rest) = level.checked_sub(takes) else { return true };
                (level, *phase) =
                    (rest, if *phase + 1 == self.sink.period() { 0 } else { *phase + 1 });
            }
            let gives = self.supply[(cycle / 64) as usize] >> (cycle % 64) & 1;
            if level + gives <= depth {
                (cycle, given, level) = (cycle + 1, given + gives, level + gives);
            }
        }
        false
    }

    /// The fewest beats with which the sink never starves.
    pub fn prefill_beats(&self) -> u64 {
        let mut enough = 1;
        while self.starves(enough) {
            enough *= 2;
        }
        let mut too_few = enough / 2;
        while too_few + 1 < enough {
            let middle = too_few.midpoint(enough);
            *(if self.starves(middle) { &mut too_few } else { &mut enough }) = middle;
        }
        enough.min(self.beats)
    }
}

#[cfg(test)]
mod tests {
    use super::Playback;

    fn prefill(sink: &str, gives: fn(u64) -> bool) -> u64 {
        let mut playback = Playback::new(sink.parse().unwrap());
        (0..1000).for_each(|cycle| playback.step(gives(cycle)));
        playback.prefill_beats()
    }

    #[test]
    fn the_fifo_covers_the_longest_shortfall() {
        assert_eq!(prefill("1/1", |cycle| cycle >= 20), 1);
        assert_eq!(prefill("1/1", |cycle| cycle % 100 != 50), 11);
        assert_eq!(prefill("1/2", |cycle| !(500..560).contains(&cycle)), 30);
        assert_eq!(prefill("100/200", |cycle| cycle % 2 == 0), 51);
        assert_eq!(prefill("1/1", |_| false), 0);
    }
}
