//! The narrow part of a lane's output buffer.

use crate::kit::*;
use crate::resize::piece::Piece;

block! {
    /// A queue for an encoder's own narrow pieces, which lets an output buffer grow by one block RAM.
    /// Only a last piece has a size or a fault, so those wait beside the RAM, for two segments.
    pub struct Spill {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub push: Consumer<Piece>,
        pub pop: Producer<Piece>,
        words: RamFifo<Piece>,
        endings: Fifo<Piece>,
        full_size: Param,
    }
}

impl Spill {
    pub fn new(mask: Piece, unit_bits: usize, depth: usize) -> Self {
        Self {
            push: Consumer::new(mask),
            pop: Producer::new(mask),
            words: RamFifo::new(Piece { data: mask.data, last: true, ..Piece::default() }, depth),
            endings: Fifo::new(Piece { data: Word(0), last: false, ..mask }, 2),
            full_size: param(8 * mask.bytes() / unit_bits),
            ..Default::default()
        }
    }
}

impl Logic for Spill {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, words, endings);
        self.words.rst.next = self.rst.val();
        self.endings.rst.next = self.rst.val();
        self.push.ready.next = self.words.push.ready.val() & self.endings.push.ready.val();
        self.words.push.valid.next = self.push.valid.val() & self.push.ready.val();
        self.words.push.item.next = self.push.item.val();
        self.endings.push.valid.next =
            self.push.valid.val() & self.push.ready.val() & self.push.item.val().last;
        self.endings.push.item.next = self.push.item.val();

        // An ending is at its queue's head a cycle before its word can be.
        self.pop.valid.next = self.words.pop.valid.val();
        self.pop.item.next = self.words.pop.item.val();
        self.pop.item.next.size = self.full_size.val();
        if self.words.pop.item.val().last {
            self.pop.item.next.size = self.endings.pop.item.val().size;
            self.pop.item.next.fault = self.endings.pop.item.val().fault;
        }
        self.words.pop.ready.next = self.pop.ready.val();
        self.endings.pop.ready.next =
            self.pop.ready.val() & self.words.pop.valid.val() & self.words.pop.item.val().last;
    }
}
