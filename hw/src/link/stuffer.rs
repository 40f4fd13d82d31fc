//! Keeps the flag out of a frame's bytes.

use super::interface::{ESCAPE, ESCAPE_MASK, FLAG, WireByte};
use crate::engine::interface::Beat;
use crate::kit::*;

block! {
    /// Sends the two bytes that a receiver would misread as an escape and the byte with one bit flipped, as
    /// RFC 1662 does. A queue cuts every path between its two sides.
    pub struct Stuffer() {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub bytes: Consumer<WireByte> = Consumer::new(WireByte::mask()),
        pub stuffed: Producer<Beat> = Producer::new(Beat { keep: Word(0), ..Beat::of(1) }),
        queue: Fifo<WireByte> = Fifo::new(WireByte::mask(), 2),
        /// The escape of the byte at the queue's head has gone.
        is_escaped: DFF<Bit>,
        escapes: Signal<Local, Bit>,
        flag_byte: Param = param(FLAG.into()),
        escape_byte: Param = param(ESCAPE.into()),
        escape_mask: Param = param(ESCAPE_MASK.into()),
    }
}

impl Logic for Stuffer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_escaped);
        clock!(self, clock, queue);
        self.queue.rst.next = self.rst.val();
        Consumer::<WireByte>::link(&mut self.bytes, &mut self.queue.push);
        self.escapes.next = !self.is_escaped.q.val()
            & !self.queue.pop.item.val().is_flag
            & ((self.queue.pop.item.val().data == self.flag_byte.val())
                | (self.queue.pop.item.val().data == self.escape_byte.val()));
        self.queue.pop.ready.next = self.stuffed.ready.val() & !self.escapes.val();
        self.stuffed.valid.next = self.queue.pop.valid.val();
        self.stuffed.item.next.last = self.queue.pop.item.val().last;
        self.stuffed.item.next.data = self.queue.pop.item.val().data;
        if self.queue.pop.item.val().is_flag {
            self.stuffed.item.next.data = self.flag_byte.val();
        } else if self.escapes.val() {
            self.stuffed.item.next.data = self.escape_byte.val();
        } else if self.is_escaped.q.val() {
            self.stuffed.item.next.data = self.queue.pop.item.val().data ^ self.escape_mask.val();
        }
        if self.stuffed.valid.val() & self.stuffed.ready.val() {
            self.is_escaped.d.next = self.escapes.val();
        }
        if self.rst.val() {
            self.is_escaped.d.next = false;
        }
    }
}
