//! What the two banks of the pipelined matcher hold, and for which strings they have room.

use super::hash::{Addresses, StringHashes};
use lzwcore_hw::Config;
use lzwcore_hw::engine::encoder::pipelined::bank::STALE_POSITIONS;
use lzwcore_hw::engine::encoder::pipelined::hash::Strings;

/// A cell of the index is, from the top: its generation, whether it has been replaced, the parent's code,
/// the last byte and the code.
const GENERATION: u64 = 1 << 41;
const REPLACED: u64 = 1 << 40;
const CODE_BITS: u32 = 16;

struct Bank {
    /// For each way and address, the generation that took the slot.
    taken: Vec<Vec<u32>>,
}

impl Bank {
    fn new(config: &Config, strings: Strings) -> Bank {
        Bank { taken: vec![vec![0; 1 << config.slot_bits()]; strings.ways(config)] }
    }

    /// Takes the first free slot, if there is one, and gives its way.
    #[inline(always)]
    fn take(&mut self, addresses: &Addresses, generation: u32) -> Option<usize> {
        self.taken.iter_mut().zip(addresses).position(|(way, address)| {
            std::mem::replace(&mut way[usize::from(*address)], generation) != generation
        })
    }
}

/// A hit is exact, so lookups go to one index of all entries. The banks only decide what is lost.
pub struct Dictionary {
    index: Vec<u64>,
    generation: u64,
    pairs: Bank,
    longer: Bank,
    hashes: StringHashes,
    /// The stem of each code's string.
    stems: Vec<Addresses>,
    /// For each slot of the last way of pairs, its entry's place in the index.
    last_way: Vec<u32>,
    /// The pairs that were replaced last, as cells of the index, each with the position that replaced it.
    replaced_pairs: [(u64, u64); STALE_POSITIONS],
}

impl Dictionary {
    pub fn new(config: &Config) -> Dictionary {
        Dictionary {
            index: vec![0; 4 << config.max_bits],
            generation: GENERATION,
            pairs: Bank::new(config, Strings::Pairs),
            longer: Bank::new(config, Strings::Longer),
            stems: vec![Addresses::default(); 1 << config.max_bits],
            last_way: vec![0; 1 << config.slot_bits()],
            replaced_pairs: Default::default(),
            hashes: StringHashes::new(config),
        }
    }

    pub fn empty(&mut self) {
        self.generation = self.generation.checked_add(GENERATION).unwrap_or_else(|| {
            self.index.fill(0);
            self.replaced_pairs = Default::default();
            self.pairs.taken.iter_mut().chain(&mut self.longer.taken).for_each(|way| way.fill(0));
            GENERATION
        });
    }

    #[inline(always)]
    fn tag(&self, parent: u16, byte: u8) -> u64 {
        self.generation | (u64::from(parent) << 8 | u64::from(byte)) << CODE_BITS
    }

    /// The string's code, or else the free cell of the index that it would take.
    #[inline(always)]
    pub fn find(&self, parent: u16, byte: u8) -> Result<u16, usize> {
        let tag = self.tag(parent, byte);
        let mut place = (tag.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44) as usize;
        loop {
            place &= self.index.len() - 1;
            match u16::try_from(self.index[place] ^ tag) {
                Ok(code) => return Ok(code),
                Err(_) if self.index[place] < self.generation => return Err(place),
                Err(_) => place += 1,
            }
        }
    }

    /// The code of a pair that was replaced so lately that the circuit has already read it for `position`.
    #[inline(always)]
    pub fn find_stale(&self, parent: u16, byte: u8, position: u64) -> Option<u16> {
        let recent = |(_, at): &&(u64, u64)| position - at <= STALE_POSITIONS as u64;
        let mut cells = self.replaced_pairs.iter().take_while(recent);
        cells.find_map(|(cell, _)| u16::try_from(cell ^ self.tag(parent, byte)).ok())
    }

    /// Enters a pair in the cell that `find` gave. If no way is free, gives the code of the pair that it replaces.
    #[inline(always)]
    pub fn enter_pair(
        &mut self,
        place: usize,
        pair: [u8; 2],
        code: u16,
        position: u64,
    ) -> Option<u16> {
        let [first, second] = pair;
        self.index[place] = self.tag(first.into(), second) | u64::from(code);
        self.stems[usize::from(code)] = self.hashes.stem_of_pair(pair);
        let addresses = self.hashes.of_pair(pair);
        let last = self.pairs.taken.len() - 1;
        let free_way = self.pairs.take(&addresses, (self.generation / GENERATION) as u32);
        if free_way.is_some_and(|way| way < last) {
            return None;
        }
        let earlier =
            std::mem::replace(&mut self.last_way[usize::from(addresses[last])], place as u32);
        let victim = self.index.get_mut(earlier as usize).filter(|_| free_way.is_none())?;
        self.replaced_pairs.rotate_right(1);
        self.replaced_pairs[0] = (*victim, position);
        *victim |= REPLACED;
        Some(*victim as u16)
    }

    /// Enters a longer string in the cell that `find` gave, and says whether a way had room.
    #[inline(always)]
    pub fn enter_longer(&mut self, place: usize, parent: u16, byte: u8, code: u16) -> bool {
        let addresses = self.hashes.of_longer(&self.stems[usize::from(parent)], byte);
        let has_room =
            self.longer.take(&addresses, (self.generation / GENERATION) as u32).is_some();
        if has_room {
            self.index[place] = self.tag(parent, byte) | u64::from(code);
            self.stems[usize::from(code)] = self.hashes.stem_of_longer(&addresses);
        }
        has_room
    }
}
