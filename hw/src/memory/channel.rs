//! The engines, at the bus's width.

use super::accelerator::Accelerator;
use super::records::{WORD_BITS, input_piece, output_piece};
use super::summer::Summer;
use crate::any_engine::AnyEngine;
use crate::config::{Config, Core};
use crate::engine::interface::{Beat, Job};
use crate::kit::*;
use crate::resize::converters::{BeatMaker, PieceMaker};
use crate::resize::piece::Piece;

block! {
    /// One engine between pieces of the bus's width. For each packet it also gives the CRC-32 of the
    /// uncompressed side.
    struct Channel {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub source: Consumer<Piece>,
        pub sink: Producer<Piece>,
        pub sums: Producer<Word>,
        beat_maker: BeatMaker,
        engine: AnyEngine,
        outlet: Fifo<Beat>,
        piece_maker: PieceMaker,
        summer: Summer,
        finished_sums: RamFifo<Word>,
        input_is_open: Signal<Local, Bit>,
        output_is_open: Signal<Local, Bit>,
        sums_input: Param<Bit>,
    }
}

impl Channel {
    fn new(accelerator: &Accelerator, config: &Config) -> Self {
        let source = Piece { job: Job::mask(config), ..input_piece(accelerator) };
        let sink = output_piece(accelerator);
        let sums_input = config.core == Core::Encoder;
        Self {
            source: Consumer::new(source),
            sink: Producer::new(sink),
            sums: Producer::new(ones(WORD_BITS)),
            beat_maker: BeatMaker::new(source, config.input_bytes()),
            engine: AnyEngine::new(config),
            outlet: Fifo::new(Beat::output(config), 2),
            piece_maker: PieceMaker::new(config.output_bytes(), sink),
            summer: Summer::new(if sums_input {
                config.input_bytes()
            } else {
                config.output_bytes()
            }),
            finished_sums: RamFifo::new(ones(WORD_BITS), accelerator.queued_jobs()),
            sums_input: flag(sums_input),
            ..Default::default()
        }
    }
}

impl Logic for Channel {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, beat_maker, engine, outlet, piece_maker, summer, finished_sums);
        self.beat_maker.rst.next = self.rst.val();
        self.engine.rst.next = self.rst.val();
        self.outlet.rst.next = self.rst.val();
        self.piece_maker.rst.next = self.rst.val();
        self.summer.rst.next = self.rst.val();
        self.finished_sums.rst.next = self.rst.val();

        // The summer may hold up the side that it watches.
        self.input_is_open.next = !self.sums_input.val() | self.summer.is_ready.val();
        self.output_is_open.next = self.sums_input.val() | self.summer.is_ready.val();
        Consumer::<Piece>::link(&mut self.source, &mut self.beat_maker.pieces);
        self.engine.source.valid.next =
            self.beat_maker.beats.valid.val() & self.input_is_open.val();
        self.engine.source.item.next = self.beat_maker.beats.item.val();

        self.beat_maker.beats.ready.next =
            self.engine.source.ready.val() & self.input_is_open.val();
        Producer::<Beat>::join(&mut self.engine.sink, &mut self.outlet.push);
        self.piece_maker.beats.valid.next = self.outlet.pop.valid.val() & self.output_is_open.val();
        self.piece_maker.beats.item.next = self.outlet.pop.item.val();
        self.outlet.pop.ready.next = self.piece_maker.beats.ready.val() & self.output_is_open.val();
        Producer::<Piece>::link(&mut self.sink, &mut self.piece_maker.pieces);

        if self.sums_input.val() {
            self.summer.passes.next =
                self.beat_maker.beats.valid.val() & self.beat_maker.beats.ready.val();
            self.summer.beat.next = self.beat_maker.beats.item.val();
        } else {
            self.summer.passes.next = self.outlet.pop.valid.val() & self.outlet.pop.ready.val();
            self.summer.beat.next = self.outlet.pop.item.val();
        }
        Producer::<Word>::join(&mut self.summer.sums, &mut self.finished_sums.push);
        Producer::<Word>::link(&mut self.sums, &mut self.finished_sums.pop);
    }
}

block! {
    /// One channel, or an encoder's and a decoder's. Each of the three handshakes is with the channel
    /// that its own job names, so the two can work at once.
    pub struct Channels {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub source: Consumer<Piece>,
        pub sink: Producer<Piece>,
        pub sink_decodes: Signal<In, Bit>,
        pub sums: Producer<Word>,
        pub sum_decodes: Signal<In, Bit>,
        first: Channel,
        second: Vec<Channel>,
        job: Bus<Local, Job>,
    }
}

impl Channels {
    pub fn new(accelerator: &Accelerator) -> Self {
        Self {
            source: Consumer::new(input_piece(accelerator)),
            sink: Producer::new(output_piece(accelerator)),
            sums: Producer::new(ones(WORD_BITS)),
            job: bundle(Job { decodes: accelerator.is_both(), ..Job::default() }),
            first: Channel::new(accelerator, accelerator.first_engine()),
            second: accelerator.engines()[1..]
                .iter()
                .map(|config| Channel::new(accelerator, config))
                .collect(),
            ..Default::default()
        }
    }
}

impl Logic for Channels {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first);
        self.first.rst.next = self.rst.val();
        self.job.next = self.source.item.val().job;
        self.first.source.valid.next = self.source.valid.val() & !self.job.val().decodes;
        self.first.source.item.next = self.source.item.val();
        self.first.sink.ready.next = self.sink.ready.val() & !self.sink_decodes.val();
        self.first.sums.ready.next = self.sums.ready.val() & !self.sum_decodes.val();
        self.source.ready.next = self.first.source.ready.val();
        self.sink.valid.next = self.first.sink.valid.val();
        self.sink.item.next = self.first.sink.item.val();
        self.sums.valid.next = self.first.sums.valid.val();
        self.sums.item.next = self.first.sums.item.val();
        for i in 0..self.second.len() {
            self.second[i].clock.next = self.clock.val();
            self.second[i].rst.next = self.rst.val();
            self.second[i].source.valid.next = self.source.valid.val() & self.job.val().decodes;
            self.second[i].source.item.next = self.source.item.val();
            self.second[i].sink.ready.next = self.sink.ready.val() & self.sink_decodes.val();
            self.second[i].sums.ready.next = self.sums.ready.val() & self.sum_decodes.val();
            if self.job.val().decodes {
                self.source.ready.next = self.second[i].source.ready.val();
            }
            if self.sink_decodes.val() {
                self.sink.valid.next = self.second[i].sink.valid.val();
                self.sink.item.next = self.second[i].sink.item.val();
            }
            if self.sum_decodes.val() {
                self.sums.valid.next = self.second[i].sums.valid.val();
                self.sums.item.next = self.second[i].sums.item.val();
            }
        }
    }
}
