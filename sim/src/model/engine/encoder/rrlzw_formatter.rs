//! RRLZW's names for the matcher's phrases.

use super::matching::Phrase;
use super::packer::CodeWord;
use crate::model::kit::valid::Valid;
use lzwcore_hw::Config;

#[derive(Clone, Copy, Debug, Default)]
struct Label {
    entry: u32,
    depth: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Idle,
    Node,
    Name,
    Entry,
    Length,
}

pub struct RrlzwFormatter {
    labels: Vec<Label>,
    lengths: Vec<u32>,
    step: Step,
    phrase: Phrase,
    word: Option<CodeWord>,
    label: Label,
    node: u32,
    next_entry: u32,
    width: u8,
    span: u32,
}

fn is_symbol(phrase: &Phrase) -> bool {
    phrase.opens || phrase.code < 256
}

impl RrlzwFormatter {
    pub fn new(config: &Config) -> RrlzwFormatter {
        RrlzwFormatter {
            labels: vec![Label::default(); 1 << config.max_bits],
            lengths: vec![0; 1 << config.max_bits],
            step: Step::Idle,
            phrase: Phrase::default(),
            word: None,
            label: Label::default(),
            node: 256,
            next_entry: 257,
            width: 9,
            span: 0,
        }
    }

    pub fn reset(&mut self) {
        self.step = self.restart();
        self.word = None;
    }

    pub fn word(&self) -> Valid<CodeWord> {
        self.word.into()
    }

    /// Returns whether the phrase on offer is taken.
    pub fn step(&mut self, offered: Valid<Phrase>, words_ready: bool) -> bool {
        if !words_ready {
            return false;
        }
        let was_idle = self.step == Step::Idle;
        let node = self.node;
        let phrase = self.phrase;
        let label = self.label;
        let width = self.width;
        let length = self.lengths[label.entry as usize];
        let (word, next) = match self.step {
            Step::Idle => (None, Step::Idle),
            Step::Node => {
                self.label = self.labels[usize::from(phrase.code)];
                (None, Step::Name)
            }
            Step::Name if phrase.opens => (Some((0, 0)), self.restart()),
            Step::Name if is_symbol(&phrase) => {
                (Some((u32::from(phrase.code) + 1, width)), self.grow(None, 1))
            }
            Step::Name if length == label.depth => {
                (Some((label.entry, width)), self.grow(Some(label.entry), label.depth))
            }
            Step::Name => {
                self.span = length.wrapping_sub(3);
                (Some((0, width)), Step::Entry)
            }
            Step::Entry => (Some((label.entry, width)), Step::Length),
            Step::Length => {
                let span_bits = (u32::BITS - self.span.leading_zeros()) as u8;
                (Some((label.depth - 2, span_bits)), self.grow(None, label.depth))
            }
        };
        let last = next == Step::Idle && phrase.closes;
        self.word =
            word.map(|(value, width)| CodeWord { value, width, last, ..CodeWord::default() });
        self.step = next;

        let is_unwritten =
            |offered: &Phrase| !was_idle && !offered.opens && u32::from(offered.code) == node;
        let taken = offered.get().filter(|offered| next == Step::Idle && !is_unwritten(offered));
        if let Some(taken) = taken {
            self.phrase = taken;
            self.step = if is_symbol(&taken) { Step::Name } else { Step::Node };
        }
        taken.is_some()
    }

    fn restart(&mut self) -> Step {
        self.node = 256;
        self.next_entry = 257;
        self.width = 9;
        Step::Idle
    }

    /// Adds the node below a phrase of `depth` bytes, to the entry that it replaces or a new one.
    fn grow(&mut self, replaced: Option<u32>, depth: u32) -> Step {
        if self.phrase.clears || self.phrase.closes {
            // Nothing reads what the circuit writes here; only `node` shows, in the next hand-over.
            self.node = (self.node + 1) % self.labels.len() as u32;
            return if self.phrase.clears { self.restart() } else { Step::Idle };
        }
        let label = Label { entry: replaced.unwrap_or(self.next_entry), depth: depth + 1 };
        self.labels[self.node as usize] = label;
        self.lengths[label.entry as usize] = label.depth;
        self.node += 1;
        if replaced.is_none() {
            self.width += u8::from(self.next_entry >> self.width != 0);
            self.next_entry += 1;
        }
        Step::Idle
    }
}
