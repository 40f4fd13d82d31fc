//! The encoder: input FIFO → input stage → matcher (window, banks of ways) → code formatter → packer.

pub mod bank;
pub mod code_formatter;
pub mod epoch;
mod evictor;
pub mod input_stage;
pub mod matcher;
pub mod packer;
pub mod rrlzw_formatter;
pub mod way;
pub mod window;

use super::interface::{Beat, Events, NarrowBeat};
use crate::coverage::Coverage;
use crate::model::kit::fifo::{DeepFifo, Fifo};
use crate::model::kit::valid::Valid;
use code_formatter::CodeFormatter;
use input_stage::InputStage;
use lzwcore_hw::engine::encoder::phrase_queue_depth;
use lzwcore_hw::{Config, Format};
use matcher::{Matcher, Phrase};
use packer::{CodeWord, Packer};
use rrlzw_formatter::RrlzwFormatter;

/// The queue of phrases, and what makes words of them.
enum Formatter {
    CodeFormatter(Fifo<Phrase>, CodeFormatter),
    RrlzwFormatter(Box<(DeepFifo<Phrase>, RrlzwFormatter)>),
}

impl Formatter {
    /// Returns the word on offer, and whether `phrase` is taken.
    #[inline(always)]
    fn step(&mut self, phrase: Valid<Phrase>, words_ready: bool) -> (Valid<CodeWord>, bool) {
        match self {
            Formatter::CodeFormatter(queue, code_formatter) => {
                let shown = (code_formatter.word(), queue.ready());
                queue.step(phrase, code_formatter.step(queue.head(), words_ready));
                shown
            }
            Formatter::RrlzwFormatter(both) => {
                let (queue, rrlzw_formatter) = &mut **both;
                let shown = (rrlzw_formatter.word(), queue.ready());
                queue.step(phrase, rrlzw_formatter.step(queue.head(), words_ready));
                shown
            }
        }
    }
}

/// K is the bytes a cycle.
pub struct Encoder<const K: usize> {
    input_fifo: Fifo<NarrowBeat>,
    input_stage: InputStage,
    matcher: Matcher<K>,
    formatter: Formatter,
    packer: Packer,
}

impl<const K: usize> Encoder<K> {
    pub fn new(config: &Config) -> Self {
        let formatter = match config.format {
            Format::Rrlzw => Formatter::RrlzwFormatter(Box::new((
                DeepFifo::new(phrase_queue_depth(config)),
                RrlzwFormatter::new(config),
            ))),
            _ => Formatter::CodeFormatter(Fifo::default(), CodeFormatter::new(config)),
        };
        Encoder {
            input_fifo: Fifo::default(),
            input_stage: InputStage::new(config),
            matcher: Matcher::new(config),
            formatter,
            packer: Packer::new(config),
        }
    }

    /// Keeps the RAMs, which are costly to make.
    pub fn reset(&mut self, config: &Config) {
        self.input_fifo = Fifo::default();
        self.input_stage = InputStage::new(config);
        self.packer = Packer::new(config);
        self.matcher.reset(config);
        match &mut self.formatter {
            Formatter::CodeFormatter(queue, code_formatter) => {
                *queue = Fifo::default();
                *code_formatter = CodeFormatter::new(config);
            }
            Formatter::RrlzwFormatter(both) => {
                both.0 = DeepFifo::new(phrase_queue_depth(config));
                both.1.reset();
            }
        }
    }

    pub fn coverage(&self) -> Coverage {
        self.matcher.coverage()
    }

    pub fn is_waiting(&self) -> bool {
        self.matcher.is_waiting()
    }

    pub fn skip_sweep(&mut self) {
        self.matcher.skip_sweep();
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.input_fifo.ready() && !self.matcher.is_waiting()
    }

    #[inline(always)]
    pub fn step(&mut self, plain: Valid<NarrowBeat>, coded_ready: bool) -> (Valid<Beat>, Events) {
        let (word, queue_ready) =
            self.formatter.step(self.matcher.phrase(), self.packer.ready(coded_ready));
        let coded = self.packer.step(word, coded_ready);

        let beat = self.input_fifo.head();
        let is_ordinary = self.input_stage.is_ordinary(beat);
        let symbols = if is_ordinary {
            self.input_stage.whole_symbols(beat)
        } else {
            self.input_stage.symbols(beat)
        };
        let (mut is_taken, events) = self.matcher.step(symbols, queue_ready);
        if !is_ordinary {
            is_taken = self.input_stage.step(beat, symbols.only_if(is_taken));
        }
        self.input_fifo.step(plain.only_if(!events.waiting), is_taken);
        (coded, events)
    }
}
