//! `--keep any`: closes the gaps that null bytes leave, at a beat a cycle.

use crate::config::Config;
use crate::engine::interface::{Beat, Job};
use crate::kit::*;
use crate::resize::gatherer::Gatherer;
use crate::resize::piece::Piece;

/// The lanes whose gaps one pipeline stage closes.
pub const LANES_PER_STAGE: usize = 4;

block! {
    /// Takes beats with null bytes in any lane, and gives beats that are full up to a packet's last.
    pub struct Compactor {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub sparse_valid: Signal<In, Bit>,
        pub sparse: Bus<In, Beat>,
        /// Its `ready` is also that of `sparse`.
        pub dense: Producer<Beat>,
        squeezer: Vec<Squeezer>,
        size: BitLength,
        gatherer: Gatherer,
        squeezed: Bus<Local, Beat>,

    }
}

impl Compactor {
    pub fn new(config: &Config) -> Self {
        let lanes: Vec<usize> = (0..config.input_bytes()).rev().collect();
        Self {
            sparse: bundle(Beat::input(config)),

            dense: Producer::new(Beat::input(config)),
            squeezer: lanes.chunks(LANES_PER_STAGE).map(|own| Squeezer::new(config, own)).collect(),
            size: BitLength::new(lanes.len()),
            squeezed: bundle(Beat::input(config)),
            gatherer: Gatherer::new(
                Piece { job: Job::mask(config), ..Piece::of(lanes.len(), 8) },
                8,
                (0, 0),
            ),
            ..Default::default()
        }
    }
}

impl Logic for Compactor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, gatherer);
        self.gatherer.rst.next = self.rst.val();

        // Each stage feeds the next, and the last the gatherer.
        self.squeezer[0].sparse_valid.next = self.sparse_valid.val();
        self.squeezer[0].sparse.next = self.sparse.val();
        for i in 1..self.squeezer.len() {
            self.squeezer[i].sparse_valid.next = self.squeezer[i - 1].squeezed_valid.val();
            self.squeezer[i].sparse.next = self.squeezer[i - 1].squeezed.val();
        }
        for i in 0..self.squeezer.len() {
            self.squeezer[i].clock.next = self.clock.val();
            self.squeezer[i].rst.next = self.rst.val();
            self.squeezer[i].advance.next = self.dense.ready.val();
            self.gatherer.pieces.valid.next = self.squeezer[i].squeezed_valid.val();
            self.squeezed.next = self.squeezer[i].squeezed.val();
        }
        self.size.value.next = self.squeezed.val().keep;
        self.gatherer.pieces.item.next.data = self.squeezed.val().data;
        self.gatherer.pieces.item.next.size = self.size.length.val();
        self.gatherer.pieces.item.next.last = self.squeezed.val().last;
        self.gatherer.pieces.item.next.job = self.squeezed.val().job;
        Producer::<Beat>::link(&mut self.dense, &mut self.gatherer.beats);
    }
}

block! {
    /// One stage: for each of its lanes that is null, from the top, moves all above it down by one.
    struct Squeezer {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub advance: Signal<In, Bit>,
        pub sparse_valid: Signal<In, Bit>,
        pub sparse: Bus<In, Beat>,
        pub squeezed_valid: Signal<Out, Bit>,
        pub squeezed: Bus<Out, Beat>,
        beat: Reg<Beat>,
        beat_valid: DFF<Bit>,
        data: Vec<Bus<Local>>,
        keep: Vec<Bus<Local>>,
        lane: Vec<Param>,
        lanes_below: Vec<Param>,
        bits_below: Vec<Param>,
    }
}

impl Squeezer {
    fn new(config: &Config, lanes: &[usize]) -> Self {
        let mask = Beat::input(config);
        Self {
            sparse: bundle(mask),
            squeezed: bundle(mask),
            beat: bundle_reg(mask),
            data: (0..=lanes.len()).map(|_| bundle(mask.data)).collect(),
            keep: (0..=lanes.len()).map(|_| bundle(mask.keep)).collect(),
            lane: lanes.iter().map(|lane| param(*lane)).collect(),
            lanes_below: lanes.iter().map(|lane| constant(ones(*lane))).collect(),
            bits_below: lanes.iter().map(|lane| constant(ones(8 * lane))).collect(),
            ..Default::default()
        }
    }
}

impl Logic for Squeezer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, beat, beat_valid);
        self.squeezed_valid.next = self.beat_valid.q.val();
        self.squeezed.next = self.beat.q.val();
        if self.advance.val() {
            self.beat_valid.d.next = self.sparse_valid.val();
            self.beat.d.next.last = self.sparse.val().last;
            self.beat.d.next.job = self.sparse.val().job;
        }

        self.data[0].next = self.sparse.val().data;
        self.keep[0].next = self.sparse.val().keep;
        for i in 0..self.lane.len() {
            self.data[i + 1].next = self.data[i].val();
            self.keep[i + 1].next = self.keep[i].val();
            if !self.sparse.val().keep.get_bit(self.lane[i].val().index()) {
                self.data[i + 1].next = (self.data[i].val() & self.bits_below[i].val())
                    | ((self.data[i].val() >> 8) & !self.bits_below[i].val());
                self.keep[i + 1].next = (self.keep[i].val() & self.lanes_below[i].val())
                    | ((self.keep[i].val() >> 1) & !self.lanes_below[i].val());
            }
            if self.advance.val() {
                self.beat.d.next.data = self.data[i + 1].val();
                self.beat.d.next.keep = self.keep[i + 1].val();
            }
        }
        if self.rst.val() {
            self.beat_valid.d.next = false;
        }
    }
}
