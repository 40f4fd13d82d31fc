//! The hashes of the pipelined matcher, which depend on a string's bytes and on no lookup.

use crate::config::{Config, WhenFull};
use crate::engine::encoder::hash_table::{Sequence, rows};
use crate::kit::*;

/// The two banks, by the bytes of the shortest string in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strings {
    Pairs = 2,
    Longer = 3,
}

impl Strings {
    pub fn ways(self, config: &Config) -> usize {
        // A frozen table may hold nothing but pairs, and a pair that it loses is lost for good.
        let is_halved = self == Strings::Pairs && config.when_full == WhenFull::Reset;
        if is_halved { config.ways.div_ceil(2) } else { config.ways }
    }

    /// For each bit of a bank's shortest string, the address bits that it flips in one way. A bit of the
    /// last byte flips just one, which takes no logic.
    pub fn columns(self, config: &Config, way: usize) -> Vec<usize> {
        let mut sequence = Sequence((self as usize * 256 + way) as u64);
        let further: &[usize] = if self == Strings::Pairs { &[2, 0] } else { &[1, 1, 0] };
        further.iter().flat_map(|bits| sequence.byte_columns(config.slot_bits(), *bits)).collect()
    }
}

/// The low terms of a primitive polynomial for each width of an address from 8 bits up. With it, a run of
/// one byte goes through all slots but one.
pub fn polynomial(config: &Config) -> usize {
    [0x1d, 0x11, 0x09, 0x05, 0x53, 0x1b][config.slot_bits() - 8]
}

block! {
    /// A way's address for the next string. Given the rest of that string, no two values of its last byte
    /// share an address, so the last byte need not be stored. The reason is in the top eight bits of the `ROW`
    /// parameters, which stand for the last byte: each of those bits is set in exactly one row, and no row has
    /// two of them. So the last byte is XORed into the address with its bits only shuffled.
    ///
    /// A pair is hashed as it is. A longer string's address follows from its parent's by a step of a
    /// linear-feedback shift register, or for three bytes is hashed a step ahead.
    pub struct StringHash(config: &Config, strings: Strings, way: usize) {
        pub clock: Signal<In, Clock>,
        pub advance: Signal<In, Bit>,
        /// The newest bytes, the oldest of them in the low byte lane.
        pub bytes: Bus<In> = bus(8 * strings as usize),
        /// A phrase has just ended, so the next longer string has three bytes.
        pub restarts: Signal<In, Bit>,
        pub parent: Bus<In> = bus(if rolls { bits } else { 0 }),
        pub address: Bus<Out> = bus(bits),
        of_three: Reg = reg(bits),
        hashed: Bus<Local> = bus(bits),
        last_byte: Bus<Local> = bus(bits),
        rolled: Bus<Local> = bus(bits),
        /// For each bit of the hash, the bits of the string that it is the parity of.
        row: Vec<Bus<Local>> = rows(&strings.columns(config, way), bits),
        polynomial: Param = param(polynomial(config)),
        top_bit: Param = param(bits - 1),
        rolls: Param<Bit> = flag(rolls),
    } where {
        let (bits, rolls) = (config.slot_bits(), strings == Strings::Longer);
    }
}

impl Logic for StringHash {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, of_three);
        self.hashed.next = 0.into();
        self.last_byte.next = 0.into();
        for i in 0..self.row.len() {
            self.hashed.next =
                self.hashed.val().replace_bit(i, (self.bytes.val() & self.row[i].val()).xor());
            self.last_byte.next = self.last_byte.val().replace_bit(
                i,
                (self.bytes.val().get_bits::<8>(8) & (self.row[i].val() >> 16)).xor(),
            );
        }
        self.address.next = self.hashed.val();
        if self.rolls.val() {
            // The one that is shifted in keeps a run of zeros from staying in one slot.
            self.rolled.next = (self.parent.val() << 1) | 1;
            if (self.parent.val() >> self.top_bit.val()).any() {
                self.rolled.next = self.rolled.val() ^ self.polynomial.val();
            }
            self.address.next = self.rolled.val() ^ self.last_byte.val();
            if self.restarts.val() {
                self.address.next = self.of_three.q.val();
            }
            if self.advance.val() {
                self.of_three.d.next = self.hashed.val();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::{MOST_PIPELINED_WAYS, Settings};

    #[test]
    fn each_bit_of_the_last_byte_flips_one_address_bit_of_its_own() {
        for max_bits in 9..=16 {
            let settings = Settings { max_bits: Some(max_bits), ..Settings::default() };
            let config = settings.build().unwrap();
            for strings in [Strings::Pairs, Strings::Longer] {
                for way in 0..MOST_PIPELINED_WAYS {
                    let last = strings.columns(&config, way).split_off(8 * (strings as usize - 1));
                    assert!(last.iter().all(|column| column.is_power_of_two()));
                    assert_eq!(last.iter().fold(0, |all, column| all | column).count_ones(), 8);
                }
            }
        }
    }
}
