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

use super::interface::{Beat, Events, JobBeat};
use crate::model::kit::fifo::Fifo;
use framer::Framer;
use intake::Intake;
use lzwcore_hw::engine::encoder::phrase_queue_depth;
use lzwcore_hw::{Config, Format};
use matcher::{Matcher, Phrase};
use packer::Packer;
use relabeler::Relabeler;

enum Namer {
    Framer(Framer),
    Relabeler(Relabeler),
}

pub struct Encoder {
    inlet: Fifo<JobBeat>,
    intake: Intake,
    matcher: Matcher,
    queue: Fifo<Phrase>,
    namer: Namer,
    packer: Packer,
}

impl Encoder {
    pub fn new(config: &Config) -> Encoder {
        Encoder {
            inlet: Fifo::new(2),
            intake: Intake::new(config),
            matcher: Matcher::new(config),
            queue: Fifo::new(phrase_queue_depth(config)),
            namer: match config.format {
                Format::Rrlzw => Namer::Relabeler(Relabeler::new(config)),
                _ => Namer::Framer(Framer::new(config)),
            },
            packer: Packer::new(config),
        }
    }

    /// Keeps the RAMs, which are costly to make.
    pub fn reset(&mut self, config: &Config) {
        (self.inlet, self.queue) = (Fifo::new(2), Fifo::new(phrase_queue_depth(config)));
        (self.intake, self.packer) = (Intake::new(config), Packer::new(config));
        self.matcher.reset(config);
        match &mut self.namer {
            Namer::Framer(framer) => *framer = Framer::new(config),
            Namer::Relabeler(relabeler) => relabeler.reset(),
        }
    }

    pub fn is_sweeping(&self) -> bool {
        self.matcher.sweeping()
    }

    pub fn skip_sweep(&mut self) {
        self.matcher.skip_sweep();
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.inlet.ready() && !self.matcher.is_waiting()
    }

    #[inline(always)]
    pub fn step(&mut self, plain: Option<JobBeat>, coded_ready: bool) -> (Option<Beat>, Events) {
        let (packer_ready, queued) = (self.packer.ready(coded_ready), self.queue.head());
        let (word, namer_ready) = match &mut self.namer {
            Namer::Framer(framer) => (framer.word(), framer.step(queued, packer_ready)),
            Namer::Relabeler(relabeler) => (relabeler.word(), relabeler.step(queued, packer_ready)),
        };
        let coded = self.packer.step(word, coded_ready);

        let (queue_ready, beat) = (self.queue.ready(), self.inlet.head());
        self.queue.step(self.matcher.phrase(), namer_ready);
        let lanes = self.intake.lanes(beat);
        let (lanes_ready, events) = self.matcher.step(lanes, queue_ready);
        let intake_ready = self.intake.step(beat, lanes.filter(|_| lanes_ready));
        self.inlet.step(plain.filter(|_| !events.waiting), intake_ready);
        (coded, events)
    }
}
