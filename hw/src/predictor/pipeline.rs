//! The predictor's pipeline, for either direction.

use super::accumulator::Accumulator;
use super::byte_lanes::{ByteMask, ByteSwap};
use super::differencer::Differencer;
use super::geometry_check::GeometryCheck;
use super::pixel_beat::PixelBeat;
use super::row_tracker::RowTracker;
use crate::config::{Config, Core};
use crate::engine::fault::Fault;
use crate::engine::interface::{Beat, Geometry, WIDEST_SAMPLE};
use crate::kit::*;
use crate::resize::converters::OutputResizer;
use crate::resize::downsizer::Downsizer;
use crate::resize::sized_beat::SizedBeat;

/// A short packet catches up with the last beats of a long one, and that must not stop
/// the source.
pub fn output_fifo_depth(config: &Config) -> usize {
    2 + usize::from(config.packet_gap() > 0)
}

block! {
    /// Applies or undoes the predictor, at a beat a cycle and with no gap between packets. Inside, a
    /// beat has at least four bytes, so that no sample lies across two.
    ///
    /// A packet whose geometry is invalid comes out empty, with a fault. `beats.ready` comes from
    /// registers.
    pub struct Predictor(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub beats: Consumer<Beat> = Consumer::new(sized.beat(port_bytes)),
        /// Each packet's fault, on offer from the cycle after its first beat at the latest.
        pub geometries: Consumer<Geometry> = Consumer::new(Geometry::whole()),
        pub results: Producer<Beat> = Producer::new(sized.beat(port_bytes)),
        resizer: OutputResizer = OutputResizer::new(port_bytes, sized),
        geometry_check: GeometryCheck = GeometryCheck::new(),
        input_mask: ByteMask = ByteMask::new(bytes),
        input_swap: ByteSwap = ByteSwap::new(bytes, 8),
        keep_swap: ByteSwap = ByteSwap::new(bytes, 1),
        row_tracker: RowTracker = RowTracker::new(bytes),
        differencer: Vec<Differencer> = optional(!is_inverse, || Differencer::new(bytes)),
        accumulator: Vec<Accumulator> = optional(is_inverse, || Accumulator::new(bytes)),
        output_swap: ByteSwap = ByteSwap::new(bytes, 8),
        output_fifo: Fifo<SizedBeat> = Fifo::new(sized, output_fifo_depth(config)),
        downsizer: Downsizer = Downsizer::new(sized, port_bytes).ending_on_last_byte(),
        output_mask: Vec<ByteMask> = optional(is_inverse, || ByteMask::new(port_bytes)),
        swapped_bytes: Bus<Local> = bundle(Geometry::whole().sample_bytes),
        leaving: Bus<Local, PixelBeat> = bundle(PixelBeat::mask(bytes)),
        keep: Bus<Local> = bus(bytes),
        advance: Signal<Local, Bit>,
        is_inverse: Param<Bit> = flag(is_inverse),
        is_pooled: Param<Bit> = flag(config.is_pooled),
        all_bytes: Param = constant(ones(bytes)),
        bad_setting: Param = Fault::BadSetting.param(),
    } where {
        let port_bytes = config.plain_bytes();
        let bytes = port_bytes.max(WIDEST_SAMPLE);
        let sized = SizedBeat { fault: ones(Fault::BITS), ..SizedBeat::of(bytes, 8) };
        let is_inverse = config.core == Core::Decoder;
    }
}

