//! One encoder that `explore` has measured.

use super::clock;
use crate::model::figures::quotient;
use serde::Serialize;

#[derive(Clone, Serialize)]
pub struct Point {
    pub format: &'static str,
    pub max_bits: usize,
    /// The value of `--bytes-per-cycle`.
    pub width: usize,
    pub ways: usize,
    pub input_bytes: u64,
    pub output_bytes: u64,
    pub cycles: u64,
    pub bytes_per_cycle: f64,
    pub dropped_entries: u64,
    pub memory_bits: usize,
    /// The encoder is on the Pareto front of size, speed and memory.
    pub pareto: bool,
    pub command: String,
    pub lanes: usize,
    pub segment: Option<usize>,
    /// The encoder keeps to `--max-memory` and `--device`.
    pub fits: bool,
    /// With `--device`, the block RAMs that it takes there.
    pub block_rams: Option<usize>,
    pub lookup_cycles: usize,
    /// `--line-rate` would give this same encoder.
    pub line_rate: bool,
    /// The routed clock of the encoder `mhz_of`, which has the same lookup loop.
    pub mhz: Option<f64>,
    pub mhz_of: Option<&'static str>,
    pub megabytes_per_second: Option<f64>,
    /// Other programs read its format.
    #[serde(skip)]
    pub is_standard: bool,
}

impl Point {
    /// Uncompressed over compressed.
    pub fn ratio(&self) -> f64 {
        quotient(self.input_bytes, self.output_bytes)
    }

    /// The logarithms of its output, time and memory, so that differences are relative. Lower is better.
    pub fn costs(&self) -> [f64; 3] {
        let memory = self.block_rams.unwrap_or(self.memory_bits);
        let [output, cycles, memory] =
            [self.output_bytes, self.cycles, memory as u64].map(|cost| (cost.max(1) as f64).ln());
        [output, cycles - self.mhz.unwrap_or_else(clock::slowest).ln(), memory]
    }
}
