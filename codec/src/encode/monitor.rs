//! The ratio test with which ncompress 4.2.4.6 decides when to clear a full table.

const INTERVAL: u64 = 10_000;

pub struct Monitor {
    checkpoint: u64,
    best_ratio: u64,
    /// The bytes in and the bits out before this segment, which is judged as a stream of its own.
    origin: (u64, u64),
    opening_bits: u64,
}

impl Monitor {
    /// A stream starts with `opening_bits`, which count towards its ratio.
    pub fn new(opening_bits: u64) -> Monitor {
        Monitor { checkpoint: INTERVAL, best_ratio: 0, origin: (0, opening_bits), opening_bits }
    }

    pub fn start_segment(&mut self, bytes_in: u64, bits_out: u64) {
        *self = Monitor { origin: (bytes_in, bits_out), ..Monitor::new(self.opening_bits) };
    }

    /// How many more input bytes can end a phrase without a test.
    pub fn bytes_before_test(&self, bytes_in: u64) -> u64 {
        self.checkpoint.saturating_sub(bytes_in - self.origin.0 + 1)
    }

    /// Called after a code, with the table full.
    pub fn wants_clear(&mut self, bytes_in: u64, bits_out: u64) -> bool {
        let bytes_in = bytes_in - self.origin.0;
        let bytes_out = (bits_out - self.origin.1 + self.opening_bits) / 8;
        if bytes_in < self.checkpoint {
            return false;
        }
        self.checkpoint = bytes_in + INTERVAL;
        // The second form once avoided an overflow. It rounds differently, so it decides the output.
        let ratio = if bytes_in <= 0x7f_ffff {
            bytes_in * 256 / bytes_out
        } else {
            bytes_in / (bytes_out / 256).max(1)
        };
        let has_fallen = ratio < self.best_ratio;
        self.best_ratio = if has_fallen { 0 } else { ratio };
        has_fallen
    }
}
