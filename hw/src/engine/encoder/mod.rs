//! The encoder's pipeline.

mod code_counter;
pub mod code_formatter;
pub mod code_word;
mod hash_table;
pub mod input_check;
pub mod input_stage;
pub mod node_table;
pub mod packer;
pub mod phrase;
pub mod pipelined;
pub mod rrlzw_formatter;
pub mod wide;
mod width_counter;
mod word_placer;

use super::interface::{Beat, Events};
use crate::config::{Config, Format};
use crate::kit::*;
use code_formatter::CodeFormatter;
use code_word::CodeWord;
use input_stage::{InputStage, Symbols};
use packer::Packer;
use phrase::Phrase;
use pipelined::PipelinedMatcher;
use rrlzw_formatter::RrlzwFormatter;
use wide::WideMatcher;

/// How many phrases can wait for the code formatter. RRLZW's escapes come in bursts. Behind the
/// pipelined matcher, the queue takes up the cycles that a packet's end costs, until the gap behind it comes.
pub fn phrase_queue_depth(config: &Config) -> usize {
    match config.format {
        Format::Rrlzw => 16,
        _ if config.is_pipelined() => 4,
        _ => 2,
    }
}

block! {
    /// An engine that compresses. Its pipeline is the input FIFO, the input stage, the matcher, a
    /// FIFO of phrases, the code formatter and the packer.
    pub struct Encoder(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub source: Consumer<Beat> = Consumer::new(Beat::input(config)),
        pub sink: Producer<Beat> = Producer::new(Beat::output(config)),
        pub events: Bus<Out, Events> = bundle(Events::mask(config)),
        input_fifo: Fifo<Beat> = Fifo::new(Beat::input(config), 2),
        input_stage: InputStage = InputStage::new(config),
        wide_matcher: Vec<WideMatcher> = optional(!config.is_pipelined(), || WideMatcher::new(config)),
        pipelined_matcher: Vec<PipelinedMatcher> =
            optional(config.is_pipelined(), || PipelinedMatcher::new(config)),
        queue: Fifo<Phrase> = Fifo::new(Phrase::mask(config), phrase_queue_depth(config)),
        code_formatter: Vec<CodeFormatter> = optional(!relabels, || CodeFormatter::new(config)),
        rrlzw_formatter: Vec<RrlzwFormatter> = optional(relabels, || RrlzwFormatter::new(config)),
        packer: Packer = Packer::new(config),
    } where {
        let relabels = config.format == Format::Rrlzw;
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, input_fifo, input_stage, queue, packer);
        self.input_fifo.rst.next = self.rst.val();
        self.input_stage.rst.next = self.rst.val();
        self.queue.rst.next = self.rst.val();
        self.packer.rst.next = self.rst.val();
        for i in 0..self.wide_matcher.len() {
            self.wide_matcher[i].clock.next = self.clock.val();
            self.wide_matcher[i].rst.next = self.rst.val();
            self.events.next = self.wide_matcher[i].events.val();
            Producer::<Symbols>::join(
                &mut self.input_stage.symbols,
                &mut self.wide_matcher[i].symbols,
            );
            Producer::<Phrase>::join(&mut self.wide_matcher[i].phrases, &mut self.queue.push);
        }
        for i in 0..self.pipelined_matcher.len() {
            self.pipelined_matcher[i].clock.next = self.clock.val();
            self.pipelined_matcher[i].rst.next = self.rst.val();
            self.events.next = self.pipelined_matcher[i].events.val();
            Producer::<Symbols>::join(
                &mut self.input_stage.symbols,
                &mut self.pipelined_matcher[i].symbols,
            );
            Producer::<Phrase>::join(&mut self.pipelined_matcher[i].phrases, &mut self.queue.push);
        }

        // Nothing is taken during a sweep, so the one after reset precedes the first beat.
        self.source.ready.next = self.input_fifo.push.ready.val() & !self.events.val().waiting;
        self.input_fifo.push.valid.next = self.source.valid.val() & !self.events.val().waiting;
        self.input_fifo.push.item.next = self.source.item.val();

        Producer::<Beat>::join(&mut self.input_fifo.pop, &mut self.input_stage.beats);
        for i in 0..self.code_formatter.len() {
            self.code_formatter[i].clock.next = self.clock.val();
            self.code_formatter[i].rst.next = self.rst.val();
            Producer::<Phrase>::join(&mut self.queue.pop, &mut self.code_formatter[i].phrases);
            Producer::<CodeWord>::join(&mut self.code_formatter[i].words, &mut self.packer.words);
        }
        for i in 0..self.rrlzw_formatter.len() {
            self.rrlzw_formatter[i].clock.next = self.clock.val();
            self.rrlzw_formatter[i].rst.next = self.rst.val();
            Producer::<Phrase>::join(&mut self.queue.pop, &mut self.rrlzw_formatter[i].phrases);
            Producer::<CodeWord>::join(&mut self.rrlzw_formatter[i].words, &mut self.packer.words);
        }
        Producer::<Beat>::link(&mut self.sink, &mut self.packer.beats);
    }
}
