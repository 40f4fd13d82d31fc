//! The codes of a `recycle` encoder's new entries, and the slots of its old ones.

use super::bank::Bank;
use super::way::Key;
use crate::model::engine::clock_hand::ClockHand;
use lzwcore_hw::Config;

#[derive(Clone, Copy)]
struct Location {
    bank: u8,
    way: u8,
    address: u16,
}

pub struct Evictor {
    pub hand: ClockHand,
    /// Each entry's location in the CAM. An entry that was dropped has none.
    locations: Vec<Option<Location>>,
    /// The circuit erases this slot a step late, and its way can store nothing in that step.
    victim: Option<Location>,
}

impl Evictor {
    pub fn new(config: &Config) -> Evictor {
        Evictor {
            hand: ClockHand::new(config),
            locations: vec![None; 1 << config.max_bits],
            victim: None,
        }
    }

    pub fn restart(&mut self) {
        self.hand.restart();
        self.victim = None;
    }

    /// A step in which no phrase ends.
    #[inline(always)]
    pub fn pass(&mut self) {
        self.victim = None;
    }

    /// A step in which the phrase `code` ends, since `key` is not in that bank. Gives the new
    /// entry, if it is dropped.
    #[inline(never)]
    pub fn place(&mut self, banks: &mut [Bank], code: u16, bank: usize, key: Key) -> Option<u16> {
        let busy_ways = self
            .victim
            .take()
            .filter(|location| usize::from(location.bank) == bank)
            .map_or(0, |location| 1 << location.way);
        let (entry, replaces) = self.hand.place(code)?;
        let slot = banks[bank]
            .free_slot(key, bank + 1, busy_ways)
            .inspect(|slot| banks[bank].insert(*slot, key, bank + 1, entry));
        let location = slot.map(|(way, address)| Location {
            bank: bank as u8,
            way: way as u8,
            address: address as u16,
        });
        self.victim = std::mem::replace(&mut self.locations[usize::from(entry)], location)
            .filter(|_| replaces);
        if let Some(Location { bank, way, address }) = self.victim {
            banks[usize::from(bank)].erase((way.into(), address.into()));
        }
        location.is_none().then_some(entry)
    }
}
