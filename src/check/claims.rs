//! What a user says of their own design, beyond the options that would generate it.

use super::codes::Grammar;
use lzwcore_hw::Config;

/// Textbook LZW: codes of one width, no CLEAR, and a table that freezes when it is full.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Fixed {
    pub first_entry: u32,
    pub end_code: Option<u32>,
}

impl Fixed {
    pub fn fits(&self, max_bits: usize) -> bool {
        let codes = 256..1 << max_bits;
        codes.contains(&self.first_entry) && self.end_code.is_none_or(|code| codes.contains(&code))
    }

    /// The options that say this, each after a space.
    pub fn options(&self) -> String {
        let first =
            (self.first_entry != 256).then(|| format!(" --first-entry {}", self.first_entry));
        first.into_iter().chain(self.end_code.map(|code| format!(" --end-code {code}"))).collect()
    }
}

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
