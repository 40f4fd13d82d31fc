//! The link top: cutter → predictor → encoder → downsizer → framer → stuffer.

mod cutter;
mod framer;

use super::any_engine::AnyEngine;
use super::engine::interface::{Beat, Geometry, Job};
use super::kit::fifo::Fifo;
use super::predictor::Predictor;
use super::resize::downsizer::Downsizer;
use super::resize::sized_beat::SizedBeat;
use super::{Inputs, Outputs};
use crate::device::{Device, Failure};
use crate::report::Report;
use cutter::{Checksum, Cutter};
use framer::{Framer, RecordHeader, Stuffer};
use lzwcore_hw::{CODED_BYTES, Config, Stall};

/// The model of a link.
pub struct LinkModel {
    config: Config,
    cutter: Cutter,
    checksum: Checksum,
    predictor: Option<(Predictor, Fifo<Geometry>, Fifo<Job>)>,
    encoder: AnyEngine,
    words: Fifo<SizedBeat>,
    downsizer: Downsizer,
    headers: Fifo<RecordHeader>,
    framer: Framer,
    stuffer: Stuffer,
    is_initialized: bool,
    /// The records on their way, and what the engine has done while there were any. The circuit has no such counters.
    open_records: u64,
    counts: Report,
}

impl LinkModel {
    /// A link that has just been reset.
    pub fn new(config: &Config) -> LinkModel {
        LinkModel {
            config: *config,
            cutter: Cutter::default(),
            checksum: Checksum::default(),
            predictor: config
                .has_predictor()
                .then(|| (Predictor::new(config), Fifo::default(), Fifo::default())),
            encoder: AnyEngine::new(&config.without_predictor()),
            words: Fifo::default(),
            downsizer: Downsizer::new(CODED_BYTES, 1).ending_on_last_byte(),
            headers: Fifo::default(),
            framer: Framer::default(),
            stuffer: Stuffer::default(),
            is_initialized: false,
            open_records: 0,
            counts: Report::default(),
        }
    }

    /// The blocks before the encoder. Returns `s_axis_tready`, the encoder's input, and the header of a record that opens.
    fn step_input(&mut self, inputs: &Inputs) -> (bool, Option<Beat>, Option<RecordHeader>) {
        let encoder_ready = self.encoder.ready();
        let (has_room, has_queues) =
            self.predictor.as_ref().map_or((encoder_ready, true), |(predictor, _, jobs)| {
                (predictor.ready(), jobs.ready())
            });
        let readiness = [
            self.checksum.is_ready() && has_room,
            self.is_initialized && self.headers.ready() && has_queues,
        ];
        let ready = self.cutter.ready(readiness[0], readiness[1]);
        let (mut beat, opening) = self.cutter.step(inputs, self.predictor.is_some(), readiness);
        self.checksum.step(beat, self.framer.wants_crc);
        self.is_initialized |= encoder_ready;
        if let Some((predictor, geometries, jobs)) = &mut self.predictor {
            let (result, is_used) = predictor.step(beat, geometries.head().item(), encoder_ready);
            let job = jobs.head().item();
            geometries.step(opening.map(|opening| opening.geometry), is_used);
            jobs.step(opening.and(beat).map(|beat| beat.job), result.is_some_and(|beat| beat.last));
            beat = result.map(|result| Beat { job, ..result });
        }
        (
            ready,
            beat,
            opening.map(|it| RecordHeader { is_marked: it.is_marked, settings: it.settings }),
        )
    }
}

impl Device for LinkModel {
    type Inputs = Inputs;
    type Outputs = Outputs;

    fn counts(&self) -> Report {
        self.counts
    }

    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Failure>> {
        let crc = self.checksum.held;
        let (s_axis_tready, beat, header) = self.step_input(inputs);
        let (word, events) = self.encoder.step(beat, self.words.ready());

        let bytes_ready = self.stuffer.queue.ready();
        let head = self.words.head().get().filter(|_| bytes_ready && self.framer.takes_codes());
        let (code, is_used_up) = head.map(|word| self.downsizer.step(&word)).unzip();
        self.words.step(word.get().map(SizedBeat::of), is_used_up == Some(true));
        let (byte, is_header_taken) =
            self.framer.step(code, self.headers.head().item(), crc, bytes_ready);
        self.headers.step(header, is_header_taken);
        let wire = self.stuffer.step(byte, inputs.m_axis_tready);

        let (data, last) = wire.unwrap_or_default();
        let stall = (self.open_records > 0).then(|| events.stall());
        self.open_records += u64::from(header.is_some());
        self.open_records -= u64::from(last && inputs.m_axis_tready);
        self.counts.codes += u64::from(events.codes);
        self.counts.clears += u64::from(events.clears);
        self.counts.dropped_entries += u64::from(events.drops);
        self.counts.input_stalls += u64::from(stall == Some(Stall::Input));
        self.counts.output_stalls += u64::from(stall == Some(Stall::Output));
        self.counts.dictionary_stalls += u64::from(stall == Some(Stall::Dictionary));
        // A link that has taken nothing since the last reset need not be made anew, which is costly.
        if inputs.rst && self.is_initialized {
            *self = LinkModel::new(&self.config);
        } else if inputs.rst {
            self.encoder.reset(&self.config.without_predictor());
            (self.framer, self.stuffer) = Default::default();
        }
        Ok(Outputs {
            s_axis_tready,
            m_axis_tvalid: wire.is_some(),
            m_axis_tdata: data.into(),
            m_axis_tlast: last,
            ..Outputs::default()
        })
    }
}
