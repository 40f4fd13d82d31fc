//! The narrow part of a lane's output buffer.

use super::masks;
use crate::config::{CODED_BYTES, Config};
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::resize::sized_beat::SizedBeat;

/// How many segments may end in an overflow FIFO. That many of the shortest pass it at a time.
pub const MOST_ENDINGS: usize = 4;

block! {
    /// A FIFO as narrow as the encoder's output, which lets a lane's output buffer grow by one
    /// block RAM. Only a segment's last beat has a size or a fault, so those fields wait in a
    /// register FIFO beside the RAM.
    ///
    /// A segment's padding is added as it leaves, where there are cycles to spare.
    pub struct OverflowFifo(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub push: Consumer<Beat> = Consumer::new(beat),
        pub pop: Producer<SizedBeat> = Producer::new(word),
        words: RamFifo<SizedBeat> = RamFifo::with_registers(
            SizedBeat { data: word.data, last: true, ..SizedBeat::default() },
            config.output_buffer_parts().1 / CODED_BYTES,
            [config.is_pipelined(); 2],
        ),
        endings: Fifo<SizedBeat> =
            Fifo::new(SizedBeat { size, fault: word.fault, ..SizedBeat::default() }, MOST_ENDINGS),
        /// The units of the oldest ending that have left, as the last word and as padding.
        sent: Reg = bundle_reg(if config.lane().pads() { size } else { Word(0) }),
        rest: Bus<Local> = bundle(size),
        is_padded: Signal<Local, Bit>,
        leaves: Signal<Local, Bit>,
        pads: Param<Bit> = flag(config.lane().pads()),
        full_size: Param = param(8 * CODED_BYTES / unit_bits),
        unit_shift: Param = param(unit_bits.ilog2() as usize),
        rounding: Param = param(unit_bits - 1),
    } where {
        let (beat, unit_bits) = (Beat::output(&config.lane()), masks::coded_unit_bits(config));
        let word = masks::coded(config).resized(CODED_BYTES, unit_bits);
        let size = Word(beat.size.0 >> unit_bits.ilog2());
    }
}

impl Logic for OverflowFifo {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sent);
        clock!(self, clock, words, endings);
        self.words.rst.next = self.rst.val();
        self.endings.rst.next = self.rst.val();
        self.push.ready.next = self.words.push.ready.val() & self.endings.push.ready.val();
        self.words.push.valid.next = self.push.valid.val() & self.push.ready.val();
        self.words.push.item.next.data = self.push.item.val().data;
        self.words.push.item.next.last = self.push.item.val().last;
        self.endings.push.valid.next = self.words.push.valid.val() & self.push.item.val().last;
        self.endings.push.item.next.size =
            (self.push.item.val().size + self.rounding.val()) >> self.unit_shift.val();
        self.endings.push.item.next.fault = self.push.item.val().fault;

        // An ending is at its queue's head a cycle before its word can be.
        self.rest.next = self.endings.pop.item.val().size - self.sent.q.val();
        self.is_padded.next = self.pads.val()
            & self.words.pop.item.val().last
            & (self.endings.pop.item.val().size > (self.sent.q.val() + self.full_size.val()));
        self.pop.valid.next = self.words.pop.valid.val();
        self.pop.item.next.data = self.words.pop.item.val().data;
        if self.sent.q.val().any() {
            self.pop.item.next.data = 0.into();
        }
        self.pop.item.next.last = self.words.pop.item.val().last & !self.is_padded.val();
        self.pop.item.next.size = self.full_size.val();
        self.pop.item.next.fault = 0.into();
        if self.words.pop.item.val().last & !self.is_padded.val() {
            self.pop.item.next.size = self.rest.val();
            self.pop.item.next.fault = self.endings.pop.item.val().fault;
        }
        self.leaves.next = self.pop.ready.val() & self.words.pop.valid.val();
        self.words.pop.ready.next = self.pop.ready.val() & !self.is_padded.val();
        self.endings.pop.ready.next =
            self.leaves.val() & self.words.pop.item.val().last & !self.is_padded.val();
        if self.rst.val() | (self.leaves.val() & !self.is_padded.val()) {
            self.sent.d.next = 0.into();
        } else if self.leaves.val() {
            self.sent.d.next = self.sent.q.val() + self.full_size.val();
        }
    }
}
