//! What a grammar hands to a dictionary.

/// A string that the stream names.
#[derive(Clone, Copy)]
pub struct Reference {
    pub code: u32,
    /// Only RRLZW can name less than a whole entry.
    pub length: Option<u32>,
    /// The code of the entry that extends the string, if one is made.
    pub slot: Option<u32>,
}
