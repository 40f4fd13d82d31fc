//! Converts between the bus's width and an engine's.

use super::downsizer::Downsizer;
use super::sized_beat::SizedBeat;
use super::upsizer::Upsizer;
use crate::engine::interface::Beat;
use crate::kit::*;

block! {
    /// Converts beats to an engine's input width. It is a downsizer, with an upsizer before it if
    /// the engine is the wider side.
    pub struct InputResizer(mask: SizedBeat, beat_bytes: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub sized: Consumer<SizedBeat> = Consumer::new(mask),
        pub beats: Producer<Beat> = Producer::new(mask.beat(beat_bytes)),
        upsizer: Vec<Upsizer> =
            optional(beat_bytes > mask.bytes(), || Upsizer::new(mask, beat_bytes, 8)),
        downsizer: Downsizer =
            Downsizer::new(mask.resized(mask.bytes().max(beat_bytes), 8), beat_bytes),
    }
}

impl Logic for InputResizer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, downsizer);
        self.downsizer.rst.next = self.rst.val();
        self.downsizer.sized.valid.next = self.sized.valid.val();
        self.downsizer.sized.item.next = self.sized.item.val();
        self.sized.ready.next = self.downsizer.sized.ready.val();
        for i in 0..self.upsizer.len() {
            self.upsizer[i].clock.next = self.clock.val();
            self.upsizer[i].rst.next = self.rst.val();
            Consumer::<SizedBeat>::link(&mut self.sized, &mut self.upsizer[i].narrow);
            Producer::<SizedBeat>::join(&mut self.upsizer[i].wide, &mut self.downsizer.sized);
        }
        Producer::<Beat>::link(&mut self.beats, &mut self.downsizer.beats);
    }
}

block! {
    /// Converts an engine's output to the bus's width, from registers. It is an upsizer, with a
    /// downsizer before it if the engine is the wider side.
    pub struct OutputResizer(beat_bytes: usize, mask: SizedBeat) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub beats: Consumer<Beat> = Consumer::new(mask.beat(beat_bytes)),
        pub sized: Producer<SizedBeat> = Producer::new(mask),
        whole_size: BitLength = BitLength::new(beat_bytes),
        downsizer: Vec<Downsizer> = optional(slices, || Downsizer::new(whole, mask.bytes())),
        slice_size: Vec<BitLength> = optional(slices, || BitLength::new(mask.bytes())),
        upsizer: Upsizer = Upsizer::new(if slices { mask } else { whole }, mask.bytes(), 8),
        whole: Bus<Local, SizedBeat> = bundle(whole),
        slice: Bus<Local, Beat> =
            bundle(if slices { mask.beat(mask.bytes()) } else { Beat::default() }),
    } where {
        let whole = mask.resized(beat_bytes, 8);
        let slices = beat_bytes > mask.bytes();
    }
}

impl Logic for OutputResizer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, upsizer);
        self.upsizer.rst.next = self.rst.val();
        self.whole_size.value.next = self.beats.item.val().keep;
        self.whole.next.data = self.beats.item.val().data;
        self.whole.next.size = self.whole_size.length.val();
        self.whole.next.last = self.beats.item.val().last;
        self.whole.next.fault = self.beats.item.val().fault;
        self.upsizer.narrow.valid.next = self.beats.valid.val();
        self.upsizer.narrow.item.next = self.whole.val();
        self.beats.ready.next = self.upsizer.narrow.ready.val();
        self.slice.next.last = false;
        for i in 0..self.downsizer.len() {
            self.downsizer[i].clock.next = self.clock.val();
            self.downsizer[i].rst.next = self.rst.val();
            self.downsizer[i].sized.valid.next = self.beats.valid.val();
            self.downsizer[i].sized.item.next = self.whole.val();
            self.downsizer[i].beats.ready.next = self.upsizer.narrow.ready.val();
            self.beats.ready.next = self.downsizer[i].sized.ready.val();
            self.slice.next = self.downsizer[i].beats.item.val();
            self.slice_size[i].value.next = self.slice.val().keep;
            self.upsizer.narrow.valid.next = self.downsizer[i].beats.valid.val();
            self.upsizer.narrow.item.next.data = self.slice.val().data;
            self.upsizer.narrow.item.next.size = self.slice_size[i].length.val();
            self.upsizer.narrow.item.next.last = self.slice.val().last;
            self.upsizer.narrow.item.next.fault = self.slice.val().fault;
        }
        Producer::<SizedBeat>::link(&mut self.sized, &mut self.upsizer.wide);
    }
}
