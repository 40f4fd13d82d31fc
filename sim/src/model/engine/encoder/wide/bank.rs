//! One bank of the CAM: the strings that extend an anchor code by a fixed number of bytes.
//!
//! The circuit reads a cycle early and forwards the write that it misses; the model reads in the
//! cycle that uses the data, and so checks that forwarding without repeating it. In the same way it
//! empties itself at once, and so checks the circuit's epochs and sweeps.

use super::way::{Key, Way};
use lzwcore_hw::Config;
use std::hint::select_unpredictable;

/// From the top, a slot has its generation, the anchor's two high bits, the bytes and the code.
const GENERATION_SHIFT: u32 = 50;
const CODE_BITS: u32 = 16;
/// The ways whose addresses share a word. All of them are probed, since a branch on each costs more.
const GROUP: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup {
    Hit(u16),
    /// A miss, with the first free way and the key's slot in it.
    Free {
        way: usize,
        address: usize,
    },
    Full,
}

struct Group {
    /// Sixteen bits for each way: the hash of each value of each byte lane, and of the anchor's
    /// high bits.
    byte_hash: [[u64; 256]; 4],
    anchor_hash: [u64; 4],
    /// A slot of each way at each address.
    rows: Vec<[u64; GROUP]>,
}

impl Group {
    fn new(config: &Config, depth: usize, first_way: usize) -> Group {
        let ways: Vec<Way> = (first_way..config.ways.min(first_way + GROUP))
            .map(|way| Way::new(config, depth, way))
            .collect();
        let hashes = |anchor: usize, bytes: usize| {
            let key = Key { anchor: (anchor << config.slot_bits()) as u16, bytes: bytes as u32 };
            ways.iter().rfold(0, |all, way| all << 16 | way.address(key) as u64)
        };
        Group {
            byte_hash: std::array::from_fn(|byte_lane| {
                std::array::from_fn(|byte| {
                    if byte_lane < depth { hashes(0, byte << (8 * byte_lane)) } else { 0 }
                })
            }),
            anchor_hash: std::array::from_fn(|high| hashes(high, 0)),
            rows: vec![[0; GROUP]; 1 << config.slot_bits()],
        }
    }

    /// The key's address in each way, in 16 bits each.
    #[inline(always)]
    fn addresses(&self, key: Key, depth: usize, slot_bits: u32) -> u64 {
        let bytes = key.bytes.to_le_bytes();
        let own = self.anchor_hash[usize::from(key.anchor >> slot_bits) & 3];
        let hashes = (0..depth).fold(own, |hashes, byte_lane| {
            hashes ^ self.byte_hash[byte_lane][usize::from(bytes[byte_lane])]
        });
        let anchor_low = u64::from(key.anchor) & (self.rows.len() as u64).wrapping_sub(1);
        hashes ^ (anchor_low * 0x0001_0001_0001_0001)
    }

    #[inline(always)]
    fn slots(&self, addresses: u64) -> [u64; GROUP] {
        let slot = |way: usize| self.rows[address_in(addresses, way)][way];
        [slot(0), slot(1), slot(2), slot(3)]
    }
}

#[inline(always)]
fn address_in(addresses: u64, way: usize) -> usize {
    usize::from((addresses >> (16 * way)) as u16)
}

/// Each call names the bank's depth, so that it is a constant there.
pub struct Bank {
    first: Group,
    /// The ways that the first word of addresses covers. Most banks have no more.
    others: Vec<Group>,
    /// Only a slot of this generation is in use. It is in place for a slot, and never zero.
    generation: u64,
    slot_bits: u32,
    /// A bit for each way.
    all_ways: u64,
}

impl Bank {
    pub fn new(config: &Config, depth: usize) -> Bank {
        Bank {
            first: Group::new(config, depth, 0),
            others: (GROUP..config.ways)
                .step_by(GROUP)
                .map(|way| Group::new(config, depth, way))
                .collect(),
            generation: 1 << GENERATION_SHIFT,
            slot_bits: config.slot_bits() as u32,
            all_ways: u64::MAX >> (64 - config.ways),
        }
    }

