//! What the codes of `.Z`, GIF, TIFF, PDF and textbook LZW mean, and how wide each is.

use crate::{Format, Options};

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

/// The rules in which neighbouring dialects differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    pub msb_first: bool,
    /// How many codes sooner the width grows than in GIF.
    pub early: i32,
    /// A group of eight codes is filled up at each CLEAR and each change of width.
    pub pads: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Grammar {
    /// Textbook LZW has none.
    pub format: Option<Format>,
    pub rules: Rules,
    pub literal_bits: u32,
    /// The table has 2^`max_bits` codes. A `.Z` header may say otherwise.
    pub max_bits: u32,
    pub first_entry: u32,
    pub clear_code: Option<u32>,
    pub end_code: Option<u32>,
}

impl Grammar {
    /// `None` for the framed formats.
    pub fn of(options: &Options) -> Option<Grammar> {
        let format = Some(options.format).filter(|format| !format.is_framed())?;
        let msb_first = matches!(format, Format::Tiff | Format::Pdf);
        let early = options.early_change.unwrap_or(msb_first).into();
        let literal_bits = u32::from(options.literal_bits.unwrap_or(8));
        let (clear_code, is_z) = (1 << literal_bits, format == Format::Z);
        Some(Grammar {
            format: Some(format),
            rules: Rules { msb_first, early, pads: is_z },
            literal_bits,
            max_bits: options.max_bits.filter(|_| is_z).unwrap_or(format.widest()).into(),
            first_entry: clear_code + 1 + u32::from(!is_z),
            clear_code: Some(clear_code),
            end_code: (!is_z).then_some(clear_code + 1),
        })
    }

    pub fn fixed(Fixed { first_entry, end_code }: Fixed, max_bits: u32) -> Grammar {
        Grammar {
            format: None,
            rules: Rules { msb_first: true, early: 0, pads: false },
            literal_bits: 8,
            max_bits,
            first_entry,
            clear_code: None,
            end_code,
        }
    }

    pub fn is_z(&self) -> bool {
        self.format == Some(Format::Z)
    }

    pub fn opens_with_clear(&self) -> bool {
        self.format.is_some_and(Format::has_end_code)
    }

    /// Whether codes may go on once the table is full.
    pub fn allows_full_table(&self) -> bool {
        !matches!(self.format, Some(Format::Tiff | Format::Pdf))
    }

    /// How many entries a full table has.
    pub fn entries(&self) -> u32 {
        (1 << self.max_bits) - self.first_entry
    }
}

/// Where a stream stands in its table, and in its group of eight codes.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub width: u32,
    /// The code of the next entry, or the table's size once it is full.
    pub next_entry: u32,
    group: u32,
}

impl Position {
    pub fn new(grammar: &Grammar) -> Position {
        let width = grammar.format.map_or(grammar.max_bits, |_| grammar.literal_bits + 1);
        let is_taken = grammar.end_code == Some(grammar.first_entry);
        Position { width, next_entry: grammar.first_entry + u32::from(is_taken), group: 0 }
    }

    fn padding_bits(&self, grammar: &Grammar) -> u32 {
        if grammar.rules.pads { (7 - self.group) * self.width } else { 0 }
    }

    /// Passes a CLEAR, and gives the bits of padding after it.
    pub fn clear(&mut self, grammar: &Grammar) -> u32 {
        std::mem::replace(self, Position::new(grammar)).padding_bits(grammar)
    }

    /// Passes a data code. Gives the entry that it opens, if there is room, and the bits of padding after it.
    pub fn data(&mut self, grammar: &Grammar) -> (Option<u32>, u32) {
        let entry = Some(self.next_entry).filter(|entry| *entry < 1 << grammar.max_bits);
        // Classic `compress -b9` goes on to 10 bits.
        let widest = if grammar.is_z() { grammar.max_bits.max(10) } else { grammar.max_bits };
        let widens =
            self.width < widest && self.next_entry as i32 + grammar.rules.early == 1 << self.width;
        let padding_bits = if widens { self.padding_bits(grammar) } else { 0 };
        self.group = if widens { 0 } else { (self.group + 1) % 8 };
        self.width += u32::from(widens);
        self.next_entry += u32::from(entry.is_some());
        self.next_entry += u32::from(grammar.end_code == Some(self.next_entry));
        (entry, padding_bits)
    }
}
