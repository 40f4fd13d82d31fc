//! The decoder's dictionary for output that streams away. It yields a string eight bytes at a time.

use super::reference::Reference;

/// A string, cut into chunks of eight bytes from its start.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    /// The last chunk, zero past the string's end.
    tail: u64,
    /// The entry that ends where `tail` begins.
    link: u32,
    last_index: u32,
}

impl Entry {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.last_index as usize + 1
    }

    /// The room that writing it needs: its length, rounded up to whole chunks.
    #[inline(always)]
    pub fn span(&self) -> usize {
        (self.last_index as usize | 7) + 1
    }
}

/// A string from the stream, and the code of the entry that extends it, if one is made.
#[derive(Clone, Copy)]
pub struct Phrase {
    /// This field counts only if the string is a whole number of chunks.
    pub code: u32,
    pub entry: Entry,
    pub slot: Option<u32>,
}

/// The newest entry, whose last byte is the first of the string to come.
#[derive(Clone, Copy, Default)]
pub struct Pending {
    slot: u32,
    tail: u64,
    shift: u32,
}

#[derive(Default)]
pub struct Strings {
    pub entries: Vec<Entry>,
    pub pending: Option<Pending>,
}

impl Strings {
    /// Makes the literals, and room for as many entries again.
    pub fn with_literals(count: u32) -> Strings {
        let mut entries = Vec::with_capacity(2 * count as usize);
        entries.extend(
            (0..count.min(256)).map(|byte| Entry { tail: byte.into(), ..Entry::default() }),
        );
        entries.resize(2 * count as usize, Entry::default());
        Strings { entries, pending: None }
    }

    /// Makes room for the codes below `limit`.
    #[inline(always)]
    pub fn reserve(&mut self, limit: u32) {
        if self.entries.len() < limit as usize {
            self.entries.resize(limit.next_power_of_two() as usize, Entry::default());
        }
    }

    #[inline(always)]
    pub fn phrase(&self, Reference { code, length, slot }: Reference) -> Phrase {
        let (code, entry) = match length {
            Some(length) => prefix(&self.entries, code, length),
            None => (code, self.entries[code as usize]),
        };
        Phrase { code, entry, slot }
    }

    /// Writes `phrase` to the start of `output`, which must have its `span`, and learns from it.
    #[inline(always)]
    pub fn expand(&mut self, phrase: Phrase, output: &mut [u8]) {
        let first = write(&self.entries, phrase.entry, output);
        if let Some(pending) = self.pending {
            complete(&mut self.entries, pending, first);
        }
        self.pending = phrase.slot.map(|slot| {
            self.reserve(slot + 1);
            begin(&mut self.entries, slot, phrase.code, phrase.entry, first)
        });
    }

    /// Like `expand`, but makes `output` the string.
    pub fn expand_into(&mut self, phrase: Phrase, output: &mut Vec<u8>) {
        output.resize(phrase.entry.span(), 0);
        self.expand(phrase, output);
        output.truncate(phrase.entry.len());
    }

    /// The string that has this code.
    pub fn spell(&self, code: u32) -> Vec<u8> {
        let entry = self.entries[code as usize];
        let mut string = vec![0; entry.span()];
        write(&self.entries, entry, &mut string);
        string.truncate(entry.len());
        string
    }
}

/// The first `length` bytes of the string `code`, and the code that goes with them in a `Phrase`.
#[inline(always)]
pub fn prefix(entries: &[Entry], mut code: u32, length: u32) -> (u32, Entry) {
    let last_index = length - 1;
    while entries[code as usize].last_index > last_index | 7 {
        code = entries[code as usize].link;
    }
    let whole = entries[code as usize];
    let tail = whole.tail & u64::MAX >> (56 - 8 * (last_index % 8));
    (code, Entry { tail, last_index, ..whole })
}

/// Writes the string's chunks, last first, and returns its first byte.
#[inline(always)]
pub fn write(entries: &[Entry], mut entry: Entry, output: &mut [u8]) -> u8 {
    let mut offset = entry.last_index as usize & !7;
    loop {
        output[offset..offset + 8].copy_from_slice(&entry.tail.to_le_bytes());
        if offset == 0 {
            return entry.tail as u8;
        }
        offset -= 8;
        entry = entries[entry.link as usize];
    }
}

#[inline(always)]
pub fn complete(entries: &mut [Entry], pending: Pending, byte: u8) {
    entries[pending.slot as usize].tail = pending.tail | u64::from(byte) << pending.shift;
}

/// Makes the entry that extends `parent`. Until `complete`, it ends with its own first byte, which
/// is right in the one case where it is used that early: when the next code names it.
#[inline(always)]
pub fn begin(entries: &mut [Entry], slot: u32, code: u32, parent: Entry, first: u8) -> Pending {
    let last_index = parent.last_index + 1;
    let shift = 8 * (last_index % 8);
    let (tail, link) =
        std::hint::select_unpredictable(shift == 0, (0, code), (parent.tail, parent.link));
    entries[slot as usize] = Entry { tail: tail | u64::from(first) << shift, link, last_index };
    Pending { slot, tail, shift }
}
