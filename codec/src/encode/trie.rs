//! The encoder's dictionary: a hash table from a prefix code and a byte to a code.
//!
//! A string's home slot comes from a rolling hash of its bytes, not from its prefix's code. So the
//! next slot is known before the last load returns, and the processor overlaps the lookups.

use crate::recycler::Placement;

const FIRST_SIZE: usize = 1 << 10;

const BYTE_HASHES: [u32; 256] = {
    let mut table = [0; 256];
    let mut state = 1_u64;
    let mut index = 0;
    while index < 256 {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        table[index] = (state >> 32) as u32;
        index += 1;
    }
    table
};

#[inline(always)]
fn roll(hash: u32, byte: u8) -> u32 {
    hash.wrapping_mul(9).wrapping_add(BYTE_HASHES[usize::from(byte)])
}

/// A slot: the key (prefix code and byte) above the code. Zero is empty, since no entry has code 0.
pub trait Cell: Copy + Default + PartialEq {
    fn new(key: u32, code: u32) -> Self;
    fn holds(self, key: u32) -> bool;
    fn code(self) -> u32;
}

macro_rules! cell {
    ($word:ty, $code_bits:expr) => {
        impl Cell for $word {
            #[inline(always)]
            fn new(key: u32, code: u32) -> Self {
                <$word>::from(key) << $code_bits | <$word>::from(code)
            }
            #[inline(always)]
            fn holds(self, key: u32) -> bool {
                // One test that an empty slot fails too, even for key 0.
                (self ^ <$word>::from(key) << $code_bits).wrapping_sub(1) < (1 << $code_bits) - 1
            }
            #[inline(always)]
            fn code(self) -> u32 {
                (self & ((1 << $code_bits) - 1)) as u32
            }
        }
    };
}
cell!(u32, 12);
cell!(u64, 24);

pub struct Table<C> {
    cells: Vec<C>,
    /// Each entry's hash, by code, for moving it.
    hashes: Vec<u32>,
    /// A sparse table has few collisions, each of which is a mispredicted branch.
    slots_per_code: usize,
    full_size: usize,
    /// The code and the hash of the string matched so far.
    current: Option<(u32, u32)>,
}

impl<C: Cell> Table<C> {
    fn new(table_size: u32, slots_per_code: usize) -> Self {
        let full_size = table_size as usize * slots_per_code;
        Table {
            cells: vec![C::default(); FIRST_SIZE],
            hashes: Vec::new(),
            slots_per_code,
            full_size,
            current: None,
        }
    }

    /// Grows the table if `entries` crowd it, and says how many more it takes before the next time.
    fn make_room(&mut self, entries: usize) -> usize {
        if self.cells.len() >= self.full_size {
            return usize::MAX;
        }
        let capacity = self.cells.len() / self.slots_per_code.min(4);
        if entries < capacity {
            return capacity - entries;
        }
        let size = (self.cells.len() * if self.cells.len() < 1 << 18 { 16 } else { 2 })
            .min(self.full_size);
        // Zeroed by writing: a page that is read first faults twice, and stops every other thread once.
        let old = self.cells.split_off(0);
        self.cells.resize(size, C::default());
        for cell in old {
            if cell != C::default() {
                insert(&mut self.cells, self.hashes[cell.code() as usize], cell);
            }
        }
        self.make_room(entries)
    }

