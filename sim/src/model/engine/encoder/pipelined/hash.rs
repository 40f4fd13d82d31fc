//! A string's address in each way of the pipelined matcher.

use lzwcore_hw::engine::encoder::pipelined::hash::{Strings, polynomial};
use lzwcore_hw::{Config, MOST_PIPELINED_WAYS};

pub type Addresses = [u16; MOST_PIPELINED_WAYS];

#[inline(always)]
fn xor(left: &Addresses, right: &Addresses) -> Addresses {
    std::array::from_fn(|way| left[way] ^ right[way])
}

/// For each byte of a bank's shortest string, the hash of each of its values.
fn tables(config: &Config, strings: Strings) -> Vec<[Addresses; 256]> {
    let mut tables = vec![[Addresses::default(); 256]; strings as usize];
    for way in 0..strings.ways(config) {
        for (bit, column) in strings.columns(config, way).into_iter().enumerate() {
            let values = tables[bit / 8].iter_mut().enumerate();
            for (_, addresses) in values.filter(|(value, _)| value >> (bit % 8) & 1 == 1) {
                addresses[way] ^= column as u16;
            }
        }
    }
    tables
}

/// A string's stem is the address of each of its children, less the hash of that child's last byte.
pub struct StringHashes {
    pairs: Vec<[Addresses; 256]>,
    longer: Vec<[Addresses; 256]>,
    slot_bits: u32,
    polynomial: u16,
}

impl StringHashes {
    pub fn new(config: &Config) -> StringHashes {
        StringHashes {
            pairs: tables(config, Strings::Pairs),
            longer: tables(config, Strings::Longer),
            slot_bits: config.slot_bits() as u32,
            polynomial: polynomial(config) as u16,
        }
    }

    #[inline(always)]
    pub fn of_pair(&self, [first, second]: [u8; 2]) -> Addresses {
        xor(&self.pairs[0][usize::from(first)], &self.pairs[1][usize::from(second)])
    }

    #[inline(always)]
    pub fn stem_of_pair(&self, [first, second]: [u8; 2]) -> Addresses {
        xor(&self.longer[0][usize::from(first)], &self.longer[1][usize::from(second)])
    }

    #[inline(always)]
    pub fn of_longer(&self, parents_stem: &Addresses, byte: u8) -> Addresses {
        xor(parents_stem, &self.longer[2][usize::from(byte)])
    }

    #[inline(always)]
    pub fn stem_of_longer(&self, addresses: &Addresses) -> Addresses {
        let StringHashes { slot_bits, polynomial, .. } = *self;
        addresses.map(|address| {
            let shifted = (address << 1 | 1) & ((1 << slot_bits) - 1);
            shifted ^ ((address >> (slot_bits - 1)) * polynomial)
        })
    }
}
