//! A sink that fills every buffer of a design, by pausing until the source has been stopped.

/// A slow design stops its source long before its buffers are full, so the sink's patience doubles
/// from each pause to the next, up to the second of these.
const PATIENCE: [u32; 2] = [16, 4096];
const LONGEST_RELEASE_BITS: u32 = 12;

pub struct Hold {
    patience: u32,
    /// The cycles in a row for which the source has been stopped.
    stopped: u32,
    /// The cycles for which the sink is still ready.
    released: u32,
}

impl Hold {
    pub fn new() -> Hold {
        Hold { patience: PATIENCE[0], stopped: 0, released: 0 }
    }

    pub fn is_sink_ready(&self) -> bool {
        self.released > 0
    }

    pub fn step(&mut self, is_source_stopped: bool, random: &mut fastrand::Rng) {
        self.released = self.released.saturating_sub(1);
        self.stopped = if is_source_stopped && self.released == 0 { self.stopped + 1 } else { 0 };
        if self.stopped > self.patience {
            self.released = 1 << random.u32(..=LONGEST_RELEASE_BITS);
            self.patience =
                if self.patience < PATIENCE[1] { 2 * self.patience } else { PATIENCE[0] };
        }
    }
}
