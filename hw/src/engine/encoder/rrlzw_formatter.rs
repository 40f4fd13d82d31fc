//! Turns phrases into the words of RRLZW.

use super::code_word::CodeWord;
use super::node_table::{Label, NodeTable};
use super::phrase::Phrase;
use crate::config::{Config, LITERAL_BITS, SHORTEST_ESCAPE};
use crate::kit::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Step {
    Idle,
    /// The node's label is on the RAM's output.
    Node,
    /// The length of the node's entry is there too. Send the phrase's first word.
    Name,
    /// Send an escape's entry.
    Entry,
    /// Send an escape's length.
    Length,
}

block! {
    /// Gives the matcher's phrases their RRLZW names, in the code formatter's place. A symbol takes one
    /// cycle, a whole entry two, and an escape four.
    ///
    /// A phrase is a whole entry when its node's depth is its entry's length, and otherwise needs an
    /// escape.
    pub struct RrlzwFormatter(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub phrases: Consumer<Phrase> = Consumer::new(Phrase::mask(config)),
        pub words: Producer<CodeWord> = Producer::new(CodeWord::mask(config)),
        node_table: NodeTable = NodeTable::new(config),
        span_bits: BitLength = BitLength::new(config.max_bits),
        step: DFF<Step>,
        phrase: Reg<Phrase> = bundle_reg(Phrase::mask(config)),
        word: Reg<CodeWord> = bundle_reg(CodeWord::mask(config)),
        word_valid: DFF<Bit>,
        label: Reg<Label> = bundle_reg(Label::mask(config)),
        /// The largest value that this escape's length field may hold.
        span: Reg = reg(config.max_bits),
        is_symbol: Signal<Local, Bit>,
        is_whole: Signal<Local, Bit>,
        finishes: Signal<Local, Bit>,
        accepts: Signal<Local, Bit>,
        byte_bits: Param = param(LITERAL_BITS),
        shortest_escape: Param = param(SHORTEST_ESCAPE),
    }
}

impl Logic for RrlzwFormatter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, phrase, word, word_valid, label, span);
        clock!(self, clock, node_table);
        self.words.valid.next = self.word_valid.q.val();
        self.words.item.next = self.word.q.val();
        self.span_bits.value.next = self.span.q.val();
        self.is_symbol.next =
            self.phrase.q.val().opens | !(self.phrase.q.val().code >> self.byte_bits.val()).any();
        self.is_whole.next = (self.step.q.val() == Step::Name)
            & !self.is_symbol.val()
            & (self.node_table.length.val() == self.label.q.val().depth);
        self.finishes.next = self.is_whole.val()
            | ((self.step.q.val() == Step::Name) & self.is_symbol.val())
            | (self.step.q.val() == Step::Length);

        // The next label is read while this phrase's is written, unless they are the same one.
        self.accepts.next = (self.step.q.val() == Step::Idle)
            | (self.finishes.val()
                & (self.phrases.item.val().opens
                    | (self.phrases.item.val().code != self.node_table.new_node.val())));
        self.phrases.ready.next = self.words.ready.val() & self.accepts.val();
        self.node_table.rst.next = self.rst.val();
        self.node_table.enable.next = self.words.ready.val();
        self.node_table.node.next = self.phrases.item.val().code;
        self.node_table.reads_length.next = self.step.q.val() == Step::Node;
        self.node_table.grows.next = self.finishes.val();
        self.node_table.restarts.next = self.phrase.q.val().opens | self.phrase.q.val().clears;
        self.node_table.replaces.next = self.is_whole.val();
        self.node_table.old_entry.next = self.label.q.val().entry;
        self.node_table.new_depth.next = self.label.q.val().depth + 1;
        if self.is_symbol.val() {
            self.node_table.new_depth.next = 2.into();
        }

        // Each step from `Name` on sends one word. Code zero is the escape.
        if self.words.ready.val() {
            self.word_valid.d.next = true;
            self.word.d.next.last = self.finishes.val() & self.phrase.q.val().closes;
            self.word.d.next.width = self.node_table.width.val();
            self.word.d.next.value = self.label.q.val().entry;
            match self.step.q.val() {
                Step::Idle => self.word_valid.d.next = false,
                Step::Node => {
                    self.word_valid.d.next = false;
                    self.label.d.next = self.node_table.label.val();
                    self.step.d.next = Step::Name;
                }
                Step::Name => {
                    self.span.d.next =
                        self.node_table.length.val() - (self.shortest_escape.val() + 1);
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
                    self.word.d.next.value = self.label.q.val().depth - self.shortest_escape.val();
                    self.word.d.next.width = self.span_bits.length.val();
                }
            }
            if self.accepts.val() & self.phrases.valid.val() {
                self.phrase.d.next = self.phrases.item.val();
                self.step.d.next = Step::Node;
                if self.phrases.item.val().opens
                    | !(self.phrases.item.val().code >> self.byte_bits.val()).any()
                {
                    self.step.d.next = Step::Name;
                }
            } else if self.finishes.val() {
                self.step.d.next = Step::Idle;
            }
        }
        if self.rst.val() {
            self.step.d.next = Step::Idle;
            self.word_valid.d.next = false;
        }
    }
}
