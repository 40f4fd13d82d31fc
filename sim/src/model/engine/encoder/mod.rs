//! The encoder: inlet → intake → matcher (window, banks of ways) → framer → packer.

pub mod bank;
pub mod epoch;
mod evictor;
pub mod framer;
pub mod intake;
pub mod matcher;
pub mod packer;
pub mod relabeler;
pub mod way;
pub mod window;

use super::interface::{Beat, Events, NarrowBeat};
use crate::coverage::Coverage;
use crate::model::kit::fifo::{DeepFifo, Fifo};
use crate::model::kit::held::Held;
use framer::Framer;
use intake::Intake;
use lzwcore_hw::engine::encoder::phrase_queue_depth;
use lzwcore_hw::{Config, Format};
use matcher::{Matcher, Phrase};
use packer::{CodeWord, Packer};
use relabeler::Relabeler;

/// The queue of phrases, and what makes words of them.
enum Namer {
    Framer(Fifo<Phrase>, Framer),
    Relabeler(Box<(DeepFifo<Phrase>, Relabeler)>),
}

impl Namer {
    /// Returns the word on offer, and whether `phrase` is taken.
    #[inline(always)]
    fn step(&mut self, phrase: Held<Phrase>, words_ready: bool) -> (Held<CodeWord>, bool) {
        match self {
            Namer::Framer(queue, framer) => {
                let shown = (framer.word(), queue.ready());
                queue.step(phrase, framer.step(queue.head(), words_ready));
                shown
            }
            Namer::Relabeler(both) => {
                let (queue, relabeler) = &mut **both;
                let shown = (relabeler.word(), queue.ready());
                queue.step(phrase, relabeler.step(queue.head(), words_ready));
                shown
            }
        }
    }
}

/// K is the bytes a cycle.
pub struct Encoder<const K: usize> {
    inlet: Fifo<NarrowBeat>,
    intake: Intake,
    matcher: Matcher<K>,
    namer: Namer,
    packer: Packer,
}

impl<const K: usize> Encoder<K> {
    pub fn new(config: &Config) -> Self {
        let namer = match config.format {
            Format::Rrlzw => Namer::Relabeler(Box::new((
                DeepFifo::new(phrase_queue_depth(config)),
                Relabeler::new(config),
            ))),
            _ => Namer::Framer(Fifo::default(), Framer::new(config)),
        };
        Encoder {
            inlet: Fifo::default(),
            intake: Intake::new(config),
            matcher: Matcher::new(config),
            namer,
            packer: Packer::new(config),
        }
    }

    /// Keeps the RAMs, which are costly to make.
    pub fn reset(&mut self, config: &Config) {
        self.inlet = Fifo::default();
        self.intake = Intake::new(config);
        self.packer = Packer::new(config);
        self.matcher.reset(config);
        match &mut self.namer {
            Namer::Framer(queue, framer) => {
                *queue = Fifo::default();
                *framer = Framer::new(config);
            }
            Namer::Relabeler(both) => {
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
        self.inlet.ready() && !self.matcher.is_waiting()
    }

    #[inline(always)]
    pub fn step(&mut self, plain: Held<NarrowBeat>, coded_ready: bool) -> (Held<Beat>, Events) {
        let (word, queue_ready) =
            self.namer.step(self.matcher.phrase(), self.packer.ready(coded_ready));
        let coded = self.packer.step(word, coded_ready);

        let beat = self.inlet.head();
        let is_ordinary = self.intake.is_ordinary(beat);
        let lanes =
            if is_ordinary { self.intake.whole_lanes(beat) } else { self.intake.lanes(beat) };
        let (mut is_taken, events) = self.matcher.step(lanes, queue_ready);
        if !is_ordinary {
            is_taken = self.intake.step(beat, lanes.only_if(is_taken));
        }
        self.inlet.step(plain.only_if(!events.waiting), is_taken);
        (coded, events)
    }
}
