//! One encoder that `explore` has measured.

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
    /// No other point is as small, as fast and as cheap in memory, and better in one of the three.
    pub pareto: bool,
    pub command: String,
    pub lanes: usize,
    pub segment: Option<usize>,
}

impl Point {
    /// Lower is better. Speed counts as it is printed, so a few cycles of latency decide nothing.
    fn costs(&self) -> [i64; 3] {
        [
            self.output_bytes as i64,
            -(self.bytes_per_cycle * 1000.0).round() as i64,
            self.memory_bits as i64,
        ]
    }

    pub fn dominates(&self, other: &Point) -> bool {
        self.costs() != other.costs()
            && self.costs().iter().zip(other.costs()).all(|(own, theirs)| *own <= theirs)
    }
}
