//! Pieces as beats, and beats as pieces, of any two widths.

use super::piece::Piece;
use super::slicer::Slicer;
use super::stacker::Stacker;
use crate::engine::interface::Beat;
use crate::kit::*;

block! {
    /// Gives pieces as beats of another width: a slicer, with a stacker before it if they are wider.
    pub struct BeatMaker {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub pieces: Consumer<Piece>,
        pub beats: Producer<Beat>,
        stacker: Vec<Stacker>,
        slicer: Slicer,
    }
}

impl BeatMaker {
    pub fn new(mask: Piece, beat_bytes: usize) -> Self {
        Self {
            pieces: Consumer::new(mask),
            beats: Producer::new(mask.beat(beat_bytes)),
            stacker: optional(beat_bytes > mask.bytes(), || Stacker::new(mask, beat_bytes, 8)),
            slicer: Slicer::new(mask.resized(mask.bytes().max(beat_bytes), 8), beat_bytes),
            ..Default::default()
        }
    }
}

impl Logic for BeatMaker {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, slicer);
        self.slicer.rst.next = self.rst.val();
        self.slicer.pieces.valid.next = self.pieces.valid.val();
        self.slicer.pieces.item.next = self.pieces.item.val();
        self.pieces.ready.next = self.slicer.pieces.ready.val();
        for i in 0..self.stacker.len() {
            self.stacker[i].clock.next = self.clock.val();
            self.stacker[i].rst.next = self.rst.val();
            Consumer::<Piece>::link(&mut self.pieces, &mut self.stacker[i].narrow);
            Producer::<Piece>::join(&mut self.stacker[i].wide, &mut self.slicer.pieces);
        }
        Producer::<Beat>::link(&mut self.beats, &mut self.slicer.beats);
    }
}

block! {
    /// Gives beats as pieces of another width, from registers: a stacker, with a slicer before it if
    /// they are narrower.
    pub struct PieceMaker {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub beats: Consumer<Beat>,
        pub pieces: Producer<Piece>,
        whole_size: BitLength,
        slicer: Vec<Slicer>,
        slice_size: Vec<BitLength>,
        stacker: Stacker,
        whole: Bus<Local, Piece>,
        slice: Bus<Local, Beat>,
    }
}

impl PieceMaker {
    pub fn new(beat_bytes: usize, mask: Piece) -> Self {
        let whole = mask.resized(beat_bytes, 8);
        let slices = beat_bytes > mask.bytes();

        Self {
            beats: Consumer::new(mask.beat(beat_bytes)),
            pieces: Producer::new(mask),
            whole_size: BitLength::new(beat_bytes),
            slicer: optional(slices, || Slicer::new(whole, mask.bytes())),
            slice_size: optional(slices, || BitLength::new(mask.bytes())),
            stacker: Stacker::new(if slices { mask } else { whole }, mask.bytes(), 8),
            whole: bundle(whole),
            slice: bundle(if slices { mask.beat(mask.bytes()) } else { Beat::default() }),
            ..Default::default()
        }
    }
}

impl Logic for PieceMaker {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, stacker);
        self.stacker.rst.next = self.rst.val();
        self.whole_size.value.next = self.beats.item.val().keep;
        self.whole.next.data = self.beats.item.val().data;
        self.whole.next.size = self.whole_size.length.val();
        self.whole.next.last = self.beats.item.val().last;
        self.whole.next.fault = self.beats.item.val().fault;
        self.stacker.narrow.valid.next = self.beats.valid.val();
        self.stacker.narrow.item.next = self.whole.val();
        self.beats.ready.next = self.stacker.narrow.ready.val();
        self.slice.next.last = false;
        for i in 0..self.slicer.len() {
            self.slicer[i].clock.next = self.clock.val();
            self.slicer[i].rst.next = self.rst.val();
            self.slicer[i].pieces.valid.next = self.beats.valid.val();
            self.slicer[i].pieces.item.next = self.whole.val();
            self.slicer[i].beats.ready.next = self.stacker.narrow.ready.val();
            self.beats.ready.next = self.slicer[i].pieces.ready.val();
            self.slice.next = self.slicer[i].beats.item.val();
            self.slice_size[i].value.next = self.slice.val().keep;
            self.stacker.narrow.valid.next = self.slicer[i].beats.valid.val();
            self.stacker.narrow.item.next.data = self.slice.val().data;
            self.stacker.narrow.item.next.size = self.slice_size[i].length.val();
            self.stacker.narrow.item.next.last = self.slice.val().last;
            self.stacker.narrow.item.next.fault = self.slice.val().fault;
        }
        Producer::<Piece>::link(&mut self.pieces, &mut self.stacker.wide);
    }
}
