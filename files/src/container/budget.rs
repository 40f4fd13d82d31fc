//! The one limit on the memory and the work that reading a file may take.

use std::cell::Cell;

const MIB: u64 = 1 << 20;
const BASE: u64 = 160 * MIB;
const BASE_UNDER_A_LIMIT: u64 = 16 * MIB;
const PER_FILE_BYTE: u64 = 16;
/// Bytes that are not kept take time but no memory, so this many count as one.
const PASSING_BYTES_PER_UNIT: u64 = 4;

/// No LZW, Deflate or PackBits stream of a picture expands more than this.
pub const LARGEST_RATIO: u64 = 4096;

/// The budget is spent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

pub struct Budget {
    total: u64,
    left: Cell<u64>,
    /// The bytes of codes whose output need not be paid for, since the file is large enough to hold them.
    trusted_codes: Cell<u64>,
    max_output: Option<u64>,
    file_size: u64,
    is_lowered: bool,
}

impl Budget {
    pub fn new(file_size: u64, max_output: Option<u64>) -> Budget {
        let limited =
            max_output.map(|most| most.saturating_mul(4).saturating_add(BASE_UNDER_A_LIMIT));
        let base = limited.map_or(BASE, |limited| limited.min(BASE));
        let total = base + PER_FILE_BYTE.saturating_mul(file_size).min(u64::MAX / 2);
        Budget {
            total,
            left: total.into(),
            trusted_codes: file_size.saturating_mul(2).into(),
            max_output,
            file_size,
            is_lowered: base < BASE,
        }
    }

    pub fn left(&self) -> usize {
        self.left.get().try_into().unwrap_or(usize::MAX)
    }

    /// Pays for bytes that are kept or parsed.
    pub fn spend(&self, bytes: usize) -> Result<(), Exhausted> {
        let left = self.left.get().checked_sub(bytes as u64);
        self.left.set(left.unwrap_or(0));
        left.map(drop).ok_or(Exhausted)
    }

    /// Pays for bytes that are made and dropped.
    pub fn spend_passing(&self, bytes: u64) -> Result<(), Exhausted> {
        self.spend(bytes.div_ceil(PASSING_BYTES_PER_UNIT).try_into().unwrap_or(usize::MAX))
    }

    /// Bytes that `spend` paid for are no longer kept.
    pub fn release(&self, bytes: usize) {
        let bytes = bytes as u64;
        self.left.set(self.left.get() + bytes - bytes.div_ceil(PASSING_BYTES_PER_UNIT));
    }

    /// How many passing bytes the rest of the budget would pay for.
    pub fn passing_room(&self) -> u64 {
        self.left.get().saturating_mul(PASSING_BYTES_PER_UNIT)
    }

    /// Whether this many bytes of codes may expand free of charge. They may, until the file has used
    /// codes of twice its own size, as by sharing or inflating them.
    pub fn trusts(&self, codes: u64) -> bool {
        let left = self.trusted_codes.get().checked_sub(codes);
        self.trusted_codes.set(left.unwrap_or(0));
        left.is_some()
    }

    pub fn is_trusting(&self) -> bool {
        self.trusted_codes.get() > 0
    }

    /// The caller's own limit stops the output before the budget would.
    pub fn is_output_bounded(&self) -> bool {
        self.max_output.is_some_and(|most| most <= BASE * PASSING_BYTES_PER_UNIT)
    }

    /// Checks the bytes that a file declares. Without the caller's own limit, they may be what the
    /// file's codes could give if each were used once.
    pub fn admits(&self, declared: u64) -> Result<(), String> {
        let usual = self
            .file_size
            .saturating_mul(LARGEST_RATIO)
            .saturating_add(BASE * PASSING_BYTES_PER_UNIT);
        let limit = self.max_output.unwrap_or(usual);
        if declared <= limit {
            return Ok(());
        }
        Err(format!(
            "it declares {declared} bytes, more than the limit of {limit}; --max-output {declared} lets it through"
        ))
    }

    pub fn refusal(&self) -> String {
        let reason = if self.is_lowered { ", which the output limit lowers" } else { "" };
        format!(
            "it expands to more than its budget of {} MiB{reason}, so the rest is not read",
            self.total / MIB
        )
    }
}
