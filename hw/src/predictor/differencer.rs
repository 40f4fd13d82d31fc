//! The predictor's arithmetic before an encoder.

use super::byte_lanes::{HISTORY_BITS, History};
use super::pixel_beat::PixelBeat;
use super::sample_adder::SampleAdder;
use crate::engine::interface::WIDEST_PIXEL;
use crate::kit::*;

block! {
    /// Subtracts from each predicted sample the one a pixel before it, in one pipeline stage.
    pub struct Differencer(bytes: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub advance: Signal<In, Bit>,
        pub beat: Bus<In, PixelBeat> = bundle(mask),
        pub result: Bus<Out, PixelBeat> = bundle(mask),
        history: History = History::new(bytes),
        sample_adder: SampleAdder = SampleAdder::new(bytes, true),
        held: Reg<PixelBeat> = bundle_reg(mask),
        prediction: Reg = bundle_reg(mask.data),
        /// The beat and the history below it, as they pass through a barrel shifter.
        delayed: Bus<Local> = bundle(mask.data),
        below: Bus<Local> = bus(HISTORY_BITS),
        shift: Vec<Param> = (0..WIDEST_PIXEL.ilog2()).map(|bit| param(8 << bit)).collect(),
        history_bits: Param = param(HISTORY_BITS),
    } where {
        let mask = PixelBeat::mask(bytes);
    }
}

impl Logic for Differencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, prediction);
        clock!(self, clock, history);
        self.history.passes.next = self.advance.val() & self.beat.val().valid;
        self.history.data.next = self.beat.val().data;

        self.delayed.next = (self.beat.val().data << 8)
            | (self.history.recent.val() >> (self.history_bits.val() - 8));
        self.below.next = self.history.recent.val() << 8;
        for i in 0..self.shift.len() {
            if self.beat.val().lag.get_bit(i) {
                self.delayed.next = (self.delayed.val() << self.shift[i].val())
                    | (self.below.val() >> (self.history_bits.val() - self.shift[i].val()));
                self.below.next = self.below.val() << self.shift[i].val();
            }
        }
        if self.advance.val() {
            self.held.d.next = self.beat.val();
            self.prediction.d.next = self.delayed.val();
        }
        if self.rst.val() {
            self.held.d.next.valid = false;
        }

        self.sample_adder.beat.next = self.held.q.val();
        self.sample_adder.operand.next = self.prediction.q.val();
        self.result.next = self.held.q.val();
        self.result.next.data = self.sample_adder.result.val();
    }
}
