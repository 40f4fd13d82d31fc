//! One encoder between its buffers.

use super::overflow_fifo::OverflowFifo;
use crate::coverage::Coverage;
use crate::model::engine::encoder::Encoder;
use crate::model::engine::encoder::matching::Matching;
use crate::model::engine::interface::{Events, NarrowBeat};
use crate::model::kit::ram_fifo::RamFifo;
use crate::model::kit::valid::Valid;
use crate::model::resize::downsizer::Downsizer;
use crate::model::resize::sized_beat::SizedBeat;
use crate::model::resize::upsizer::Upsizer;
use lzwcore_hw::Config;

pub struct Lane<M> {
    input_buffer: RamFifo<SizedBeat>,
    downsizer: Downsizer,
    encoder: Encoder<M>,
    overflow_fifo: OverflowFifo,
    upsizer: Upsizer,
    output_buffer: RamFifo<SizedBeat>,
    /// Nothing moves after the encoder until a word comes or a row is taken, and there is room for
    /// a word.
    is_at_rest: bool,
    /// The cycles without room for output, for the soak. The circuit has no such counter.
    full_cycles: u64,
}

impl<M: Matching> Lane<M> {
    pub fn new(config: &Config) -> Self {
        let downsizer = Downsizer::new(config.input_bytes(), config.bytes_per_cycle);
        let is_registered = config.is_pipelined();
        Lane {
            input_buffer: RamFifo::with_registers(
                config.input_buffer / config.input_bytes(),
                [is_registered; 2],
            ),
            downsizer: if M::IS_PIPELINED { downsizer.ending_on_last_byte() } else { downsizer },
            encoder: Encoder::new(&config.lane()),
            overflow_fifo: OverflowFifo::new(config),
            upsizer: Upsizer::new(config.output_bytes()),
            output_buffer: RamFifo::with_registers(
                config.output_buffer_parts().0 / config.output_bytes(),
                [false, is_registered],
            ),
            is_at_rest: true,
            full_cycles: 0,
        }
    }

    pub fn reset(&mut self, config: &Config) {
        self.input_buffer.reset();
        self.output_buffer.reset();
        self.overflow_fifo = OverflowFifo::new(config);
        self.downsizer.reset();
        self.encoder.reset(&config.lane());
        self.upsizer.reset();
        self.is_at_rest = true;
        self.full_cycles = 0;
    }

    pub fn coverage(&self) -> Coverage {
        Coverage { full_lane_cycles: self.full_cycles, ..self.encoder.coverage() }
    }

    pub fn skip_sweep(&mut self) {
        self.encoder.skip_sweep();
    }

    pub fn is_waiting(&self) -> bool {
        self.encoder.is_waiting()
    }

    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.input_buffer.ready()
    }

    #[inline(always)]
    pub fn row(&self) -> Option<&SizedBeat> {
        self.output_buffer.head()
    }

    #[inline(always)]
    pub fn step(&mut self, distributed: Option<&SizedBeat>, rows_ready: bool) -> Events {
        let (beat, is_used_up) = match self.input_buffer.head().filter(|_| self.encoder.ready()) {
            Some(sized_beat) if !sized_beat.last => {
                let (slice, is_used_up) = self.downsizer.step_within_packet(sized_beat, M::BYTES);
                (Valid::new(slice), is_used_up)
            }
            Some(sized_beat) => {
                let (slice, is_used_up) = self.downsizer.step(sized_beat);
                (Valid::new(slice.into()), is_used_up)
            }
            None => (Valid::default(), false),
        };
        self.input_buffer.step(distributed.copied(), is_used_up);

        let sink_ready = self.is_at_rest || self.overflow_fifo.ready();
        self.full_cycles += u64::from(!sink_ready && self.overflow_fifo.is_full());
        let (coded, events) = self.encoder.step_narrow(beat, sink_ready);
        if coded.is_some() | rows_ready | !self.is_at_rest {
            self.drain(coded, rows_ready);
        }
        events
    }

    /// A cycle of the blocks after the encoder.
    #[inline(always)]
    fn drain(&mut self, coded: Valid<NarrowBeat>, rows_ready: bool) {
        let upsizer_ready = self.upsizer.ready(self.output_buffer.ready());
        let word = self.overflow_fifo.step(coded.get(), upsizer_ready);
        self.output_buffer.step(self.upsizer.row(), rows_ready);
        if upsizer_ready {
            self.upsizer.step(word);
        }
        self.is_at_rest = self.upsizer.row().is_none()
            && self.output_buffer.is_at_rest()
            && self.overflow_fifo.is_empty();
    }
}
