//! The link top: records in, and out a framed stream of bytes.

mod cutter;
mod framer;
mod interface;
mod record_predictor;
mod stuffer;

use crate::config::{CODED_BYTES, Config};
use crate::crc32::{CRC_BITS, Crc32};
use crate::engine::encoder::Encoder;
use crate::engine::interface::{Beat, Geometry};
use crate::kit::*;
use crate::resize::downsizer::Downsizer;
use crate::resize::sized_beat::SizedBeat;
use cutter::Cutter;
use framer::Framer;
use interface::{RecordHeader, WireByte};
use record_predictor::RecordPredictor;
use stuffer::Stuffer;

pub use interface::{ESCAPE, ESCAPE_MASK, FLAG, FLUSH_BITS, LONGEST_RECORD};

block! {
    /// Compresses each record into a frame, with a dictionary that is kept from record to record. No
    /// combinational path runs from an input to an output, and nothing needs an initial value.
    pub struct LinkTop(config: &Config) {
        /// the only clock, rising edge
        pub clock: Signal<In, Clock>,
        /// synchronous reset, active high
        pub rst: Signal<In, Bit>,
        /// a byte of a record
        pub s_axis_tdata: Bus<In> = bus(8),
        /// a byte is offered
        pub s_axis_tvalid: Signal<In, Bit>,
        /// the link takes the byte
        pub s_axis_tready: Signal<Out, Bit>,
        /// ends a record; a record also ends at 65,536 bytes
        pub s_axis_tlast: Signal<In, Bit>,
        /// read with a record's first byte: marks the record, and restarts the dictionary
        pub s_axis_tuser: Signal<In, Bit>,
        /// unless 0, a record also ends when it has been open for this many cycles
        pub flush_cycles: Bus<In> = bus(FLUSH_BITS),
        /// the bytes of a pixel: 1..8, a multiple of `sample_bytes`, or 0 for no predictor; it and the next
        /// two are read with a record's first byte, and a change restarts the dictionary
        pub pixel_bytes: Bus<In> = bundle(geometry.pixel_bytes),
        /// the bytes of a sample: 1, 2 or 4
        pub sample_bytes: Bus<In> = bundle(geometry.sample_bytes),
        /// a sample's first byte is its most significant
        pub big_endian: Bus<In> = bus(geometry.big_endian.into()),
        /// a byte of the wire
        pub m_axis_tdata: Bus<Out> = bus(8),
        /// a byte is offered
        pub m_axis_tvalid: Signal<Out, Bit>,
        /// the sink takes the byte
        pub m_axis_tready: Signal<In, Bit>,
        /// the byte is a frame's closing flag; it may be left open
        pub m_axis_tlast: Signal<Out, Bit>,
        cutter: Cutter = Cutter::new(config),
        predictor: Vec<RecordPredictor> =
            optional(config.has_predictor(), || RecordPredictor::new(config)),
        encoder: Encoder = Encoder::new(&config.without_predictor()),
        coded_bytes: BitLength = BitLength::new(CODED_BYTES),
        words: Fifo<SizedBeat> = Fifo::new(word, 2),
        downsizer: Downsizer = Downsizer::new(word, 1).ending_on_last_byte(),
        /// The header and the CRC of each record go round the engine.
        headers: Fifo<RecordHeader> = Fifo::new(RecordHeader::mask(config), 2),
        crc: Crc32 = Crc32::new(1),
        crcs: Fifo<Word> = Fifo::new(ones(CRC_BITS), 1),
        framer: Framer = Framer::new(config),
        stuffer: Stuffer = Stuffer::new(),
        /// The engine has been ready since reset, so its sweep precedes the first byte.
        is_initialized: DFF<Bit>,
        wanted: Bus<Local, Geometry> = bundle(Geometry { row_bytes: Word(0), ..geometry }),
    } where {
        let geometry = Geometry::mask(config);
        let word = SizedBeat::of(CODED_BYTES, 8);
    }
}

