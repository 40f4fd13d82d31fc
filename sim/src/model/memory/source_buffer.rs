//! Words from memory as a job's pieces.

use super::descriptor::Descriptor;
use super::placer::Cut;

use crate::model::kit::fifo::Fifo;
use crate::model::kit::ram_fifo::RamFifo;
use crate::model::resize::aligner::Aligner;
use crate::model::resize::piece::Piece;
use lzwcore_hw::memory::accelerator::BUFFER_BEATS;

pub struct SourceBuffer {
    aligner: Aligner,
    buffer: RamFifo<Piece>,
    outlet: Fifo<Piece>,
    skips_word: bool,
    pub is_closed: bool,
    tag: u8,
    lanes: u32,
}

impl SourceBuffer {
    pub fn new(lanes: usize) -> SourceBuffer {
        let buffer = RamFifo::new(BUFFER_BEATS);
        let outlet = Fifo::default();
        SourceBuffer {
            aligner: Aligner::default(),
            buffer,
            outlet,
            skips_word: false,
            is_closed: false,
            tag: 0,
            lanes: lanes as u32,
        }
    }

    #[inline(always)]
    pub fn level(&self) -> usize {
        self.buffer.level()
    }

    #[inline(always)]
    pub fn piece(&self) -> Option<Piece> {
        self.outlet.head().get()
    }

    pub fn open(&mut self, descriptor: &Descriptor) {
        self.skips_word = !descriptor.source.is_multiple_of(self.lanes.into());
        self.is_closed = false;
    }

    #[inline(always)]
    pub fn step(
        &mut self,
        descriptor: &Descriptor,
        word: Option<(u128, u32)>,
        closes: bool,
        cut: Cut,
        is_taken: bool,
    ) {
        let mut pushed = None;
        if let Some((data, size)) =
            word.or((closes && !self.is_closed && self.buffer.ready()).then_some((0, 0)))
        {
            let (data, size) = self.aligner.step(
                data,
                size,
                (descriptor.source as u32).wrapping_neg() & (self.lanes - 1),
                self.lanes,
            );
            let piece = Piece {
                data,
                bits: 8 * size as u8,
                last: size < self.lanes,
                fault: 0,
                job: descriptor.job,
            };
            pushed = (closes || !self.skips_word).then_some(piece);
            self.skips_word = false;
            self.is_closed = pushed.is_some() && piece.last;
        }
        let has_room = self.outlet.ready();
        let leaving = self
            .buffer
            .head()
            .copied()
            .filter(|piece| has_room && (piece.last || !cut.applies_to(self.tag)));
        self.tag = self.tag.wrapping_add(leaving.is_some_and(|piece| piece.last).into());
        self.outlet.step(leaving, is_taken);
        self.buffer.step(pushed, has_room);
    }
}
