//! One engine at the bus's width, with the CRC-32 of its uncompressed side.

use crate::model::any_engine::AnyEngine;
use crate::model::engine::interface::Beat;
use crate::model::kit::fifo::Fifo;
use crate::model::kit::ram_fifo::RamFifo;
use crate::model::resize::converters::{InputResizer, OutputResizer};
use crate::model::resize::sized_beat::SizedBeat;

use lzwcore_hw::{Accelerator, Config, Core};

/// Bytes are summed in batches of about this many.
const BATCH: usize = 1024;

#[derive(Default)]
struct Crc32 {
    hasher: crc32fast::Hasher,
    unchecked: Vec<u8>,
    /// After a last beat: the CRC, and the cycles before it is offered.
    ending: Option<(u32, usize)>,
}

impl Crc32 {
    #[inline(always)]
    fn crc(&self) -> Option<u32> {
        self.ending.filter(|(_, wait)| *wait == 0).map(|(crc, _)| crc)
    }

    #[inline(always)]
    fn step(&mut self, passing: Option<Beat>, crcs_ready: bool) {
        self.ending = self
            .ending
            .filter(|(_, wait)| *wait > 0 || !crcs_ready)
            .map(|(crc, wait)| (crc, wait.saturating_sub(1)));
        let Some(beat) = passing else { return };
        let size = beat.keep.trailing_ones() as usize;
        let length = self.unchecked.len();
        self.unchecked.extend_from_slice(&beat.data.to_le_bytes());
        self.unchecked.truncate(length + size);
        if beat.last || length >= BATCH {
            self.hasher.update(&self.unchecked);
            self.unchecked.clear();
        }
        if beat.last {
            self.ending = Some((std::mem::take(&mut self.hasher).finalize(), size));
        }
    }
}

pub struct EngineWrapper {
    input_resizer: InputResizer,
    pub engine: AnyEngine,
    output_fifo: Fifo<Beat>,
    has_pipeline_register: bool,
    output_resizer: OutputResizer,
    crc32: Crc32,
    crcs: RamFifo<u32>,
    checks_input: bool,
    /// How many of the engine's cycles have had each `Stall`. The circuit has no such counters.
    pub stall_cycles: [u64; 4],
    pub has_had_input: bool,
}

impl EngineWrapper {
    /// `engine` has just been reset.
    pub fn new(accelerator: &Accelerator, config: &Config, engine: AnyEngine) -> EngineWrapper {
        EngineWrapper {
            input_resizer: InputResizer::new(accelerator.bus_bytes(), config.input_bytes()),
            engine,
            output_fifo: Fifo::default(),
            has_pipeline_register: accelerator.has_pipeline_registers(),
            output_resizer: OutputResizer::new(config.output_bytes(), accelerator.bus_bytes()),
            crc32: Crc32::default(),
            crcs: RamFifo::new(accelerator.queued_jobs()),
            checks_input: config.core == Core::Encoder,
            stall_cycles: [0; 4],
            has_had_input: false,
        }
    }

    #[inline(always)]
    pub fn sized_beat(&self) -> Option<SizedBeat> {
        self.output_resizer.sized_beat()
    }

    #[inline(always)]
    pub fn crc(&self) -> Option<u32> {
        self.crcs.head().copied()
    }

    /// Returns whether `source` is taken.
    #[inline(always)]
    pub fn step(&mut self, source: Option<SizedBeat>, sink_ready: bool, crcs_ready: bool) -> bool {
        let is_finishing_crc = self.crc32.ending.is_some();
        let (entering, is_taken) = self
            .input_resizer
            .step(source, self.engine.ready() && !(self.checks_input && is_finishing_crc));

        let leaving =
            self.output_fifo.head().get().filter(|_| self.checks_input || !is_finishing_crc);
        let leaves = self.output_resizer.step(leaving, sink_ready);
        let has_room = self.output_fifo.has_room(self.has_pipeline_register, leaves);
        let (made, events) = self.engine.step(entering, has_room);
        self.stall_cycles[events.stall() as usize] += 1;
        self.has_had_input |= entering.is_some();
        self.output_fifo.step(made.only_if(has_room), leaves);
        let crc = self.crc32.crc();
        let has_room = self.crcs.ready();
        self.crc32
            .step(if self.checks_input { entering } else { leaving.filter(|_| leaves) }, has_room);
        self.crcs.step(crc, crcs_ready);
        is_taken
    }
}
