//! What a user says of their own design, beyond the options that would generate it.

use super::codes::{Fixed, Grammar};
use lzwcore_hw::Config;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Claims {
    /// The design speaks textbook LZW. Its setup is then that of `z`, which gives only the core and the width.
    pub fixed: Option<Fixed>,
    /// `--when-full`, `--literal-bits` and `--line-rate` were given, and so are not mere defaults.
    pub names_policy: bool,
    pub names_literal_bits: bool,
    pub is_line_rate: bool,
    /// The most bytes in a built-in packet.
    pub max_packet: Option<usize>,
}

impl Claims {
    pub fn fixed_grammar(&self, engine: &Config) -> Option<Grammar> {
        self.fixed.map(|fixed| Grammar::fixed(fixed, engine.max_bits as u32))
    }
}
