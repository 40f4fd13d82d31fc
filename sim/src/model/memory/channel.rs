//! One engine at the bus's width, with the CRC-32 of its uncompressed side.

use crate::model::any_engine::AnyEngine;
use crate::model::engine::interface::Beat;
use crate::model::kit::fifo::Fifo;
use crate::model::kit::ram_fifo::RamFifo;
use crate::model::resize::converters::{BeatMaker, PieceMaker};
use crate::model::resize::piece::Piece;
use lzwcore_hw::{Accelerator, Config, Core};

/// Bytes are summed in batches of about this many.
const BATCH: usize = 1024;

#[derive(Default)]
struct Summer {
    hasher: crc32fast::Hasher,
    unsummed: Vec<u8>,
    /// After a last beat: the sum, and the cycles before it is offered.
    ending: Option<(u32, usize)>,
}

impl Summer {
    #[inline(always)]
    fn sum(&self) -> Option<u32> {
        self.ending.filter(|(_, wait)| *wait == 0).map(|(sum, _)| sum)
    }

    #[inline(always)]
    fn step(&mut self, passing: Option<Beat>, sums_ready: bool) {
        self.ending = self
            .ending
            .filter(|(_, wait)| *wait > 0 || !sums_ready)
            .map(|(sum, wait)| (sum, wait.saturating_sub(1)));
        let Some(beat) = passing else { return };
        let size = beat.keep.trailing_ones() as usize;
        let length = self.unsummed.len();
        self.unsummed.extend_from_slice(&beat.data.to_le_bytes());
        self.unsummed.truncate(length + size);
        if beat.last || length >= BATCH {
            self.hasher.update(&self.unsummed);
            self.unsummed.clear();
        }
        if beat.last {
            self.ending = Some((std::mem::take(&mut self.hasher).finalize(), size));
        }
    }
}

pub struct Channel {
    beat_maker: BeatMaker,
    pub engine: AnyEngine,
    outlet: Fifo<Beat>,
    piece_maker: PieceMaker,
    summer: Summer,
    sums: RamFifo<u32>,
    sums_input: bool,
    /// How many of the engine's cycles have had each `Stall`. The circuit has no such counters.
    pub stall_cycles: [u64; 4],
}

impl Channel {
    /// `engine` has just been reset.
    pub fn new(accelerator: &Accelerator, config: &Config, engine: AnyEngine) -> Channel {
        Channel {
            beat_maker: BeatMaker::new(accelerator.bus_bytes, config.input_bytes()),
            engine,
            outlet: Fifo::default(),
            piece_maker: PieceMaker::new(config.output_bytes(), accelerator.bus_bytes),
            summer: Summer::default(),
            sums: RamFifo::new(accelerator.queued_jobs()),
            sums_input: config.core == Core::Encoder,
            stall_cycles: [0; 4],
        }
    }

    #[inline(always)]
    pub fn piece(&self) -> Option<Piece> {
        self.piece_maker.piece()
    }

    #[inline(always)]
    pub fn sum(&self) -> Option<u32> {
        self.sums.head().copied()
    }

    /// Returns whether `source` is taken.
    #[inline(always)]
    pub fn step(&mut self, source: Option<Piece>, sink_ready: bool, sums_ready: bool) -> bool {
        let is_summing = self.summer.ending.is_some();
        let (entering, is_taken) =
            self.beat_maker.step(source, self.engine.ready() && !(self.sums_input && is_summing));

        let (made, events) = self.engine.step(entering, self.outlet.ready());
        self.stall_cycles[events.stall() as usize] += 1;

        let leaving = self.outlet.head().get().filter(|_| self.sums_input || !is_summing);
        let leaves = self.piece_maker.step(leaving, sink_ready);
        self.outlet.step(made, leaves);
        let sum = self.summer.sum();
        let has_room = self.sums.ready();
        self.summer
            .step(if self.sums_input { entering } else { leaving.filter(|_| leaves) }, has_room);
        self.sums.step(sum, sums_ready);
        is_taken
    }
}
