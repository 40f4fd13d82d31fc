//! Gives LZW's phrases their RRLZW names.

use super::bit_writer::BitWriter;

/// How RRLZW names a phrase: the first `length` symbols of an entry. Symbols are entries 1 and up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name {
    pub entry: u32,
    pub length: u32,
    pub entry_length: u32,
}

impl Name {
    pub fn is_escape(&self) -> bool {
        self.length < self.entry_length
    }
}

/// The bits that `value` needs.
pub fn bit_length(value: u32) -> u32 {
    u32::BITS - value.leading_zeros()
}

/// An escape into an entry of this length can name 2 to `entry_length - 1` symbols.
pub fn length_field_bits(entry_length: u32) -> u32 {
    bit_length(entry_length.saturating_sub(3))
}

pub struct Relabeler {
    symbols: u32,
    /// For each tree node past the symbols: the entry that first held it, and its depth.
    labels: Vec<(u32, u32)>,
    /// The length of each entry past the symbols.
    lengths: Vec<u32>,
}

impl Relabeler {
    pub fn new(symbols: u32) -> Relabeler {
        Relabeler { symbols, labels: Vec::new(), lengths: Vec::new() }
    }

    pub fn restart(&mut self) {
        self.labels.clear();
        self.lengths.clear();
    }

    pub fn highest_entry(&self) -> u32 {
        self.symbols + self.lengths.len() as u32
    }

    /// Names the phrase `node`, and gives the entry that now holds the string that extends it.
    #[inline]
    pub fn name(&mut self, node: u32) -> (Name, u32) {
        let name = match node.checked_sub(self.symbols).map(|index| self.labels[index as usize]) {
            None => Name { entry: node + 1, length: 1, entry_length: 1 },
            Some((entry, length)) => {
                let entry_length = &mut self.lengths[(entry - self.symbols - 1) as usize];
                let name = Name { entry, length, entry_length: *entry_length };
                if !name.is_escape() {
                    *entry_length += 1;
                    self.labels.push((entry, length + 1));
                    return (name, entry);
                }
                name
            }
        };
        self.lengths.push(name.length + 1);
        self.labels.push((self.highest_entry(), name.length + 1));
        (name, self.highest_entry())
    }

    pub fn put(&mut self, nodes: &[u32], bits: &mut BitWriter) {
        for &node in nodes {
            let width = bit_length(self.highest_entry());
            let (name, _) = self.name(node);
            if name.is_escape() {
                bits.put_all(&[0, name.entry], width);
                bits.put(name.length - 2, length_field_bits(name.entry_length));
            } else {
                bits.put(name.entry, width);
            }
        }
    }
}
