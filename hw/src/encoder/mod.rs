//! The encoder: inlet → intake → matcher (window, banks of ways) → framer → packer.

pub mod bank;
pub mod epoch;
pub mod framer;
pub mod hash;
pub mod intake;
pub mod matcher;
pub mod packer;
pub mod relabeler;
pub mod way;
pub mod window;

use crate::kit::*;
use crate::shell::{Beat, Events};
use crate::{Config, Format};
use framer::Framer;
use intake::{Intake, Lanes};
use matcher::{Matcher, Phrase};
use packer::{CodeWord, Packer};
use relabeler::Relabeler;

/// How many phrases can wait for the framer. RRLZW's escapes come in bursts.
pub fn phrase_queue_depth(config: &Config) -> usize {
    if config.format == Format::Rrlzw { 16 } else { 2 }
}

pub(crate) fn memory_bits(config: &Config) -> usize {
    let slot = |depth: usize| way::tag_bits(config, depth) + config.max_bits + config.epoch_bits();
    let slots = config.ways << config.slot_bits();
    let labels = if config.format == Format::Rrlzw { 3 * config.max_bits } else { 0 };
    (1..=config.bytes_per_cycle).map(slot).sum::<usize>() * slots + (labels << config.max_bits)
}

#[derive(LogicBlock)]
pub struct Encoder {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub plain: Consumer<Beat>,
    pub coded: Producer<Beat>,
    pub events: Bus<Out, Events>,
    inlet: Fifo<Beat>,
    intake: Intake,
    matcher: Matcher,
    queue: Fifo<Phrase>,
    framer: Vec<Framer>,
    relabeler: Vec<Relabeler>,
    packer: Packer,
}

impl Encoder {
    pub fn new(config: &Config) -> Self {
        let relabels = config.format == Format::Rrlzw;
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            plain: Consumer::new(Beat::input(config)),
            coded: Producer::new(Beat::output(config)),
            events: bundle(Events::MASK),
            inlet: Fifo::new(Beat::input(config), 2),
            intake: Intake::new(config),
            matcher: Matcher::new(config),
            queue: Fifo::new(Phrase::mask(config), phrase_queue_depth(config)),
            framer: optional(!relabels, || Framer::new(config)),
            relabeler: optional(relabels, || Relabeler::new(config)),
            packer: Packer::new(config),
        }
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, inlet, intake, matcher, queue, packer);
        self.inlet.rst.next = self.rst.val();
        self.intake.rst.next = self.rst.val();
        self.matcher.rst.next = self.rst.val();
        self.queue.rst.next = self.rst.val();
        self.packer.rst.next = self.rst.val();
        self.events.next = self.matcher.events.val();

        // Nothing is taken during a sweep, so the one after reset precedes the first beat.
        self.plain.ready.next = self.inlet.push.ready.val() & !self.matcher.events.val().waiting;
        self.inlet.push.valid.next = self.plain.valid.val() & !self.matcher.events.val().waiting;
        self.inlet.push.item.next = self.plain.item.val();

        Producer::<Beat>::join(&mut self.inlet.pop, &mut self.intake.beats);
        Producer::<Lanes>::join(&mut self.intake.lanes, &mut self.matcher.lanes);
        Producer::<Phrase>::join(&mut self.matcher.phrases, &mut self.queue.push);
        for i in 0..self.framer.len() {
            self.framer[i].clock.next = self.clock.val();
            self.framer[i].rst.next = self.rst.val();
            Producer::<Phrase>::join(&mut self.queue.pop, &mut self.framer[i].phrases);
            Producer::<CodeWord>::join(&mut self.framer[i].words, &mut self.packer.words);
        }
        for i in 0..self.relabeler.len() {
            self.relabeler[i].clock.next = self.clock.val();
            self.relabeler[i].rst.next = self.rst.val();
            Producer::<Phrase>::join(&mut self.queue.pop, &mut self.relabeler[i].phrases);
            Producer::<CodeWord>::join(&mut self.relabeler[i].words, &mut self.packer.words);
        }
        Producer::<Beat>::link(&mut self.coded, &mut self.packer.beats);
    }
}
