//! The narrow part of a lane's output buffer.

use crate::kit::*;
use crate::resize::sized_beat::SizedBeat;

block! {
    /// A FIFO as narrow as the encoder's output, which lets a lane's output buffer grow by one
    /// block RAM. Only a segment's last beat has a size or a fault, so those fields wait in a
    /// register FIFO beside the RAM, which holds them for two segments.
    pub struct OverflowFifo(mask: SizedBeat, unit_bits: usize, depth: usize, is_registered: bool) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub push: Consumer<SizedBeat> = Consumer::new(mask),
        pub pop: Producer<SizedBeat> = Producer::new(mask),
        words: RamFifo<SizedBeat> = RamFifo::with_registers(word, depth, [is_registered; 2]),
        endings: Fifo<SizedBeat> = Fifo::new(SizedBeat { data: Word(0), last: false, ..mask }, 2),
        full_size: Param = param(8 * mask.bytes() / unit_bits),
    } where {
        let word = SizedBeat { data: mask.data, last: true, ..SizedBeat::default() };
    }
}

impl Logic for OverflowFifo {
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
