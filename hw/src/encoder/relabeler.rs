//! RRLZW's names for the matcher's phrases. It takes the framer's place.
//!
//! Each tree node remembers the entry that first held it and its depth; each entry, its length.
//! A phrase is a whole entry when the two agree, and otherwise needs an escape.

use super::matcher::Phrase;
use super::packer::CodeWord;
use crate::Config;
use crate::kit::*;

record! {
    Label {
        entry: Word,
        depth: Word,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Step {
    Idle,
    /// The node's label is on the RAM's output.
    Node,
    /// So is its entry's length: send the phrase's first word.
    Name,
    /// Send an escape's entry.
    Entry,
    /// Send an escape's length.
    Length,
}

#[derive(LogicBlock, Default)]
pub struct Relabeler {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub phrases: Consumer<Phrase>,
    pub words: Producer<CodeWord>,
    labels: Ram<Label>,
    lengths: Ram,
    step: DFF<Step>,
    phrase: Reg<Phrase>,
    word: Reg<CodeWord>,
    word_valid: DFF<Bit>,
    label: Reg<Label>,
    /// The node that this phrase creates.
    node: Reg,
    next_entry: Reg,
    width: Reg,
    /// The largest value that this escape's length field may hold.
    span: Reg,
    is_symbol: Signal<Local, Bit>,
    is_whole: Signal<Local, Bit>,
    finishes: Signal<Local, Bit>,
    accepts: Signal<Local, Bit>,
    grown: Bus<Local, Label>,
    span_bits: Bus<Local>,
    _code_bits: usize,
}

impl Relabeler {
    pub fn new(config: &Config) -> Self {
        let (bits, word) = (config.max_bits, CodeWord::mask(config));
        let label = Label { entry: ones(bits), depth: ones(bits) };
        Self {
            phrases: Consumer::new(Phrase::mask(config)),
            words: Producer::new(word),
            labels: Ram::new(bits, label),
            lengths: Ram::new(bits, ones(bits)),
            phrase: bundle_reg(Phrase::mask(config)),
            word: bundle_reg(word),
            label: bundle_reg(label),
            node: reg(bits),
            next_entry: reg(bits),
            width: bundle_reg(word.width),
            span: reg(bits),
            grown: bundle(label),
            span_bits: bundle(word.width),
            _code_bits: bits,
            ..Default::default()
        }
    }
}

impl Logic for Relabeler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, step, phrase, word, word_valid, label, node, next_entry, width, span
        );
        clock!(self, clock, labels, lengths);
        self.words.valid.next = self.word_valid.q.val();
        self.words.item.next = self.word.q.val();

        self.is_symbol.next = self.phrase.q.val().opens | !(self.phrase.q.val().code >> 8).any();
        self.is_whole.next = (self.step.q.val() == Step::Name)
            & !self.is_symbol.val()
            & (self.lengths.read_data.val() == self.label.q.val().depth);
        self.finishes.next = self.is_whole.val()
            | ((self.step.q.val() == Step::Name) & self.is_symbol.val())
            | (self.step.q.val() == Step::Length);
        // The next label is read while this phrase's is written, unless they are the same one.
        self.accepts.next = (self.step.q.val() == Step::Idle)
            | (self.finishes.val()
                & (self.phrases.item.val().opens
                    | (self.phrases.item.val().code != self.node.q.val())));
        self.phrases.ready.next = self.words.ready.val() & self.accepts.val();
        self.span_bits.next = 0.into();
        for i in 0..self._code_bits {
            if self.span.q.val().get_bit(i) {
                self.span_bits.next = (i + 1).into();
            }
        }

        self.grown.next.entry = self.next_entry.q.val();
        if self.is_whole.val() {
            self.grown.next.entry = self.label.q.val().entry;
        }
        self.grown.next.depth = self.label.q.val().depth + 1;
        if self.is_symbol.val() {
            self.grown.next.depth = 2.into();
        }
        self.labels.read.next = self.words.ready.val();
        self.labels.read_address.next = self.phrases.item.val().code;
        self.labels.write.next =
            self.words.ready.val() & self.finishes.val() & !self.phrase.q.val().opens;
        self.labels.write_address.next = self.node.q.val();
        self.labels.write_data.next = self.grown.val();
        self.lengths.read.next = self.words.ready.val() & (self.step.q.val() == Step::Node);
        self.lengths.read_address.next = self.labels.read_data.val().entry;
        self.lengths.write.next =
            self.words.ready.val() & self.finishes.val() & !self.phrase.q.val().opens;
        self.lengths.write_address.next = self.grown.val().entry;
        self.lengths.write_data.next = self.grown.val().depth;

        if self.words.ready.val() {
            self.word_valid.d.next = true;
            self.word.d.next.last = self.finishes.val() & self.phrase.q.val().closes;
            self.word.d.next.width = self.width.q.val();
            self.word.d.next.value = self.label.q.val().entry;
            match self.step.q.val() {
                Step::Idle => self.word_valid.d.next = false,
                Step::Node => {
                    self.word_valid.d.next = false;
                    self.label.d.next = self.labels.read_data.val();
                    self.step.d.next = Step::Name;
                }
                Step::Name => {
                    self.span.d.next = self.lengths.read_data.val() - 3;
                    self.step.d.next = Step::Entry;
                    if self.phrase.q.val().opens {
                        self.word.d.next.value = 0.into();
                        self.word.d.next.width = 0.into();
                    } else if self.is_symbol.val() {
                        self.word.d.next.value = self.phrase.q.val().code + 1;
                    } else if !self.is_whole.val() {
                        self.word.d.next.value = 0.into();
                    }
                }
                Step::Entry => self.step.d.next = Step::Length,
                Step::Length => {
                    self.word.d.next.value = self.label.q.val().depth - 2;
                    self.word.d.next.width = self.span_bits.val();
                }
            }
            if self.finishes.val() {
                self.step.d.next = Step::Idle;
                self.node.d.next = self.node.q.val() + 1;
                if self.phrase.q.val().opens | self.phrase.q.val().clears {
                    self.node.d.next = 256.into();
                    self.next_entry.d.next = 257.into();
                    self.width.d.next = 9.into();
                } else if !self.is_whole.val() {
                    self.next_entry.d.next = self.next_entry.q.val() + 1;
                    if (self.next_entry.q.val() >> self.width.q.val()).any() {
                        self.width.d.next = self.width.q.val() + 1;
                    }
                }
            }
            if self.accepts.val() & self.phrases.valid.val() {
                self.phrase.d.next = self.phrases.item.val();
                self.step.d.next = Step::Node;
                if self.phrases.item.val().opens | !(self.phrases.item.val().code >> 8).any() {
                    self.step.d.next = Step::Name;
                }
            }
        }
        if self.rst.val() {
            self.step.d.next = Step::Idle;
            self.word_valid.d.next = false;
            self.node.d.next = 256.into();
        }
    }
}
