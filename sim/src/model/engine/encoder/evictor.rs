//! The codes of a `recycle` encoder's new entries, and the slots of its old ones.

use super::bank::{Bank, Lookup};
use super::way::Key;
use crate::model::engine::hand::Hand;
use lzwcore_hw::Config;

#[derive(Clone, Copy)]
struct Home {
    bank: u8,
    way: u8,
    address: u16,
}

pub struct Evictor {
    pub hand: Hand,
    /// An entry that was dropped has none.
    homes: Vec<Option<Home>>,
    /// The circuit erases this slot a step late, and its way can store nothing in that step.
    victim: Option<Home>,
}

impl Evictor {
    pub fn new(config: &Config) -> Evictor {
        Evictor { hand: Hand::new(config), homes: vec![None; 1 << config.max_bits], victim: None }
    }

    pub fn restart(&mut self) {
        self.hand.restart();
        self.victim = None;
    }

    /// Starts a step. Gives the bank and the way that are busy in it.
    #[inline(always)]
    pub fn busy_way(&mut self) -> Option<(usize, usize)> {
        self.victim.take().map(|home| (home.bank.into(), home.way.into()))
    }

    /// The phrase `code` has ended with `miss`, in that bank. Returns whether its new string is dropped.
    #[inline(always)]
    pub fn place(
        &mut self,
        banks: &mut [Bank],
        code: u16,
        (bank, key, miss): (usize, Key, Lookup),
    ) -> bool {
        let Some((entry, replaces)) = self.hand.place(code) else { return false };
        let mut home = None;
        if let Lookup::Free { way, address } = miss {
            banks[bank].insert(way, address, key, entry);
            home = Some(Home { bank: bank as u8, way: way as u8, address: address as u16 });
        }
        self.victim =
            std::mem::replace(&mut self.homes[usize::from(entry)], home).filter(|_| replaces);
        if let Some(Home { bank, way, address }) = self.victim {
            banks[usize::from(bank)].erase(way.into(), address.into());
        }
        home.is_none()
    }
}