    #[inline(never)]
    fn scan(
        &mut self,
        input: &[u8],
        codes: &mut [u32],
        mut place: impl FnMut(u32) -> Placement,
    ) -> (usize, usize) {
        let mut bytes = input.iter();
        let first = || bytes.next().map(|byte| (u32::from(*byte), roll(0, *byte)));
        let Some((mut code, mut hash)) = self.current.or_else(first) else { return (0, 0) };
        let cells = &mut self.cells[..];
        let hashes = &mut self.hashes[..];
        let Some(mask) = cells.len().checked_sub(1) else { return (0, 0) };
        let mut count = 0;
        'phrases: for sent in codes {
            let (byte, key, slot) = 'bytes: loop {
                let Some(&byte) = bytes.next() else { break 'phrases };
                let key = code << 8 | u32::from(byte);
                hash = roll(hash, byte);
                let mut slot = hash as usize & mask;
                while !cells[slot].holds(key) {
                    if cells[slot] == C::default() {
                        break 'bytes (byte, key, slot);
                    }
                    slot = (slot + 1) & mask;
                }
                code = cells[slot].code();
            };
            *sent = code;
            count += 1;
            match place(code) {
                Placement::Nowhere => {}
                Placement::Fresh(entry) => {
                    cells[slot] = C::new(key, entry);
                    hashes[entry as usize] = hash;
                }
                Placement::Over(entry) => {
                    remove(cells, hashes, entry);
                    insert(cells, hash, C::new(key, entry));
                    hashes[entry as usize] = hash;
                }
            }
            code = byte.into();
            hash = roll(0, byte);
        }
        self.current = Some((code, hash));
        (input.len() - bytes.len(), count)
    }
}

fn insert<C: Cell>(cells: &mut [C], hash: u32, cell: C) {
    let mask = cells.len() - 1;
    let mut slot = hash as usize & mask;
    while cells[slot] != C::default() {
        slot = (slot + 1) & mask;
    }
    cells[slot] = cell;
}

/// Takes `code` out unless it has been forgotten, and moves up the entries that had probed past it.
fn remove<C: Cell>(cells: &mut [C], hashes: &[u32], code: u32) {
    let mask = cells.len() - 1;
    let mut hole = hashes[code as usize] as usize & mask;
    while cells[hole].code() != code {
        if cells[hole] == C::default() {
            return;
        }
        hole = (hole + 1) & mask;
    }
    let mut slot = (hole + 1) & mask;
    while cells[slot] != C::default() {
        let home = hashes[cells[slot].code() as usize] as usize;
        if slot.wrapping_sub(home) & mask >= slot.wrapping_sub(hole) & mask {
            cells[hole] = cells[slot];
            hole = slot;
        }
        slot = (slot + 1) & mask;
    }
    cells[hole] = C::default();
}

/// The dictionary, in the smallest cells that hold its codes.
pub enum Trie {
    Narrow(Table<u32>),
    Wide(Table<u64>),
}

macro_rules! on_table {
    ($trie:expr, $table:ident => $body:expr) => {
        match $trie {
            Trie::Narrow($table) => $body,
            Trie::Wide($table) => $body,
        }
    };
}

impl Trie {
    pub fn new(max_bits: u32) -> Trie {
        match max_bits {
            ..=12 => Trie::Narrow(Table::new(1 << max_bits, 8)),
            13..=18 => Trie::Wide(Table::new(1 << max_bits, 4)),
            _ => Trie::Wide(Table::new(1 << max_bits, 2)),
        }
    }

    /// Cuts `input` into phrases until it ends or `codes` is full, or the table needs to grow.
    /// `place` is asked where each new string goes; `next_entry` is the first code not yet in use.
    ///
    /// Returns the bytes consumed and the codes written. The last phrase stays open.
    pub fn scan(
        &mut self,
        input: &[u8],
        codes: &mut [u32],
        (first_entry, next_entry): (u32, u32),
        place: impl FnMut(u32) -> Placement,
    ) -> (usize, usize) {
        on_table!(self, table => {
            let room = table.make_room((next_entry - first_entry) as usize).min(codes.len());
            let highest = next_entry as usize + room;
            if table.hashes.len() < highest {
                table.hashes.resize(highest, 0);
            }
            table.scan(input, &mut codes[..room], place)
        })
    }

    /// Ends the open phrase, and gives its code.
    pub fn take_current(&mut self) -> Option<u32> {
        on_table!(self, table => table.current.take().map(|(code, _)| code))
    }

    /// No later lookup finds the entry `code`.
    pub fn forget(&mut self, code: u32) {
        on_table!(self, table => remove(&mut table.cells, &table.hashes, code));
    }

    /// Forgets every entry. The open phrase must be a single byte.
    pub fn clear(&mut self) {
        on_table!(self, table => table.cells.fill(0));
    }
}
