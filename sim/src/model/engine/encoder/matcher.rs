//! The greedy parse: one step a cycle, each looking up 1..K bytes past the anchor code.

use super::bank::{Bank, Lookup};
use super::epoch::Epoch;
use super::evictor::Evictor;
use super::intake::Lanes;
use super::way::Key;
use super::window::Window;
use crate::model::engine::interface::{Events, Job};
use lzwcore_hw::engine::fault::MORE_FOLLOWS;
use lzwcore_hw::{Config, Format, WhenFull};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(8))]
pub struct Phrase {
    pub opens: bool,
    pub code: u16,
    pub clears: bool,
    pub closes: bool,
    pub job: Job,
    pub fault: u8,
}

impl Phrase {
    #[inline(always)]
    pub fn ends_segment(&self) -> bool {
        self.closes & (self.fault == MORE_FOLLOWS as u8)
    }
}

pub struct Matcher {
    window: Window,
    banks: Vec<Bank>,
    epoch: Epoch,
    evictor: Option<Box<Evictor>>,
    anchored: bool,
    was_anchored: bool,
    anchor: u16,
    next_code: u32,
    phrase: Option<Phrase>,
    /// The entry that clears the dictionary, if any does.
    last_entry: Option<u32>,
    table_size: u32,
    control_codes: u32,
    is_gif: bool,
}

impl Matcher {
    pub fn new(config: &Config) -> Matcher {
        Matcher {
            window: Window::new(config),
            banks: (1..=config.bytes_per_cycle).map(|depth| Bank::new(config, depth)).collect(),
            epoch: Epoch::new(config),
            evictor: config.recycles().then(|| Box::new(Evictor::new(config))),
            anchored: false,
            was_anchored: false,
            anchor: 0,
            next_code: 0,
            phrase: None,
            last_entry: (config.when_full == WhenFull::Reset).then_some(config.last_entry() as u32),
            table_size: 1 << config.max_bits,
            control_codes: config.format.control_codes() as u32,
            is_gif: config.format == Format::Gif,
        }
    }

    pub fn reset(&mut self, config: &Config) {
        self.banks.iter_mut().for_each(Bank::empty);
        (self.window, self.epoch) = (Window::new(config), Epoch::new(config));
        (self.anchored, self.was_anchored, self.phrase) = (false, false, None);
        self.evictor.iter_mut().for_each(|evictor| evictor.restart());
    }

    pub fn skip_sweep(&mut self) {
        self.epoch.skip_sweep();
        if let Some(evictor) = &mut self.evictor {
            (0..self.table_size / 4).for_each(|_| evictor.hand.tick());
        }
    }

    #[cold]
    fn empty_dictionary(&mut self) {
        self.banks.iter_mut().for_each(Bank::empty);
        self.epoch.step(true);
    }

    #[inline(always)]
    pub fn phrase(&self) -> Option<Phrase> {
        self.phrase
    }

    #[inline(always)]
    pub fn sweeping(&self) -> bool {
        self.epoch.sweep_address().is_some()
    }

    /// The dictionary holds the pipeline up.
    #[inline(always)]
    pub fn is_waiting(&self) -> bool {
        self.sweeping() || self.evictor.as_ref().is_some_and(|evictor| !evictor.hand.is_ready())
    }

    fn first_code(&self) -> u32 {
        (1 << if self.is_gif { self.window.job().literal_bits } else { 8 }) + self.control_codes
    }

    /// Returns `lanes.ready` and this cycle's events.
    #[inline(always)]
    pub fn step(&mut self, lanes: Option<Lanes>, phrases_ready: bool) -> (bool, Events) {
        let reach = self.window.reach();
        let is_idle = !self.anchored && reach == 0 && !self.window.empty_packet();
        let mut events = Events {
            starved: lanes.is_none() || is_idle,
            blocked: !phrases_ready,
            waiting: self.is_waiting(),
            ..Events::default()
        };
        if phrases_ready {
            events.clears = self.phrase.take().is_some_and(|phrase| phrase.ends_segment()).into();
        }
        if let Some(evictor) = &mut self.evictor {
            evictor.hand.tick();
        }
        if events.waiting {
            self.epoch.step(false);
            return (false, events);
        }
        let Some(lanes) = lanes.filter(|_| phrases_ready) else { return (false, events) };

        let was_anchored = std::mem::replace(&mut self.was_anchored, self.anchored);
        let stride = if self.anchored {
            Some(self.parse(reach, &mut events))
        } else {
            if was_anchored {
                self.empty_dictionary();
                self.evictor.iter_mut().for_each(|evictor| evictor.restart());
            }
            self.open(reach, is_idle)
        };
        (self.window.step(lanes, stride), events)
    }

    fn describe(&self, code: u16) -> Phrase {
        Phrase { code, job: self.window.job(), fault: self.window.fault(), ..Phrase::default() }
    }

    /// A step between packets: anchors on a first byte, or passes over absent lanes.
    #[inline(never)]
    fn open(&mut self, reach: u32, is_idle: bool) -> Option<u32> {
        let opening =
            Phrase { opens: true, closes: self.window.empty_packet(), ..self.describe(0) };
        self.phrase = (!is_idle).then_some(opening);
        self.anchored = reach > 0;
        self.anchor = self.window.bytes() as u16 & 0xff;
        self.next_code = self.first_code();
        self.anchored.then_some(1)
    }

    /// A step within a packet. Returns how many lanes it consumes.
    #[inline(always)]
    fn parse(&mut self, reach: u32, events: &mut Events) -> u32 {
        let key = Key { anchor: self.anchor, bytes: self.window.bytes() };
        let (mut longest, mut hits, mut miss) = (self.anchor, 0, None);
        let busy = self.evictor.as_mut().map(|evictor| evictor.busy_way());
        while hits < reach && miss.is_none() {
            let (bank, busy_here) =
                (&self.banks[hits as usize], |(own, way)| (own == hits as usize).then_some(way));
            match busy.map_or_else(
                || bank.lookup(key),
                |busy| bank.lookup_among_holes(key, busy.and_then(busy_here)),
            ) {
                Lookup::Hit(code) => (longest, hits) = (code, hits + 1),
                missed => miss = Some(missed),
            }
        }
        if hits as usize == self.banks.len() {
            self.anchor = longest;
            return hits;
        }

        let clears = miss.is_some() && Some(self.next_code) == self.last_entry;
        self.phrase = Some(Phrase { clears, closes: miss.is_none(), ..self.describe(longest) });
        self.anchored = miss.is_some();
        self.anchor = (key.bytes >> (8 * hits)) as u16 & 0xff;
        (events.codes, events.clears) = (1, events.clears | u8::from(clears));
        if clears {
            self.next_code = self.first_code();
            self.empty_dictionary();
        } else if let Some((evictor, miss)) = self.evictor.as_mut().zip(miss) {
            events.drops =
                evictor.place(&mut self.banks, longest, (hits as usize, key, miss)).into();
        } else if let Some(miss) = miss.filter(|_| self.next_code < self.table_size) {
            if let Lookup::Free { way, address } = miss {
                self.banks[hits as usize].insert(way, address, key, self.next_code as u16);
            }
            events.drops = (miss == Lookup::Full).into();
            self.next_code += 1;
        }
        hits + 1
    }
}