impl Logic for Predictor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, resizer, row_tracker, output_fifo, downsizer);
        self.resizer.rst.next = self.rst.val();
        self.row_tracker.rst.next = self.rst.val();
        self.output_fifo.rst.next = self.rst.val();
        self.downsizer.rst.next = self.rst.val();
        self.advance.next = self.output_fifo.push.ready.val();

        Consumer::<Beat>::link(&mut self.beats, &mut self.resizer.beats);
        self.resizer.sized.ready.next = self.advance.val();
        self.geometries.ready.next = self.advance.val()
            & self.resizer.sized.valid.val()
            & self.resizer.sized.item.val().last;

        self.row_tracker.beat.next.valid = self.resizer.sized.valid.val();
        self.row_tracker.beat.next.size = self.resizer.sized.item.val().size;
        self.row_tracker.beat.next.last = self.resizer.sized.item.val().last;
        self.row_tracker.beat.next.fault = self.resizer.sized.item.val().fault;
        self.row_tracker.beat.next.lag = self.geometries.item.val().pixel_bytes - 1;
        self.row_tracker.beat.next.sample_bytes = self.geometries.item.val().sample_bytes;
        self.swapped_bytes.next = 0.into();
        if self.geometries.item.val().big_endian {
            self.swapped_bytes.next = self.geometries.item.val().sample_bytes;
        }
        self.geometry_check.geometry.next = self.geometries.item.val();
        if self.geometry_check.is_bad.val() & !self.is_pooled.val() {
            self.row_tracker.beat.next.valid =
                self.resizer.sized.valid.val() & self.resizer.sized.item.val().last;
            self.row_tracker.beat.next.size = 0.into();
            self.row_tracker.beat.next.fault = self.bad_setting.val();
        }

        // The missing bytes of a sample that is cut short must make no carry. Zeros there suffice for
        // a sum, and a difference also needs zeros in what it subtracts.
        self.keep.next = !(self.all_bytes.val() << self.resizer.sized.item.val().size);
        self.input_mask.data.next = self.resizer.sized.item.val().data;
        self.input_mask.keep.next = self.keep.val();
        self.input_swap.value.next = self.input_mask.kept.val();
        self.input_swap.sample_bytes.next = self.swapped_bytes.val();
        self.keep_swap.value.next = self.keep.val();
        self.keep_swap.sample_bytes.next = self.swapped_bytes.val();
        self.row_tracker.beat.next.swapped_bytes = self.swapped_bytes.val();
        self.row_tracker.beat.next.data = self.input_swap.swapped.val();
        self.row_tracker.beat.next.predicted = self.keep_swap.swapped.val();
        if !self.geometries.item.val().row_bytes.any() {
            self.row_tracker.beat.next.predicted = 0.into();
        } else if self.is_inverse.val() {
            self.row_tracker.beat.next.predicted = self.all_bytes.val();
        }
        self.row_tracker.row_bytes.next = self.geometries.item.val().row_bytes;
        self.row_tracker.advance.next = self.advance.val();

        for i in 0..self.differencer.len() {
            self.differencer[i].clock.next = self.clock.val();
            self.differencer[i].rst.next = self.rst.val();
            self.differencer[i].advance.next = self.advance.val();
            self.differencer[i].beat.next = self.row_tracker.marked.val();
            self.leaving.next = self.differencer[i].result.val();
        }
        for i in 0..self.accumulator.len() {
            self.accumulator[i].clock.next = self.clock.val();
            self.accumulator[i].rst.next = self.rst.val();
            self.accumulator[i].advance.next = self.advance.val();
            self.accumulator[i].beat.next = self.row_tracker.marked.val();
            self.leaving.next = self.accumulator[i].result.val();
        }

        self.output_swap.value.next = self.leaving.val().data;
        self.output_swap.sample_bytes.next = self.leaving.val().swapped_bytes;
        self.output_fifo.push.valid.next = self.leaving.val().valid;
        self.output_fifo.push.item.next.data = self.output_swap.swapped.val();
        self.output_fifo.push.item.next.size = self.leaving.val().size;
        self.output_fifo.push.item.next.last = self.leaving.val().last;
        self.output_fifo.push.item.next.fault = self.leaving.val().fault;
        Producer::<SizedBeat>::join(&mut self.output_fifo.pop, &mut self.downsizer.sized);
        Producer::<Beat>::link(&mut self.results, &mut self.downsizer.beats);
        // The null bytes of an output port are zero.
        for i in 0..self.output_mask.len() {
            self.output_mask[i].data.next = self.downsizer.beats.item.val().data;
            self.output_mask[i].keep.next = self.downsizer.beats.item.val().keep;
            self.results.item.next.data = self.output_mask[i].kept.val();
        }
    }
}
