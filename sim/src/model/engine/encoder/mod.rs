//! The encoder: input FIFO → input stage → matcher (window, banks of ways) → code formatter → packer.

mod code_counter;
pub mod code_formatter;
pub mod input_stage;
pub mod losses;
pub mod matching;
pub mod packer;
pub mod pipelined;
pub mod rrlzw_formatter;
pub mod wide;
pub mod word_placer;

use super::interface::{Beat, Events, NarrowBeat};
use crate::coverage::Coverage;
use crate::model::kit::fifo::{DeepFifo, Fifo};
use crate::model::kit::valid::Valid;
use crate::model::stages::Stages;
use code_formatter::CodeFormatter;
use input_stage::InputStage;
use lzwcore_hw::engine::encoder::phrase_queue_depth;
use lzwcore_hw::{Config, Format};
use matching::{Matching, Phrase};
use packer::{CodeWord, Packer};
use rrlzw_formatter::RrlzwFormatter;
use word_placer::WordPlacer;

/// The queue of phrases, and what makes words of them.
enum Formatter {
    Usual(Fifo<Phrase>, CodeFormatter),
    Deep(Box<(DeepFifo<Phrase>, CodeFormatter)>),
    Rrlzw(Box<(DeepFifo<Phrase>, RrlzwFormatter)>),
}

impl Formatter {
    fn new(config: &Config) -> Formatter {
        let deep = || DeepFifo::new(phrase_queue_depth(config));
        match config.format {
            Format::Rrlzw => Formatter::Rrlzw(Box::new((deep(), RrlzwFormatter::new(config)))),
            _ if config.is_pipelined() => {
                Formatter::Deep(Box::new((deep(), CodeFormatter::new(config))))
            }
            _ => Formatter::Usual(Fifo::default(), CodeFormatter::new(config)),
        }
    }

    /// Returns the word on offer, and whether `phrase` is taken.
    #[inline(always)]
    fn step(&mut self, phrase: Valid<Phrase>, words_ready: bool) -> (Valid<CodeWord>, bool) {
        match self {
            Formatter::Usual(queue, code_formatter) => {
                let shown = (code_formatter.word(), queue.ready());
                queue.step(phrase, code_formatter.step(queue.head(), words_ready));
                shown
            }
            Formatter::Deep(both) => {
                let (queue, code_formatter) = &mut **both;
                let shown = (code_formatter.word(), queue.ready());
                queue.step(phrase, code_formatter.step(queue.head(), words_ready));
                shown
            }
            Formatter::Rrlzw(both) => {
                let (queue, rrlzw_formatter) = &mut **both;
                let shown = (rrlzw_formatter.word(), queue.ready());
                queue.step(phrase, rrlzw_formatter.step(queue.head(), words_ready));
                shown
            }
        }
    }
}

pub struct Encoder<M> {
    input_fifo: Fifo<NarrowBeat>,
    input_stage: InputStage,
    matcher: M,
    formatter: Formatter,
    /// Only the pipelined matcher's words pass this.
    word_placer: WordPlacer,
    packer: Packer,
}

impl<M: Matching> Encoder<M> {
    pub fn new(config: &Config) -> Self {
        Encoder {
            input_fifo: Fifo::default(),
            input_stage: InputStage::new(config),
            matcher: M::new(config),
            formatter: Formatter::new(config),
            word_placer: Default::default(),
            packer: Packer::new(config),
        }
    }

    pub fn reset(&mut self, config: &Config) {
        self.input_fifo = Fifo::default();
        self.input_stage = InputStage::new(config);
        self.word_placer = Default::default();
        self.packer = Packer::new(config);
        self.matcher.reset(config);
        match &mut self.formatter {
            Formatter::Rrlzw(both) => {
                both.0 = DeepFifo::new(phrase_queue_depth(config));
                both.1.reset();
            }
            other => *other = Formatter::new(config),
        }
    }

    pub fn coverage(&self) -> Coverage {
        self.matcher.coverage()
    }

    pub fn stages(&self) -> Stages {
        let word = match &self.formatter {
            Formatter::Usual(_, formatter) => formatter.word(),
            Formatter::Deep(both) => both.1.word(),
            Formatter::Rrlzw(both) => both.1.word(),
        };
        let code =
            word.get().filter(|word| word.width > 0).map(|word| (word.value, Some(word.width)));
        Stages { code, ..self.matcher.stages() }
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
        let (coded, events) = self.step_narrow(plain, coded_ready);
        (coded.map(Beat::from), events)
    }

    #[inline(always)]
    pub fn step_narrow(
        &mut self,
        plain: Valid<NarrowBeat>,
        coded_ready: bool,
    ) -> (Valid<NarrowBeat>, Events) {
        let beat = self.input_fifo.head();
        let is_ordinary = self.input_stage.is_ordinary(beat);
        let symbols = if is_ordinary {
            self.input_stage.whole_symbols(beat)
        } else {
            self.input_stage.symbols(beat)
        };

        let words_ready = self.packer.ready(coded_ready);
        let (mut word, queue_ready) =
            self.formatter.step(self.matcher.phrase(symbols.is_some()), words_ready);
        if M::IS_PIPELINED && words_ready {
            word = self.word_placer.step(word);
        }
        let coded = self.packer.step(word, coded_ready);

        let (mut is_taken, events) = self.matcher.step(symbols, queue_ready);
        if !is_ordinary {
            is_taken = self.input_stage.step(beat, symbols.only_if(is_taken));
        }
        self.input_fifo.step(plain.only_if(!events.waiting), is_taken);
        (coded, events)
    }
}
