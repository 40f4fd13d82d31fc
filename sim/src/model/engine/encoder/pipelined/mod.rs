//! The pipelined matcher. The model parses each byte as it arrives, and delays the outcome by the
//! circuit's stages, which one enable moves.

mod dictionary;
pub mod hash;

use super::code_counter::CodeCounter;
use super::input_stage::Symbols;
use super::matching::{Matching, Parse, Phrase};
use crate::coverage::Coverage;
use crate::model::engine::interface::{Events, Job};
use crate::model::kit::valid::Valid;
use crate::model::stages::Stages;
use dictionary::Dictionary;
use lzwcore_hw::Config;
use lzwcore_hw::engine::encoder::pipelined::bank::STALE_POSITIONS;
use std::collections::VecDeque;

const STAGES: usize = 5;
/// The stages are a ring of this many places.
const PLACES: usize = STAGES.next_power_of_two();

/// What the last stage does with one position.
#[derive(Clone, Copy, Default)]
struct Outcome {
    phrase: Valid<Phrase>,
    /// The entry that is lost since no way is free: an older pair, or the new longer string.
    lost: Option<u16>,
    is_in_packet: bool,
    /// For a trace: the anchor and the byte, and the code that they find or are entered with.
    lookup: Option<(u16, u8)>,
    code: u16,
}

pub struct PipelinedMatcher {
    dictionary: Dictionary,
    code_counter: CodeCounter,
    stages: [Outcome; PLACES],
    /// The number of steps so far.
    position: u64,
    /// The code of the string matched so far, if a packet is open.
    anchor: Option<u16>,
    is_literal: bool,
    /// The cycles that the sweep after reset still takes.
    sweep: u32,
}

impl PipelinedMatcher {
    #[inline(always)]
    fn last_stage(&self) -> Outcome {
        self.stages[(self.position as usize + PLACES - STAGES) % PLACES]
    }

    /// A step that makes no lookup: a packet opens or closes, or nothing happens between two.
    #[inline(never)]
    fn at_boundary(&mut self, symbols: Symbols) -> Outcome {
        let Symbols { data, present, empty_packet, cuts, mut job, fault } = symbols;
        let ended = self.anchor.take();
        let opens = ended.is_none();
        if opens && present == 0 && !empty_packet {
            return Outcome::default();
        } else if opens || cuts {
            job = self.code_counter.open(job);
            if !(self.code_counter.is_link() && job.resumes) {
                self.dictionary.empty();
            }
            self.anchor = (present != 0).then_some(data as u16);
            self.is_literal = true;
        }
        let (code, closes) = (ended.unwrap_or(0), present == 0 || cuts);
        let phrase = Phrase { opens, code, clears: false, closes, job, fault };
        Outcome { phrase: Valid::new(phrase), is_in_packet: true, ..Outcome::default() }
    }

    #[inline(always)]
    fn parse(&mut self, anchor: u16, byte: u8) -> Outcome {
        let Self { dictionary, position, .. } = self;
        let found = dictionary.find(anchor, byte);
        let found =
            found.or_else(|place| dictionary.find_stale(anchor, byte, *position).ok_or(place));
        let code = found.unwrap_or(self.code_counter.next_code as u16);
        let mut outcome = Outcome {
            is_in_packet: true,
            lookup: Some((anchor, byte)),
            code,
            ..Outcome::default()
        };
        let was_literal = std::mem::replace(&mut self.is_literal, found.is_err());
        self.anchor = Some(found.unwrap_or(byte.into()));
        if let Err(place) = found {
            let clears = self.code_counter.is_last();
            outcome.phrase = Valid::new(Phrase { code: anchor, clears, ..Phrase::default() });
            match self.code_counter.spend() {
                Some(code) if was_literal => {
                    let pair = [anchor as u8, byte];
                    outcome.lost = dictionary.enter_pair(place, pair, code, *position);
                }
                Some(code) => {
                    let has_room = dictionary.enter_longer(place, anchor, byte, code);
                    outcome.lost = (!has_room).then_some(code);
                }
                None if clears => dictionary.empty(),
                None => {}
            }
        }
        outcome
    }
}

impl Matching for PipelinedMatcher {
    const BYTES: usize = 1;
    const IS_PIPELINED: bool = true;

