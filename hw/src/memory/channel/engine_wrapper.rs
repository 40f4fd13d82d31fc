//! The engines, at the bus's width.

use crate::any_engine::AnyEngine;
use crate::config::Accelerator;
use crate::config::{Config, Core};
use crate::crc32::Crc32;
use crate::engine::interface::{Beat, Job};
use crate::kit::*;
use crate::memory::records::{WORD_BITS, input_beat, output_beat};
use crate::resize::converters::{InputResizer, OutputResizer};
use crate::resize::sized_beat::SizedBeat;

block! {
    /// One engine between beats of the bus's width. For each packet it also gives the CRC-32 of the
    /// uncompressed side.
    struct EngineWrapper(accelerator: &Accelerator, config: &Config) as (config.core.name()) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub source: Consumer<SizedBeat> = Consumer::new(source),
        pub sink: Producer<SizedBeat> = Producer::new(sink),
        pub crcs: Producer<Word> = Producer::new(ones(WORD_BITS)),
        input_resizer: InputResizer = InputResizer::new(source, config.input_bytes()),
        engine: AnyEngine = AnyEngine::new(config),
        output_fifo: Fifo<Beat> =
            Fifo::at_full_rate(Beat::output(config), accelerator.has_pipeline_registers()),
        output_resizer: OutputResizer = OutputResizer::new(config.output_bytes(), sink),
        crc32: Crc32 =
            Crc32::new(if checks_input { config.input_bytes() } else { config.output_bytes() }),
        finished_crcs: RamFifo<Word> = RamFifo::new(ones(WORD_BITS), accelerator.queued_jobs()),
        input_is_open: Signal<Local, Bit>,
        output_is_open: Signal<Local, Bit>,
        checks_input: Param<Bit> = flag(checks_input),
    } where {
        let source = SizedBeat { job: Job::mask(config), ..input_beat(accelerator) };
        let sink = output_beat(accelerator);
        let checks_input = config.core == Core::Encoder;
    }
}

impl Logic for EngineWrapper {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            input_resizer,
            engine,
            output_fifo,
            output_resizer,
            crc32,
            finished_crcs
        );
        self.input_resizer.rst.next = self.rst.val();
        self.engine.rst.next = self.rst.val();
        self.output_fifo.rst.next = self.rst.val();
        self.output_resizer.rst.next = self.rst.val();
        self.crc32.rst.next = self.rst.val();
        self.finished_crcs.rst.next = self.rst.val();

        // The CRC unit may hold up the side that it watches.
        self.input_is_open.next = !self.checks_input.val() | self.crc32.is_ready.val();
        self.output_is_open.next = self.checks_input.val() | self.crc32.is_ready.val();
        Consumer::<SizedBeat>::link(&mut self.source, &mut self.input_resizer.sized);
        self.engine.source.valid.next =
            self.input_resizer.beats.valid.val() & self.input_is_open.val();
        self.engine.source.item.next = self.input_resizer.beats.item.val();

        self.input_resizer.beats.ready.next =
            self.engine.source.ready.val() & self.input_is_open.val();
        Producer::<Beat>::join(&mut self.engine.sink, &mut self.output_fifo.push);
        self.output_resizer.beats.valid.next =
            self.output_fifo.pop.valid.val() & self.output_is_open.val();
        self.output_resizer.beats.item.next = self.output_fifo.pop.item.val();
        self.output_fifo.pop.ready.next =
            self.output_resizer.beats.ready.val() & self.output_is_open.val();
        Producer::<SizedBeat>::link(&mut self.sink, &mut self.output_resizer.sized);

        if self.checks_input.val() {
            self.crc32.passes.next =
                self.input_resizer.beats.valid.val() & self.input_resizer.beats.ready.val();
            self.crc32.beat.next = self.input_resizer.beats.item.val();
        } else {
            self.crc32.passes.next =
                self.output_fifo.pop.valid.val() & self.output_fifo.pop.ready.val();
            self.crc32.beat.next = self.output_fifo.pop.item.val();
        }
        Producer::<Word>::join(&mut self.crc32.crcs, &mut self.finished_crcs.push);
        Producer::<Word>::link(&mut self.crcs, &mut self.finished_crcs.pop);
    }
}

block! {
    /// Passes each job to its engine. The input, the output and the CRC each go by the engine that
    /// their own job names, so an encoder and a decoder can work at once.
    pub struct EngineMux(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub source: Consumer<SizedBeat> = Consumer::new(input_beat(accelerator)),
        pub sink: Producer<SizedBeat> = Producer::new(output_beat(accelerator)),
        pub sink_decodes: Signal<In, Bit>,
        pub crcs: Producer<Word> = Producer::new(ones(WORD_BITS)),
        pub crc_decodes: Signal<In, Bit>,
        /// The engines, with the encoder first.
        engines: Vec<EngineWrapper> = accelerator
            .engines()
            .iter()
            .map(|config| EngineWrapper::new(accelerator, config))
            .collect(),
        job: Bus<Local, Job> = bundle(Job { decodes: accelerator.is_both(), ..Job::default() }),
        /// One-hot: the engine that the input, the output and the CRC each go by.
        source_engine: Bus<Local> = bus(accelerator.engines().len()),
        sink_engine: Bus<Local> = bus(accelerator.engines().len()),
        crc_engine: Bus<Local> = bus(accelerator.engines().len()),
    }
}

impl Logic for EngineMux {
    #[hdl_gen]
    fn update(&mut self) {
        self.job.next = self.source.item.val().job;
        self.source_engine.next = 1.into();
        self.sink_engine.next = 1.into();
        self.crc_engine.next = 1.into();
        if self.job.val().decodes {
            self.source_engine.next = 2.into();
        }
        if self.sink_decodes.val() {
            self.sink_engine.next = 2.into();
        }
        if self.crc_decodes.val() {
            self.crc_engine.next = 2.into();
        }
        for i in 0..self.engines.len() {
            self.engines[i].clock.next = self.clock.val();
            self.engines[i].rst.next = self.rst.val();
            self.engines[i].source.valid.next =
                self.source.valid.val() & self.source_engine.val().get_bit(i);
            self.engines[i].source.item.next = self.source.item.val();
            self.engines[i].sink.ready.next =
                self.sink.ready.val() & self.sink_engine.val().get_bit(i);
            self.engines[i].crcs.ready.next =
                self.crcs.ready.val() & self.crc_engine.val().get_bit(i);
            if (i == 0) | self.source_engine.val().get_bit(i) {
                self.source.ready.next = self.engines[i].source.ready.val();
            }
            if (i == 0) | self.sink_engine.val().get_bit(i) {
                self.sink.valid.next = self.engines[i].sink.valid.val();
                self.sink.item.next = self.engines[i].sink.item.val();
            }
            if (i == 0) | self.crc_engine.val().get_bit(i) {
                self.crcs.valid.next = self.engines[i].crcs.valid.val();
                self.crcs.item.next = self.engines[i].crcs.item.val();
            }
        }
    }
}
