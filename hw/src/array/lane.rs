//! One encoder between its buffers.

use super::masks;
use super::overflow_fifo::OverflowFifo;
use crate::config::{CODED_BYTES, Config};
use crate::engine::encoder::Encoder;
use crate::engine::interface::{Beat, Events};
use crate::kit::*;
use crate::resize::downsizer::Downsizer;
use crate::resize::sized_beat::SizedBeat;
use crate::resize::upsizer::Upsizer;

block! {
    /// Encodes segments in order. Both buffers are as wide as the array's ports, so that the
    /// distributor and the collector spend little time on each lane. Each segment starts a new row.
    pub struct Lane(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub sized: Consumer<SizedBeat> = Consumer::new(plain),
        pub rows: Producer<SizedBeat> = Producer::new(row),
        pub events: Bus<Out, Events> = bundle(Events::mask(&config.lane())),
        input_buffer: RamFifo<SizedBeat> =
            RamFifo::with_registers(plain, config.input_buffer / config.input_bytes(), [is_registered; 2]),
        downsizer: Downsizer = Downsizer::new(plain, config.bytes_per_cycle),
        encoder: Encoder = Encoder::new(&config.lane()),
        coded_bytes: BitLength = BitLength::new(CODED_BYTES),
        overflow_fifo: Vec<OverflowFifo> = optional(overflow_fifo_bytes > 0, || {
            OverflowFifo::new(word, unit_bits, overflow_fifo_bytes / CODED_BYTES, is_registered)
        }),
        upsizer: Upsizer = Upsizer::new(word, config.output_bytes(), unit_bits),
        output_buffer: RamFifo<SizedBeat> = RamFifo::with_registers(
            row,
            row_bytes / config.output_bytes(),
            [is_registered && overflow_fifo_bytes == 0, is_registered],
        ),
        coded: Bus<Local, SizedBeat> = bundle(word),
        byte_shift: Param = param((8 / unit_bits).ilog2() as usize),
    } where {
        let is_registered = config.is_pipelined();
        let plain = masks::plain(config);
        let row = masks::coded(config);
        let unit_bits = masks::coded_unit_bits(config);
        let word = row.resized(CODED_BYTES, unit_bits);
        let (row_bytes, overflow_fifo_bytes) = config.output_buffer_parts();
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, input_buffer, downsizer, encoder, upsizer, output_buffer);
        self.input_buffer.rst.next = self.rst.val();
        self.downsizer.rst.next = self.rst.val();
        self.encoder.rst.next = self.rst.val();
        self.upsizer.rst.next = self.rst.val();
        self.output_buffer.rst.next = self.rst.val();
        self.events.next = self.encoder.events.val();

        Consumer::<SizedBeat>::link(&mut self.sized, &mut self.input_buffer.push);
        Producer::<SizedBeat>::join(&mut self.input_buffer.pop, &mut self.downsizer.sized);
        Producer::<Beat>::join(&mut self.downsizer.beats, &mut self.encoder.source);

        self.coded_bytes.value.next = self.encoder.sink.item.val().keep;
        self.coded.next.data = self.encoder.sink.item.val().data;
        self.coded.next.size = (self.coded_bytes.length.val() << self.byte_shift.val())
            - self.encoder.sink.item.val().spare_bits;
        self.coded.next.last = self.encoder.sink.item.val().last;
        self.coded.next.fault = self.encoder.sink.item.val().fault;

        // An overflow FIFO, if there is one, comes between the encoder and the upsizer.
        self.upsizer.narrow.valid.next = self.encoder.sink.valid.val();
        self.upsizer.narrow.item.next = self.coded.val();
        self.encoder.sink.ready.next = self.upsizer.narrow.ready.val();
        for i in 0..self.overflow_fifo.len() {
            self.overflow_fifo[i].clock.next = self.clock.val();
            self.overflow_fifo[i].rst.next = self.rst.val();
            self.overflow_fifo[i].push.valid.next = self.encoder.sink.valid.val();
            self.overflow_fifo[i].push.item.next = self.coded.val();
            self.encoder.sink.ready.next = self.overflow_fifo[i].push.ready.val();
            Producer::<SizedBeat>::join(&mut self.overflow_fifo[i].pop, &mut self.upsizer.narrow);
        }
        Producer::<SizedBeat>::join(&mut self.upsizer.wide, &mut self.output_buffer.push);
        Producer::<SizedBeat>::link(&mut self.rows, &mut self.output_buffer.pop);
    }
}
