//! One encoder between its buffers.

use crate::coverage::Coverage;
use crate::model::engine::encoder::Encoder;
use crate::model::engine::interface::{Beat, Events};
use crate::model::kit::held::Held;
use crate::model::kit::ram_fifo::RamFifo;
use crate::model::resize::piece::Piece;
use crate::model::resize::slicer::Slicer;
use crate::model::resize::stacker::Stacker;
use lzwcore_hw::{CODED_BYTES, Config};

/// How many segments may end in the spill.
const MOST_ENDINGS: u8 = 2;

pub struct Lane<const K: usize> {
    input_buffer: RamFifo<Piece>,
    slicer: Slicer,
    encoder: Encoder<K>,
    spill: Option<RamFifo<Piece>>,
    endings: u8,
    stacker: Stacker,
    output_buffer: RamFifo<Piece>,
    /// Nothing moves after the encoder until a word comes or a row is taken, and there is room for a word.
    is_at_rest: bool,
    /// The circuit has no such counter.
    full_cycles: u64,
}

impl<const K: usize> Lane<K> {
    pub fn new(config: &Config) -> Self {
        let (row_bytes, spill_bytes) = config.output_buffer_parts();
        Lane {
            input_buffer: RamFifo::new(config.input_buffer / config.input_bytes()),
            slicer: Slicer::new(config.input_bytes(), config.bytes_per_cycle),
            encoder: Encoder::new(&config.lane()),
            spill: (spill_bytes > 0).then(|| RamFifo::new(spill_bytes / CODED_BYTES)),
            endings: 0,
            stacker: Stacker::new(config.output_bytes()),
            output_buffer: RamFifo::new(row_bytes / config.output_bytes()),
            is_at_rest: true,
            full_cycles: 0,
        }
    }

    pub fn reset(&mut self, config: &Config) {
        [&mut self.input_buffer, &mut self.output_buffer]
            .into_iter()
            .chain(&mut self.spill)
            .for_each(RamFifo::reset);
        self.slicer.reset();
        self.encoder.reset(&config.lane());
        self.stacker.reset();
        self.endings = 0;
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
    pub fn row(&self) -> Option<&Piece> {
        self.output_buffer.head()
    }

    #[inline(always)]
    pub fn step(&mut self, dealt: Option<&Piece>, rows_ready: bool) -> Events {
        let (beat, is_used_up) = match self.input_buffer.head().filter(|_| self.encoder.ready()) {
            Some(piece) if !piece.last => {
                let (slice, is_used_up) = self.slicer.step_within_packet::<K>(piece);
                (Held::new(slice), is_used_up)
            }
            Some(piece) => {
                let (slice, is_used_up) = self.slicer.step(piece);
                (Held::new(slice.into()), is_used_up)
            }
            None => (Held::default(), false),
        };
        self.input_buffer.step(dealt.copied(), is_used_up);

        let sink_ready = self.is_at_rest || self.sink_ready();
        if !sink_ready && self.spill.as_ref().is_none_or(|spill| !spill.ready()) {
            self.full_cycles += 1;
        }
        let (coded, events) = self.encoder.step(beat, sink_ready);
        if coded.is_some() | rows_ready | !self.is_at_rest {
            self.drain(coded, rows_ready);
        }
        events
    }

    #[inline(always)]
    fn sink_ready(&self) -> bool {
        match &self.spill {
            Some(spill) => spill.ready() && self.endings < MOST_ENDINGS,
            None => self.stacker.ready(self.output_buffer.ready()),
        }
    }

    /// A cycle of the blocks after the encoder.
    #[inline(always)]
    fn drain(&mut self, coded: Held<Beat>, rows_ready: bool) {
        let stacker_ready = self.stacker.ready(self.output_buffer.ready());
        let mut word = coded
            .get()
            .map(|beat| Piece { bits: Piece::of(beat).bits - beat.spare_bits, ..Piece::of(beat) });
        if let Some(spill) = &mut self.spill {
            let leaving = spill.head().copied().filter(|_| stacker_ready);
            let ends = |word: Option<Piece>| u8::from(word.is_some_and(|word| word.last));
            self.endings = self.endings + ends(word) - ends(leaving);
            spill.step(word, stacker_ready);
            word = leaving;
        }
        self.output_buffer.step(self.stacker.row(), rows_ready);
        if stacker_ready {
            self.stacker.step(word);
        }
        self.is_at_rest = self.stacker.row().is_none()
            && self.output_buffer.is_at_rest()
            && self.spill.as_ref().is_none_or(|spill| spill.head().is_none() && spill.is_at_rest());
    }
}
