//! The encoder's pipeline.

pub mod allotter;
pub mod bank;
pub mod cam;
pub mod epoch;
pub mod evictor;
pub mod framer;
pub mod hash;
pub mod intake;
pub mod labels;
pub mod matcher;
pub mod numberer;
pub mod packer;
pub mod relabeler;
pub mod screen;
pub mod way;
pub mod window;

use super::interface::{Beat, Events};
use crate::config::{Config, Format};
use crate::kit::*;
use framer::Framer;
use intake::{Intake, Lanes};
use matcher::{Matcher, Phrase};
use packer::{CodeWord, Packer};
use relabeler::Relabeler;

/// How many phrases can wait for the framer. RRLZW's escapes come in bursts.
pub fn phrase_queue_depth(config: &Config) -> usize {
    if config.format == Format::Rrlzw { 16 } else { 2 }
}

block! {
    /// An engine that compresses: inlet, intake, matcher, queue, framer or relabeler, packer.
    pub struct Encoder {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub source: Consumer<Beat>,
        pub sink: Producer<Beat>,
        pub events: Bus<Out, Events>,
        inlet: Fifo<Beat>,
        intake: Intake,
        matcher: Matcher,
        queue: Fifo<Phrase>,
        framer: Vec<Framer>,
        relabeler: Vec<Relabeler>,
        packer: Packer,
    }
}

impl Encoder {
    pub fn new(config: &Config) -> Self {
        let relabels = config.format == Format::Rrlzw;
        Self {
            source: Consumer::new(Beat::input(config)),
            sink: Producer::new(Beat::output(config)),
            events: bundle(Events::mask(config)),
            inlet: Fifo::new(Beat::input(config), 2),
            intake: Intake::new(config),
            matcher: Matcher::new(config),
            queue: Fifo::new(Phrase::mask(config), phrase_queue_depth(config)),
            framer: optional(!relabels, || Framer::new(config)),
            relabeler: optional(relabels, || Relabeler::new(config)),
            packer: Packer::new(config),
            ..Default::default()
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
        self.source.ready.next = self.inlet.push.ready.val() & !self.matcher.events.val().waiting;
        self.inlet.push.valid.next = self.source.valid.val() & !self.matcher.events.val().waiting;
        self.inlet.push.item.next = self.source.item.val();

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
        Producer::<Beat>::link(&mut self.sink, &mut self.packer.beats);
    }
}
