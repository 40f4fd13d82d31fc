//! Serves fields of any width from a packet's 32-bit beats.

use crate::model::engine::interface::JobBeat;

/// What a parser asks of the unpacker in one cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Demand {
    #[default]
    Nothing,
    Take(u32),
    Discard,
}

#[derive(Clone, Copy, Debug, Default)]
struct Held {
    data: u32,
    size: u32,
    last: bool,
    literal_bits: u8,
}

#[derive(Default)]
pub struct Unpacker {
    low: Option<Held>,
    high: Option<Held>,
    awake: bool,
    position: u32,
}

impl Unpacker {
    pub fn ready(&self) -> bool {
        self.awake && self.high.is_none()
    }

    pub fn drained(&self) -> bool {
        self.low.is_some_and(|low| low.last)
    }

    pub fn settled(&self) -> bool {
        self.drained() || (self.low.is_some() && self.high.is_some())
    }

    pub fn available(&self) -> bool {
        self.settled() || (self.low.is_some() && self.position & 16 == 0)
    }

    pub fn literal_bits(&self) -> u8 {
        self.low.unwrap_or_default().literal_bits
    }

    /// Whether the packet has fewer than `width` bits left.
    pub fn overruns(&self, width: u32) -> bool {
        let bytes = match (self.low, self.high) {
            (Some(low), _) if low.last => low.size,
            (_, Some(high)) => 4 + high.size,
            _ => 8,
        };
        (self.position + width) % 64 > 8 * bytes
    }

    /// The next `width` bits as a number.
    pub fn peek(&self, width: u32, msb_first: bool) -> u32 {
        let [low, high] =
            [self.low, self.high].map(|held| u64::from(held.unwrap_or_default().data));
        let (window, position) = (low | high << 32, self.position % 32);
        let shifted = if msb_first {
            window.swap_bytes() >> (64 - position - width)
        } else {
            window >> position
        };
        shifted as u32 & ((1 << width) - 1)
    }

    #[inline(always)]
    pub fn step(&mut self, offered: Option<JobBeat>, demand: Demand) {
        let (ready, in_last_beat) = (self.ready(), self.drained());
        let mut shifts = self.low.is_none();
        match demand {
            Demand::Nothing => {}
            Demand::Discard => (shifts, self.position) = (true, 0),
            Demand::Take(width) if in_last_beat => self.position = (self.position + width) % 64,
            Demand::Take(width) => {
                shifts |= self.position + width >= 32;
                self.position = (self.position + width) % 32;
            }
        }
        if shifts {
            self.low = self.high.take();
        }
        if ready {
            self.high = offered.map(|JobBeat { data, keep, last, job, .. }| Held {
                data,
                size: if last { keep.trailing_ones() } else { 4 },
                last,
                literal_bits: job.literal_bits,
            });
        }
        self.awake = true;
    }
}
