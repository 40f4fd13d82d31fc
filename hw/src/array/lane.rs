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
        downsizer: Downsizer =
            if config.lane().is_seamless() { downsizer.ending_on_last_byte() } else { downsizer },
        encoder: Encoder = Encoder::new(&config.lane()),
        overflow_fifo: OverflowFifo = OverflowFifo::new(config),
        upsizer: Upsizer =
            Upsizer::new(row.resized(CODED_BYTES, unit_bits), config.output_bytes(), unit_bits),
        output_buffer: RamFifo<SizedBeat> = RamFifo::with_registers(
            row,
            config.output_buffer_parts().0 / config.output_bytes(),
            [false, is_registered],
        ),
    } where {
        let is_registered = config.is_pipelined();
        let plain = masks::plain(config);
        let row = masks::coded(config);
        let unit_bits = masks::coded_unit_bits(config);
        let downsizer = Downsizer::new(plain, config.bytes_per_cycle);
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, input_buffer, downsizer, encoder, overflow_fifo, upsizer);
        clock!(self, clock, output_buffer);
        self.input_buffer.rst.next = self.rst.val();
        self.downsizer.rst.next = self.rst.val();
        self.encoder.rst.next = self.rst.val();
        self.overflow_fifo.rst.next = self.rst.val();
        self.upsizer.rst.next = self.rst.val();
        self.output_buffer.rst.next = self.rst.val();
        self.events.next = self.encoder.events.val();

        Consumer::<SizedBeat>::link(&mut self.sized, &mut self.input_buffer.push);
        Producer::<SizedBeat>::join(&mut self.input_buffer.pop, &mut self.downsizer.sized);
        Producer::<Beat>::join(&mut self.downsizer.beats, &mut self.encoder.source);
        Producer::<Beat>::join(&mut self.encoder.sink, &mut self.overflow_fifo.push);
        Producer::<SizedBeat>::join(&mut self.overflow_fifo.pop, &mut self.upsizer.narrow);
        Producer::<SizedBeat>::join(&mut self.upsizer.wide, &mut self.output_buffer.push);
        Producer::<SizedBeat>::link(&mut self.rows, &mut self.output_buffer.pop);
    }
}
