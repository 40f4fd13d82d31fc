//! One encoder between its buffers.

use super::pieces;
use super::spill::Spill;
use crate::config::{CODED_BYTES, Config};
use crate::engine::encoder::Encoder;
use crate::engine::interface::{Beat, Events};
use crate::kit::*;
use crate::resize::piece::Piece;
use crate::resize::slicer::Slicer;
use crate::resize::stacker::Stacker;

block! {
    /// Encodes segments in order. Both buffers are as wide as the array's ports, so that the dealer and
    /// the collector spend little time on each lane. Each segment starts a new row.
    pub struct Lane {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub pieces: Consumer<Piece>,
        pub rows: Producer<Piece>,
        pub events: Bus<Out, Events>,
        input_buffer: RamFifo<Piece>,
        slicer: Slicer,
        encoder: Encoder,
        coded_bytes: BitLength,
        spill: Vec<Spill>,
        stacker: Stacker,
        output_buffer: RamFifo<Piece>,
        coded: Bus<Local, Piece>,
        byte_shift: Param,
    }
}

impl Lane {
    pub fn new(config: &Config) -> Self {
        let plain = pieces::plain(config);
        let row = pieces::coded(config);
        let unit_bits = pieces::coded_unit_bits(config);
        let word = row.resized(CODED_BYTES, unit_bits);
        let (row_bytes, spill_bytes) = config.output_buffer_parts();
        Self {
            pieces: Consumer::new(plain),
            rows: Producer::new(row),
            events: bundle(Events::mask(&config.lane())),
            input_buffer: RamFifo::new(plain, config.input_buffer / config.input_bytes()),
            slicer: Slicer::new(plain, config.bytes_per_cycle),
            encoder: Encoder::new(&config.lane()),
            coded_bytes: BitLength::new(CODED_BYTES),
            spill: optional(spill_bytes > 0, || {
                Spill::new(word, unit_bits, spill_bytes / CODED_BYTES)
            }),
            stacker: Stacker::new(word, config.output_bytes(), unit_bits),
            output_buffer: RamFifo::new(row, row_bytes / config.output_bytes()),
            coded: bundle(word),
            byte_shift: param((8 / unit_bits).ilog2() as usize),
            ..Default::default()
        }
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, input_buffer, slicer, encoder, stacker, output_buffer);
        self.input_buffer.rst.next = self.rst.val();
        self.slicer.rst.next = self.rst.val();
        self.encoder.rst.next = self.rst.val();
        self.stacker.rst.next = self.rst.val();
        self.output_buffer.rst.next = self.rst.val();
        self.events.next = self.encoder.events.val();

        Consumer::<Piece>::link(&mut self.pieces, &mut self.input_buffer.push);
        Producer::<Piece>::join(&mut self.input_buffer.pop, &mut self.slicer.pieces);
        Producer::<Beat>::join(&mut self.slicer.beats, &mut self.encoder.source);

        self.coded_bytes.value.next = self.encoder.sink.item.val().keep;
        self.coded.next.data = self.encoder.sink.item.val().data;
        self.coded.next.size = (self.coded_bytes.length.val() << self.byte_shift.val())
            - self.encoder.sink.item.val().spare_bits;
        self.coded.next.last = self.encoder.sink.item.val().last;
        self.coded.next.fault = self.encoder.sink.item.val().fault;

        // A spill, if there is one, comes between the encoder and the stacker.
        self.stacker.narrow.valid.next = self.encoder.sink.valid.val();
        self.stacker.narrow.item.next = self.coded.val();
        self.encoder.sink.ready.next = self.stacker.narrow.ready.val();
        for i in 0..self.spill.len() {
            self.spill[i].clock.next = self.clock.val();
            self.spill[i].rst.next = self.rst.val();
            self.spill[i].push.valid.next = self.encoder.sink.valid.val();
            self.spill[i].push.item.next = self.coded.val();
            self.encoder.sink.ready.next = self.spill[i].push.ready.val();
            Producer::<Piece>::join(&mut self.spill[i].pop, &mut self.stacker.narrow);
        }
        Producer::<Piece>::join(&mut self.stacker.wide, &mut self.output_buffer.push);
        Producer::<Piece>::link(&mut self.rows, &mut self.output_buffer.pop);
    }
}