    fn new(config: &Config) -> Self {
        PipelinedMatcher {
            dictionary: Dictionary::new(config),
            code_counter: CodeCounter::new(config),
            stages: Default::default(),
            position: 0,
            anchor: None,
            is_literal: false,
            sweep: config.sweep_cycles() as u32,
        }
    }

    fn reset(&mut self, config: &Config) {
        self.code_counter = CodeCounter::new(config);
        (self.stages, self.anchor) = Default::default();
        self.sweep = config.sweep_cycles() as u32;
    }

    fn coverage(&self) -> Coverage {
        Coverage { frozen_codes: self.code_counter.frozen_codes, ..Coverage::default() }
    }

    fn stages(&self) -> Stages {
        let (decided, stored) = (
            self.stages[(self.position as usize + PLACES + 1 - STAGES) % PLACES],
            self.last_stage(),
        );
        let code_if = |it: Outcome, ends: bool| {
            it.lookup.and(Some(it.code)).filter(|_| it.phrase.is_some() == ends)
        };
        Stages {
            lookup: decided.lookup,
            found: code_if(decided, false),
            entry: code_if(stored, true),
            code: None,
        }
    }

    fn skip_sweep(&mut self) {
        self.sweep = 0;
    }

    #[inline(always)]
    fn is_waiting(&self) -> bool {
        self.sweep > 0
    }

    #[inline(always)]
    fn phrase(&self, has_symbols: bool) -> Valid<Phrase> {
        self.last_stage().phrase.only_if(has_symbols)
    }

    #[inline(always)]
    fn step(&mut self, symbols: Valid<Symbols>, phrases_ready: bool) -> (bool, Events) {
        let Outcome { phrase, lost, is_in_packet, .. } = self.last_stage();
        let mut events = Events {
            starved: !symbols.is_some() || !is_in_packet,
            blocked: !phrases_ready,
            waiting: self.is_waiting(),
            ..Events::default()
        };
        if !symbols.is_some() || !phrases_ready {
            return (false, events);
        }
        events.codes = (phrase.is_some() & !phrase.item().opens).into();
        events.clears = (phrase.item().clears | phrase.item().ends_segment()).into();
        events.drops = lost.is_some().into();
        self.sweep = self.sweep.saturating_sub(1);
        let symbols = symbols.item();
        self.stages[self.position as usize % PLACES] = match self.anchor {
            Some(anchor) if (symbols.present != 0) & !symbols.cuts => {
                self.parse(anchor, symbols.data as u8)
            }
            _ => self.at_boundary(symbols),
        };
        self.position += 1;
        (true, events)
    }
}

/// The matcher's parse, a byte at a time.
pub(super) struct Bytewise {
    matcher: PipelinedMatcher,
    /// The replaced pairs that are still found, each with the last position that finds it.
    fading: VecDeque<(u64, u16)>,
}

impl PipelinedMatcher {
    pub(super) fn bytewise(self) -> Bytewise {
        Bytewise { matcher: self, fading: VecDeque::new() }
    }
}

impl Parse for Bytewise {
    fn open(&mut self, job: Job, lost: &mut Vec<u16>) {
        let Bytewise { matcher, fading } = self;
        if !(matcher.code_counter.open(job).resumes && matcher.code_counter.is_link()) {
            matcher.dictionary.empty();
            fading.clear();
        }
        // The gap between a link's records outlasts every stale read.
        lost.extend(fading.drain(..).map(|(_, code)| code));
        matcher.position += STALE_POSITIONS as u64;
        (matcher.anchor, matcher.is_literal) = (None, true);
    }

    fn take(&mut self, byte: u8, lost: &mut Vec<u16>) {
        let Bytewise { matcher, fading } = self;
        let (position, is_pair) = (matcher.position, matcher.is_literal);
        if let Some(anchor) = matcher.anchor.replace(byte.into()) {
            match matcher.parse(anchor, byte) {
                outcome if outcome.phrase.item().clears => fading.clear(),
                Outcome { lost: Some(code), .. } if is_pair => {
                    fading.push_back((position + STALE_POSITIONS as u64, code))
                }
                outcome => lost.extend(outcome.lost),
            }
        }
        if fading.front().is_some_and(|(last, _)| *last == position) {
            lost.extend(fading.pop_front().map(|(_, code)| code));
        }
        matcher.position += 1;
    }
}
