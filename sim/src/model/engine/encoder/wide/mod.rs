//! The wide matcher: one step a cycle, each looking up 1..K bytes past the anchor code.

pub mod bank;
pub mod epoch;
mod evictor;
pub mod way;
pub mod window;

use super::code_counter::CodeCounter;
use super::input_stage::Symbols;
use super::matching::{Matching, Parse, Phrase};
use crate::coverage::Coverage;
use crate::model::engine::interface::{Events, Job};
use crate::model::kit::valid::Valid;
use crate::model::stages::Stages;
use bank::Bank;
use epoch::Epoch;
use evictor::Evictor;
use lzwcore_hw::Config;
use way::Key;
use window::Window;

pub struct WideMatcher<const K: usize> {
    window: Window<K>,
    banks: [Bank; K],
    epoch: Epoch,
    evictor: Option<Box<Evictor>>,
    anchored: bool,
    was_anchored: bool,
    is_comparing: bool,
    has_lookup_register: bool,
    anchor: u16,
    code_counter: CodeCounter,
    phrase: Valid<Phrase>,
    sweep_cycles: usize,
}

impl<const K: usize> Matching for WideMatcher<K> {
    const BYTES: usize = K;
    const IS_PIPELINED: bool = false;

    fn new(config: &Config) -> Self {
        WideMatcher {
            window: Window::default(),
            banks: std::array::from_fn(|bank| Bank::new(config, bank + 1)),
            epoch: Epoch::new(config),
            evictor: config.recycles().then(|| Box::new(Evictor::new(config))),
            anchored: false,
            was_anchored: false,
            is_comparing: false,
            has_lookup_register: config.has_lookup_register(),
            anchor: 0,
            code_counter: CodeCounter::new(config),
            phrase: Valid::default(),
            sweep_cycles: config.sweep_cycles(),
        }
    }

    fn reset(&mut self, config: &Config) {
        self.banks.iter_mut().for_each(Bank::empty);
        self.window = Window::default();
        self.epoch = Epoch::new(config);
        self.anchored = false;
        self.was_anchored = false;
        self.is_comparing = false;
        self.phrase = Valid::default();
        self.code_counter = CodeCounter::new(config);
        if let Some(evictor) = &mut self.evictor {
            evictor.restart();
            evictor.hand.replaced_entries = 0;
        }
    }

    fn coverage(&self) -> Coverage {
        let replaced_entries =
            self.evictor.as_ref().map_or(0, |evictor| evictor.hand.replaced_entries);
        Coverage {
            frozen_codes: self.code_counter.frozen_codes,
            replaced_entries,
            ..Coverage::default()
        }
    }

    fn stages(&self) -> Stages {
        let key = Key { anchor: self.anchor, bytes: self.window.bytes() };
        let lookup =
            (self.anchored && self.window.reach() > 0).then_some((key.anchor, key.bytes as u8));
        let found = lookup.and_then(|_| self.banks[0].find(key, 1));
        let entry =
            (lookup.is_some() && found.is_none()).then_some(self.code_counter.next_code as u16);
        Stages { lookup, found, entry, code: None }
    }

    fn skip_sweep(&mut self) {
        let swept = self.epoch.sweep_address().unwrap_or(self.sweep_cycles);
        self.epoch.skip_sweep();
        if let Some(evictor) = &mut self.evictor {
            (swept..self.sweep_cycles).for_each(|_| evictor.hand.tick());
        }
    }

    #[inline(always)]
    fn phrase(&self, _: bool) -> Valid<Phrase> {
        self.phrase
    }

    #[inline(always)]
    fn is_waiting(&self) -> bool {
        self.epoch.sweep_address().is_some()
            || self.evictor.as_ref().is_some_and(|evictor| !evictor.hand.is_ready())
    }

    #[inline(always)]
    fn step(&mut self, symbols: Valid<Symbols>, phrases_ready: bool) -> (bool, Events) {
        let reach = self.window.reach();
        let is_idle = !self.anchored && reach == 0 && !self.window.empty_packet();
        let mut events = Events {
            starved: !symbols.is_some() || is_idle,
            blocked: !phrases_ready,
            waiting: self.is_waiting(),
            ..Events::default()
        };
        if phrases_ready {
            events.clears = std::mem::take(&mut self.phrase).item().ends_segment().into();
        }
        if let Some(evictor) = &mut self.evictor {
            evictor.hand.tick();
        }
        if events.waiting || !symbols.is_some() || !phrases_ready || self.is_comparing {
            self.is_comparing = false;
            self.epoch.step(false);
            return (false, events);
        }
        self.is_comparing = self.has_lookup_register & (self.anchored | (reach > 0));

        let was_anchored = std::mem::replace(&mut self.was_anchored, self.anchored);
        let stride = if self.anchored {
            Some(self.parse(reach, &mut events))
        } else {
            self.open(was_anchored, is_idle)
        };
        (self.window.step(symbols, stride), events)
    }
}

