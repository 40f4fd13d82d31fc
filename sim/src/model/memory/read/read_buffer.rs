//! Words from memory as a job's beats.

use super::descriptor::Descriptor;
use crate::model::memory::write::burst_splitter::Cancel;

use crate::model::kit::fifo::Fifo;
use crate::model::kit::ram_fifo::RamFifo;
use crate::model::resize::aligner::Aligner;
use crate::model::resize::sized_beat::SizedBeat;
use lzwcore_hw::Accelerator;
use lzwcore_hw::accelerator::BUFFER_BEATS;

pub struct ReadBuffer {
    aligner: Aligner,
    buffer: RamFifo<SizedBeat>,
    output_fifo: Fifo<SizedBeat>,
    has_pipeline_register: bool,
    skips_word: bool,
    pub is_closed: bool,
    tag: u8,
    byte_lanes: u32,
}

impl ReadBuffer {
    pub fn new(accelerator: &Accelerator) -> ReadBuffer {
        let buffer = RamFifo::new(BUFFER_BEATS);
        let output_fifo = Fifo::default();
        ReadBuffer {
            aligner: Aligner::default(),
            buffer,
            output_fifo,
            has_pipeline_register: accelerator.has_pipeline_registers(),
            skips_word: false,
            is_closed: false,
            tag: 0,
            byte_lanes: accelerator.bus_bytes() as u32,
        }
    }

    #[inline(always)]
    pub fn level(&self) -> usize {
        self.buffer.level()
    }

    #[inline(always)]
    pub fn sized_beat(&self) -> Option<SizedBeat> {
        self.output_fifo.head().get()
    }

    pub fn open(&mut self, descriptor: &Descriptor) {
        self.skips_word = !descriptor.source.is_multiple_of(self.byte_lanes.into());
        self.is_closed = false;
    }

    #[inline(always)]
    pub fn step(
        &mut self,
        descriptor: &Descriptor,
        word: Option<(u128, u32)>,
        closes: bool,
        cancel: Cancel,
        is_taken: bool,
    ) {
        let mut pushed = None;
        if let Some((data, size)) =
            word.or((closes && !self.is_closed && self.buffer.ready()).then_some((0, 0)))
        {
            let (data, size) = self.aligner.step(
                data,
                size,
                (descriptor.source as u32).wrapping_neg() & (self.byte_lanes - 1),
                self.byte_lanes,
            );
            let sized_beat = SizedBeat {
                data,
                bits: 8 * size as u8,
                last: size < self.byte_lanes,
                fault: 0,
                job: descriptor.job,
            };
            pushed = (closes || !self.skips_word).then_some(sized_beat);
            self.skips_word = false;
            self.is_closed = pushed.is_some() && sized_beat.last;
        }
        let has_room = self.output_fifo.has_room(self.has_pipeline_register, is_taken);
        let leaving = self
            .buffer
            .head()
            .copied()
            .filter(|sized_beat| has_room && (sized_beat.last || !cancel.applies_to(self.tag)));
        self.tag = self.tag.wrapping_add(leaving.is_some_and(|sized_beat| sized_beat.last).into());
        self.output_fifo.step(leaving, is_taken);
        self.buffer.step(pushed, has_room);
    }
}
