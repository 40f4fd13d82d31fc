//! What a pipeline's stages hold in one cycle, for `trace --cycles`.

/// The stages of an engine that takes a byte a cycle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stages {
    /// An encoder's anchor and next byte. For a decoder, the code being read and the byte that the read gives.
    pub lookup: Option<(u16, u8)>,
    /// The code that an encoder's lookup finds.
    pub found: Option<u16>,
    /// The entry that an encoder stores, or whose last byte a decoder has found.
    pub entry: Option<u16>,
    /// The word that leaves an encoder's formatter, with its width, or the code that leaves a decoder's checker.
    pub code: Option<(u32, Option<u8>)>,
}