impl<const K: usize> WideMatcher<K> {
    #[cold]
    fn empty_dictionary(&mut self) {
        self.banks.iter_mut().for_each(Bank::empty);
        self.epoch.step(true);
        self.evictor.iter_mut().for_each(|evictor| evictor.restart());
    }

    /// A step between packets: anchors on a first byte, or passes over absent byte lanes.
    #[inline(never)]
    fn open(&mut self, was_anchored: bool, is_idle: bool) -> Option<u32> {
        let job = if is_idle { Job::default() } else { self.code_counter.open(self.window.job()) };
        if was_anchored {
            self.empty_dictionary();
        }
        let closes = self.window.empty_packet();
        let opening = Phrase {
            opens: true,
            closes,
            job,
            fault: if closes { self.window.fault() } else { 0 },
            ..Phrase::default()
        };
        self.phrase = Valid::new(opening).only_if(!is_idle);
        self.anchored = self.window.reach() > 0;
        self.anchor = self.window.bytes() as u16 & 0xff;
        self.anchored.then_some(1)
    }

    /// A step within a packet. Returns how many byte lanes it consumes.
    #[inline(always)]
    fn parse(&mut self, reach: u32, events: &mut Events) -> u32 {
        let key = Key { anchor: self.anchor, bytes: self.window.bytes() };
        let mut longest = self.anchor;
        for bank in 0..K {
            if bank as u32 >= reach {
                self.phrase = Valid::new(Phrase {
                    code: longest,
                    closes: true,
                    fault: self.window.fault(),
                    ..Phrase::default()
                });
                self.anchored = false;
                events.codes = 1;
                return bank as u32 + 1;
            }
            match self.banks[bank].find(key, bank + 1) {
                Some(code) => longest = code,
                None => {
                    events.drops = self.break_phrase(longest, bank, key, events).is_some().into();
                    return bank as u32 + 1;
                }
            }
        }
        self.anchor = longest;
        self.evictor.iter_mut().for_each(|evictor| evictor.pass());
        K as u32
    }

    /// The phrase `code` ends, since `key` is not in that bank. Gives the new entry, if it is dropped.
    #[inline(always)]
    fn break_phrase(
        &mut self,
        code: u16,
        bank: usize,
        key: Key,
        events: &mut Events,
    ) -> Option<u16> {
        let clears = self.code_counter.is_last();
        self.phrase = Valid::new(Phrase { code, clears, ..Phrase::default() });
        self.anchor = (key.bytes >> (8 * bank)) as u16 & 0xff;
        events.codes = 1;
        if let Some(evictor) = &mut self.evictor {
            return evictor.place(&mut self.banks, code, bank, key);
        } else if let Some(entry) = self.code_counter.spend() {
            match self.banks[bank].free_slot(key, bank + 1, 0) {
                Some(slot) => self.banks[bank].insert(slot, key, bank + 1, entry),
                None => return Some(entry),
            }
        } else if clears {
            events.clears = 1;
            self.empty_dictionary();
        }
        None
    }
}

/// The matcher's parse, a byte at a time.
pub(super) struct Bytewise<const K: usize> {
    matcher: WideMatcher<K>,
    /// The bytes past the anchor that have matched, their count, and the code of the string so far.
    bytes: u32,
    depth: usize,
    longest: u16,
}

impl<const K: usize> WideMatcher<K> {
    pub(super) fn bytewise(self) -> Bytewise<K> {
        Bytewise { matcher: self, bytes: 0, depth: 0, longest: 0 }
    }
}

impl<const K: usize> Parse for Bytewise<K> {
    fn open(&mut self, job: Job, _: &mut Vec<u16>) {
        let matcher = &mut self.matcher;
        matcher.code_counter.open(job);
        matcher.empty_dictionary();
        matcher.anchored = false;
    }

    fn take(&mut self, byte: u8, lost: &mut Vec<u16>) {
        let Bytewise { matcher, bytes, depth, longest } = self;
        let key = Key { anchor: matcher.anchor, bytes: *bytes | u32::from(byte) << (8 * *depth) };
        if !std::mem::replace(&mut matcher.anchored, true) {
            matcher.anchor = byte.into();
        } else if let Some(code) = matcher.banks[*depth].find(key, *depth + 1) {
            if *depth + 1 < K {
                (*bytes, *depth, *longest) = (key.bytes, *depth + 1, code);
                return;
            }
            matcher.anchor = code;
            matcher.evictor.iter_mut().for_each(|evictor| evictor.pass());
        } else {
            lost.extend(matcher.break_phrase(*longest, *depth, key, &mut Events::default()));
        }
        (*bytes, *depth, *longest) = (0, 0, matcher.anchor);
    }
}
