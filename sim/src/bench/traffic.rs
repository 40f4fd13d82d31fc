//! The bench's seeded misbehaviour.

use super::pace::Duty;
use crate::device::PowerOn;

/// How the source and the sink misbehave.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traffic {
    /// The chance per cycle that the source is idle, below 1.
    pub idle: f64,
    /// The chance per cycle that the sink is blocked, below 1.
    pub blocked: f64,
    /// The chance that a beat has null bytes, if the core allows them.
    pub gaps: f64,
    /// The source also pauses for this long at a few places in each packet.
    pub pause_cycles: u32,
    /// The sink also pauses, again and again, until the design has stopped its source.
    pub fills_buffers: bool,
    pub seed: u64,
    /// The level of every register and RAM cell before reset. Without it, `seed` draws them.
    pub power_on_level: Option<bool>,
    /// When the source has a beat, whether or not the core is ready.
    pub source: Option<Duty>,
    /// When the sink may be ready.
    pub sink: Option<Duty>,
    /// A sink of this rhythm behind a FIFO, which never holds the core up.
    pub feeds: Option<Duty>,
    /// For a link: the level of its port.
    pub flush_cycles: u32,
}

impl Traffic {
    pub fn stalling(chance: f64, seed: u64) -> Traffic {
        Traffic { idle: chance, blocked: chance, gaps: chance, seed, ..Traffic::default() }
    }

    pub fn stops_sink(&self) -> bool {
        self.blocked > 0.0 || self.sink.is_some() || self.fills_buffers
    }

    pub fn power_on(&self) -> PowerOn {
        self.power_on_level.map_or(PowerOn::Random(self.seed), PowerOn::Level)
    }
}

/// A chance that costs no random number when it is zero.
#[derive(Clone, Copy, Debug)]
pub struct Chance(u32);

impl Chance {
    pub fn new(chance: f64) -> Chance {
        Chance((chance * f64::from(u32::MAX)) as u32)
    }

    pub fn is_possible(self) -> bool {
        self.0 > 0
    }

    #[inline(always)]
    pub fn happens(self, random: &mut fastrand::Rng) -> bool {
        self.0 > 0 && random.u32(..) < self.0
    }
}
