//! The predictor's arithmetic behind a decoder.

use super::byte_lanes::History;
use super::pixel_beat::PixelBeat;
use super::sample_adder::SampleAdder;
use crate::engine::interface::WIDEST_PIXEL;
use crate::kit::*;

block! {
    /// One pipeline stage of a prefix sum within a beat. It adds the sample that lies a fixed number
    /// of pixels back. Afterwards `predicted` says that the sum has not yet reached a row's start.
    struct PrefixStage(bytes: usize, pixels_back: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub advance: Signal<In, Bit>,
        pub beat: Bus<In, PixelBeat> = bundle(mask),
        pub summed: Bus<Out, PixelBeat> = bundle(mask),
        sample_adder: SampleAdder = SampleAdder::new(bytes, false),
        held: Reg<PixelBeat> = bundle_reg(mask),
        reached_start: Bus<Local> = bundle(mask.predicted),
        /// The distance in bytes, for each size of pixel from 1 up at which that is still within the beat.
        distance: Vec<Param> = (pixels_back..bytes).step_by(pixels_back).map(param).collect(),
    } where {
        let mask = PixelBeat::mask(bytes);
    }
}

impl Logic for PrefixStage {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        self.summed.next = self.held.q.val();
        self.sample_adder.beat.next = self.beat.val();
        self.sample_adder.operand.next = 0.into();
        self.reached_start.next = 0.into();
        for i in 0..self.distance.len() {
            if self.beat.val().lag == i {
                self.sample_adder.operand.next =
                    self.beat.val().data << (self.distance[i].val() << 3);
                self.reached_start.next = !self.beat.val().predicted << self.distance[i].val();
            }
        }
        if self.advance.val() {
            self.held.d.next = self.beat.val();
            self.held.d.next.data = self.sample_adder.result.val();
            self.held.d.next.predicted = self.beat.val().predicted & !self.reached_start.val();
        }
        if self.rst.val() {
            self.held.d.next.valid = false;
        }
    }
}

block! {
    /// Adds to each predicted sample the result a pixel before it, at a beat a cycle.
    ///
    /// The prefix stages sum within the beat. Only the last stage, which adds the pixel before the
    /// beat, has a loop.
    pub struct Accumulator(bytes: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub advance: Signal<In, Bit>,
        pub beat: Bus<In, PixelBeat> = bundle(mask),
        pub result: Bus<Out, PixelBeat> = bundle(mask),
        prefix_stage: Vec<PrefixStage> =
            (0..bytes.ilog2()).map(|stage| PrefixStage::new(bytes, 1 << stage)).collect(),
        history: History = History::new(bytes),
        sample_adder: SampleAdder = SampleAdder::new(bytes, false),
        held: Reg<PixelBeat> = bundle_reg(mask),
        summed: Bus<Local, PixelBeat> = bundle(mask),
        /// The pixel before the beat, repeated across it.
        repeated: Bus<Local> = bundle(mask.data),
        _widest_pixel: usize = WIDEST_PIXEL,
        _byte_count: usize = bytes,
    } where {
        let mask = PixelBeat::mask(bytes);
    }
}

impl Logic for Accumulator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        clock!(self, clock, history);
        self.result.next = self.held.q.val();
        self.summed.next = self.beat.val();
        for i in 0..self.prefix_stage.len() {
            self.prefix_stage[i].clock.next = self.clock.val();
            self.prefix_stage[i].rst.next = self.rst.val();
            self.prefix_stage[i].advance.next = self.advance.val();
            self.prefix_stage[i].beat.next = self.summed.val();
            self.summed.next = self.prefix_stage[i].summed.val();
        }

        self.repeated.next = 0.into();
        for i in 0..self._widest_pixel {
            if self.summed.val().lag == i {
                self.repeated.next = 0.into();
                for j in 0..self._byte_count {
                    self.repeated.next = self.repeated.val()
                        | ((self.history.recent.val() >> (56 - 8 * i)) << ((8 * i + 8) * j));
                }
            }
        }
        self.sample_adder.beat.next = self.summed.val();
        self.sample_adder.operand.next = self.repeated.val();
        self.history.passes.next = self.advance.val() & self.summed.val().valid;
        self.history.data.next = self.sample_adder.result.val();
        if self.advance.val() {
            self.held.d.next = self.summed.val();
            self.held.d.next.data = self.sample_adder.result.val();
        }
        if self.rst.val() {
            self.held.d.next.valid = false;
        }
    }
}