impl Logic for LinkTop {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_initialized);
        clock!(self, clock, cutter, encoder, words, downsizer, headers, crc, crcs, framer, stuffer);
        self.cutter.rst.next = self.rst.val();
        self.encoder.rst.next = self.rst.val();
        self.words.rst.next = self.rst.val();
        self.downsizer.rst.next = self.rst.val();
        self.headers.rst.next = self.rst.val();
        self.crc.rst.next = self.rst.val();
        self.crcs.rst.next = self.rst.val();
        self.framer.rst.next = self.rst.val();
        self.stuffer.rst.next = self.rst.val();
        self.is_initialized.d.next =
            !self.rst.val() & (self.is_initialized.q.val() | self.encoder.source.ready.val());

        self.wanted.next.pixel_bytes = self.pixel_bytes.val();
        self.wanted.next.sample_bytes = self.sample_bytes.val();
        self.wanted.next.big_endian = self.big_endian.val().any();
        self.cutter.wanted.next = self.wanted.val();
        self.cutter.bytes.valid.next = self.s_axis_tvalid.val();
        self.cutter.bytes.item.next.data = self.s_axis_tdata.val();
        self.cutter.bytes.item.next.last = self.s_axis_tlast.val();
        self.cutter.is_marked.next = self.s_axis_tuser.val();
        self.cutter.flush_cycles.next = self.flush_cycles.val();
        self.s_axis_tready.next = self.cutter.bytes.ready.val();

        self.cutter.may_open.next = self.is_initialized.q.val() & self.headers.push.ready.val();
        self.cutter.beats.ready.next = self.crc.is_ready.val() & self.encoder.source.ready.val();
        self.encoder.source.valid.next = self.cutter.beats.valid.val();
        self.encoder.source.item.next = self.cutter.beats.item.val();
        for i in 0..self.predictor.len() {
            self.predictor[i].clock.next = self.clock.val();
            self.predictor[i].rst.next = self.rst.val();
            self.cutter.may_open.next = self.is_initialized.q.val()
                & self.headers.push.ready.val()
                & self.predictor[i].may_open.val();
            self.cutter.beats.ready.next =
                self.crc.is_ready.val() & self.predictor[i].beats.ready.val();
            self.predictor[i].beats.valid.next = self.cutter.beats.valid.val();
            self.predictor[i].beats.item.next = self.cutter.beats.item.val();
            self.predictor[i].opens.next = self.cutter.opens.val();
            self.predictor[i].geometry.next = self.cutter.geometry.val();
            Producer::<Beat>::join(&mut self.predictor[i].results, &mut self.encoder.source);
        }

        self.headers.push.valid.next = self.cutter.opens.val();
        self.headers.push.item.next = self.cutter.header.val();
        self.crc.passes.next = self.cutter.beats.valid.val();
        self.crc.beat.next = self.cutter.beats.item.val();
        Producer::<Word>::join(&mut self.crc.crcs, &mut self.crcs.push);

        self.coded_bytes.value.next = self.encoder.sink.item.val().keep;
        self.words.push.valid.next = self.encoder.sink.valid.val();
        self.words.push.item.next.data = self.encoder.sink.item.val().data;
        self.words.push.item.next.size = self.coded_bytes.length.val();
        self.words.push.item.next.last = self.encoder.sink.item.val().last;
        self.encoder.sink.ready.next = self.words.push.ready.val();
        Producer::<SizedBeat>::join(&mut self.words.pop, &mut self.downsizer.sized);
        Producer::<Beat>::join(&mut self.downsizer.beats, &mut self.framer.codes);
        Producer::<RecordHeader>::join(&mut self.headers.pop, &mut self.framer.headers);
        Producer::<Word>::join(&mut self.crcs.pop, &mut self.framer.crcs);
        Producer::<WireByte>::join(&mut self.framer.bytes, &mut self.stuffer.bytes);

        self.m_axis_tvalid.next = self.stuffer.stuffed.valid.val();
        self.m_axis_tdata.next = self.stuffer.stuffed.item.val().data;
        self.m_axis_tlast.next = self.stuffer.stuffed.item.val().last;
        self.stuffer.stuffed.ready.next = self.m_axis_tready.val();
    }
}
