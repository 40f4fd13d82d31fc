//! Makes frames of records.

use super::settings::{Predictor, geometry};
use super::{
    CLEAR, ESCAPE, ESCAPE_MASK, FIRST_ENTRY, FLAG, LONGEST_RECORD, MARK, NUMBERS, RESTART, width_at,
};
use crate::dialect::Dialect;
use crate::encode::bit_writer::BitWriter;
use crate::encode::trie::Trie;
use crate::recycler::Placement;
use crate::{Error, Format, Options};

/// A receiver that has lost a frame waits for at most this many records.
const MOST_RECORDS: u32 = 1024;

/// Follows a sender's input, and says which entries another dictionary loses.
#[doc(hidden)]
pub trait Forgetting {
    /// A record begins. `lost` gets the entries that go before its first byte.
    fn open(&mut self, _restarts: bool, _lost: &mut Vec<u16>) {}

    /// Takes the start of `bytes`, up to the first after which an entry is lost, and says how many that is.
    fn scan(&mut self, bytes: &[u8], _lost: &mut Vec<u16>) -> usize {
        bytes.len()
    }
}

/// A dictionary that loses nothing.
impl Forgetting for () {}

/// Writes the wire that the hardware writes, unless that drops an entry.
pub struct Sender {
    dialect: Dialect,
    trie: Trie,
    next_entry: u32,
    bits: BitWriter,
    has_sent_flag: bool,
    number: u8,
    /// The records since the last restart, that one included.
    records: u32,
    settings: u8,
    /// The settings of the last record.
    last_settings: Option<u8>,
}

impl Sender {
    /// The dictionary has 2^`max_bits` codes, from 9 to 12 bits. Anything else is an [`Error::InvalidOption`].
    pub fn new(max_bits: u8) -> Result<Sender, Error> {
        let dialect = Dialect::for_encoder(&Options::new(Format::Tiff).max_bits(max_bits))?;
        Ok(Sender {
            dialect,
            trie: Trie::new(dialect.max_bits),
            next_entry: FIRST_ENTRY,
            bits: BitWriter::new(true),
            has_sent_flag: false,
            number: 0,
            records: 0,
            settings: 0,
            last_settings: None,
        })
    }

    /// Sets the predictor of the records to come. A change restarts the dictionary.
    pub fn set_predictor(&mut self, predictor: Option<Predictor>) {
        self.settings = predictor.map_or(0, Predictor::settings);
    }

    /// Appends the frame of `record` to `wire`, and in the first call the opening flag before it. A mark
    /// restarts the dictionary. A record of more than [`LONGEST_RECORD`] bytes becomes several, and an empty one none.
    pub fn send(&mut self, record: &[u8], is_marked: bool, wire: &mut Vec<u8>) {
        self.send_forgetting(record, is_marked, &mut (), wire);
    }

    #[doc(hidden)]
    pub fn send_forgetting(
        &mut self,
        record: &[u8],
        is_marked: bool,
        losses: &mut impl Forgetting,
        wire: &mut Vec<u8>,
    ) {
        wire.extend((!std::mem::replace(&mut self.has_sent_flag, true)).then_some(FLAG));
        for (index, piece) in record.chunks(LONGEST_RECORD).enumerate() {
            self.frame(piece, is_marked && index == 0, losses, wire);
        }
    }

    fn frame(
        &mut self,
        record: &[u8],
        is_marked: bool,
        losses: &mut impl Forgetting,
        wire: &mut Vec<u8>,
    ) {
        let is_changed = self.last_settings.replace(self.settings) != Some(self.settings);
        let is_crowded = self.next_entry >= self.dialect.table_size() / 8 * 7;
        let restarts = is_marked || is_changed || is_crowded || self.records == MOST_RECORDS;
        if restarts {
            self.trie.clear();
            (self.next_entry, self.records) = (FIRST_ENTRY, 0);
        }
        let header = (u8::from(restarts) * RESTART) | (u8::from(is_marked) * MARK) | self.number;
        let head = &[header, self.settings][..1 + usize::from(restarts)];
        (self.number, self.records) = ((self.number + 1) % NUMBERS, self.records + 1);

        let mut check = crc32fast::Hasher::new();
        check.update(record);
        check.update(head);
        self.bits.put_aligned(head);
        let differences = geometry(self.settings).map(|geometry| geometry.differences(record));
        let (mut rest, mut lost) = (differences.as_deref().unwrap_or(record), Vec::new());
        let mut is_first = true;
        losses.open(restarts, &mut lost);
        loop {
            lost.drain(..).for_each(|code| self.trie.forget(code.into()));
            if rest.is_empty() {
                break;
            }
            let piece;
            (piece, rest) = rest.split_at(losses.scan(rest, &mut lost));
            self.put_codes(piece, &mut is_first);
        }
        // A record's last phrase makes no entry.
        let width = width_at(self.next_entry, is_first);
        self.trie.take_current().inspect(|code| self.bits.put(*code, width));
        self.bits.put_aligned(&check.finalize().to_le_bytes());
        let mut buffer = [0; 256];
        while let count @ 1.. = self.bits.deliver(&mut buffer) {
            for byte in &buffer[..count] {
                match *byte {
                    FLAG | ESCAPE => wire.extend([ESCAPE, byte ^ ESCAPE_MASK]),
                    plain => wire.push(plain),
                }
            }
        }
        wire.push(FLAG);
    }

    fn put_codes(&mut self, mut rest: &[u8], is_first: &mut bool) {
        let (mut codes, last_entry) = ([0; 64], self.dialect.last_entry());
        let mut width = |entry| width_at(entry, std::mem::take(is_first));
        while !rest.is_empty() {
            let mut entries = self.next_entry..last_entry;
            let room = codes.len().min(entries.len() + 1);
            let place = |_| entries.next().map_or(Placement::Nowhere, Placement::Fresh);
            let (consumed, count) =
                self.trie.scan(rest, &mut codes[..room], (FIRST_ENTRY, self.next_entry), place);
            rest = &rest[consumed..];
            for code in &codes[..count] {
                self.bits.put(*code, width(self.next_entry));
                self.next_entry += 1;
            }
            if self.next_entry > last_entry {
                self.bits.put(CLEAR, width(self.next_entry));
                self.trie.clear();
                self.next_entry = FIRST_ENTRY;
            }
        }
    }
}
