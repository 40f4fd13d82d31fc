//! The two stages before a pipelined packer. The model's packer places each word itself, so these only delay it.

use super::packer::CodeWord;
use crate::model::kit::valid::Valid;

#[derive(Default)]
pub struct WordPlacer {
    counted: Valid<CodeWord>,
    shifted: Valid<CodeWord>,
}

impl WordPlacer {
    /// A cycle in which the packer is ready. Gives the word that reaches it.
    #[inline(always)]
    pub fn step(&mut self, word: Valid<CodeWord>) -> Valid<CodeWord> {
        std::mem::replace(&mut self.shifted, std::mem::replace(&mut self.counted, word))
    }
}