    /// The slot that holds `key`, without its code.
    #[inline(always)]
    fn tag(&self, key: Key, depth: usize) -> u64 {
        let anchor_high = u64::from(key.anchor >> self.slot_bits);
        let bytes = key.bytes & u32::MAX >> (32 - 8 * depth);
        self.generation | (anchor_high << 32 | u64::from(bytes)) << CODE_BITS
    }

    #[inline(always)]
    fn group_mut(&mut self, way: usize) -> &mut Group {
        if way < GROUP { &mut self.first } else { &mut self.others[way / GROUP - 1] }
    }

    #[inline(always)]
    pub fn find(&self, key: Key, depth: usize) -> Option<u16> {
        let code = self.find_in(&self.first, key, depth);
        if self.others.is_empty() { code } else { code.or_else(|| self.find_in_others(key, depth)) }
    }

    #[inline(never)]
    fn find_in_others(&self, key: Key, depth: usize) -> Option<u16> {
        self.others.iter().find_map(|group| self.find_in(group, key, depth))
    }

    /// At most one slot has the tag, and what is left of that one is its code.
    #[inline(always)]
    fn find_in(&self, group: &Group, key: Key, depth: usize) -> Option<u16> {
        let tag = self.tag(key, depth);
        let slots = group.slots(group.addresses(key, depth, self.slot_bits));
        let least = |left: u64, right: u64| select_unpredictable(left < right, left, right);
        u16::try_from(least(
            least(slots[0] ^ tag, slots[1] ^ tag),
            least(slots[2] ^ tag, slots[3] ^ tag),
        ))
        .ok()
    }

    /// The first free way that is not among `busy_ways`, and the key's slot in it.
    #[inline(always)]
    pub fn free_slot(&self, key: Key, depth: usize, busy_ways: u64) -> Option<(usize, usize)> {
        let open_ways = self.all_ways & !busy_ways;
        self.free_in(&self.first, key, depth, open_ways)
            .or_else(|| self.free_in_others(key, depth, open_ways))
    }

    #[inline(never)]
    fn free_in_others(&self, key: Key, depth: usize, open_ways: u64) -> Option<(usize, usize)> {
        self.others.iter().zip((GROUP..).step_by(GROUP)).find_map(|(group, first_way)| {
            let (way, address) = self.free_in(group, key, depth, open_ways >> first_way)?;
            Some((first_way + way, address))
        })
    }

    #[inline(always)]
    fn free_in(
        &self,
        group: &Group,
        key: Key,
        depth: usize,
        open_ways: u64,
    ) -> Option<(usize, usize)> {
        let addresses = group.addresses(key, depth, self.slot_bits);
        let free = group
            .slots(addresses)
            .iter()
            .rfold(0, |free, slot| free << 1 | u64::from(*slot < self.generation));
        let way = (free & open_ways).trailing_zeros() as usize;
        (way < GROUP).then(|| (way, address_in(addresses, way)))
    }

    pub fn lookup(&self, key: Key, depth: usize) -> Lookup {
        let miss = || {
            self.free_slot(key, depth, 0)
                .map_or(Lookup::Full, |(way, address)| Lookup::Free { way, address })
        };
        self.find(key, depth).map_or_else(miss, Lookup::Hit)
    }

    #[inline(always)]
    pub fn insert(&mut self, (way, address): (usize, usize), key: Key, depth: usize, code: u16) {
        self.group_mut(way).rows[address][way % GROUP] = self.tag(key, depth) | u64::from(code);
    }

    #[inline(always)]
    pub fn erase(&mut self, (way, address): (usize, usize)) {
        self.group_mut(way).rows[address][way % GROUP] = 0;
    }

    pub fn empty(&mut self) {
        self.generation = self.generation.checked_add(1 << GENERATION_SHIFT).unwrap_or_else(|| {
            self.others
                .iter_mut()
                .chain([&mut self.first])
                .for_each(|group| group.rows.fill([0; GROUP]));
            1 << GENERATION_SHIFT
        });
    }
}
