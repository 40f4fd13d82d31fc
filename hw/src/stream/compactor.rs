//! Closes the gaps that null bytes leave, at a beat a cycle.

use crate::config::Config;
use crate::engine::interface::{Beat, Job};
use crate::kit::*;
use crate::resize::gearbox::Gearbox;
use crate::resize::sized_beat::SizedBeat;

/// The byte lanes whose gaps one pipeline stage closes.
pub const BYTES_PER_STAGE: usize = 4;

block! {
    /// Takes beats with null bytes in any byte lane, and gives beats that are full up to a packet's
    /// last.
    pub struct Compactor(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub sparse_valid: Signal<In, Bit>,
        pub sparse: Bus<In, Beat> = bundle(Beat::input(config)),
        /// The beats without gaps. Its `ready` is also that of `sparse`.
        pub dense: Producer<Beat> = Producer::new(Beat::input(config)),
        compactor_stage: Vec<CompactorStage> = byte_lanes
            .chunks(BYTES_PER_STAGE)
            .map(|own| CompactorStage::new(config, own))
            .collect(),
        size: BitLength = BitLength::new(byte_lanes.len()),
        gearbox: Gearbox = Gearbox::new(
            SizedBeat { job: Job::mask(config), ..SizedBeat::of(byte_lanes.len(), 8) },
            8,
            (0, 0),
        ),
        compacted: Bus<Local, Beat> = bundle(Beat::input(config)),
    } where {
        let byte_lanes: Vec<usize> = (0..config.input_bytes()).rev().collect();
    }
}

impl Logic for Compactor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, gearbox);
        self.gearbox.rst.next = self.rst.val();

        // Each stage feeds the next, and the last the gearbox.
        self.compactor_stage[0].sparse_valid.next = self.sparse_valid.val();
        self.compactor_stage[0].sparse.next = self.sparse.val();
        for i in 1..self.compactor_stage.len() {
            self.compactor_stage[i].sparse_valid.next =
                self.compactor_stage[i - 1].compacted_valid.val();
            self.compactor_stage[i].sparse.next = self.compactor_stage[i - 1].compacted.val();
        }
        for i in 0..self.compactor_stage.len() {
            self.compactor_stage[i].clock.next = self.clock.val();
            self.compactor_stage[i].rst.next = self.rst.val();
            self.compactor_stage[i].advance.next = self.dense.ready.val();
            self.gearbox.sized.valid.next = self.compactor_stage[i].compacted_valid.val();
            self.compacted.next = self.compactor_stage[i].compacted.val();
        }
        self.size.value.next = self.compacted.val().keep;
        self.gearbox.sized.item.next.data = self.compacted.val().data;
        self.gearbox.sized.item.next.size = self.size.length.val();
        self.gearbox.sized.item.next.last = self.compacted.val().last;
        self.gearbox.sized.item.next.job = self.compacted.val().job;
        Producer::<Beat>::link(&mut self.dense, &mut self.gearbox.beats);
    }
}

block! {
    /// One pipeline stage of the compactor. For each null byte among its byte lanes, from the top,
    /// it moves all bytes above down by one.
    struct CompactorStage(config: &Config, byte_lanes: &[usize]) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub advance: Signal<In, Bit>,
        pub sparse_valid: Signal<In, Bit>,
        pub sparse: Bus<In, Beat> = bundle(mask),
        pub compacted_valid: Signal<Out, Bit>,
        pub compacted: Bus<Out, Beat> = bundle(mask),
        beat: Reg<Beat> = bundle_reg(mask),
        beat_valid: DFF<Bit>,
        data: Vec<Bus<Local>> = (0..=byte_lanes.len()).map(|_| bundle(mask.data)).collect(),
        keep: Vec<Bus<Local>> = (0..=byte_lanes.len()).map(|_| bundle(mask.keep)).collect(),
        byte_lane: Vec<Param> = byte_lanes.iter().map(|byte_lane| param(*byte_lane)).collect(),
        keep_below: Vec<Param> =
            byte_lanes.iter().map(|byte_lane| constant(ones(*byte_lane))).collect(),
        bits_below: Vec<Param> =
            byte_lanes.iter().map(|byte_lane| constant(ones(8 * byte_lane))).collect(),
    } where {
        let mask = Beat::input(config);
    }
}

impl Logic for CompactorStage {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, beat, beat_valid);
        self.compacted_valid.next = self.beat_valid.q.val();
        self.compacted.next = self.beat.q.val();
        if self.advance.val() {
            self.beat_valid.d.next = self.sparse_valid.val();
            self.beat.d.next.last = self.sparse.val().last;
            self.beat.d.next.job = self.sparse.val().job;
        }

        self.data[0].next = self.sparse.val().data;
        self.keep[0].next = self.sparse.val().keep;
        for i in 0..self.byte_lane.len() {
            self.data[i + 1].next = self.data[i].val();
            self.keep[i + 1].next = self.keep[i].val();
            if !self.sparse.val().keep.get_bit(self.byte_lane[i].val().index()) {
                self.data[i + 1].next = (self.data[i].val() & self.bits_below[i].val())
                    | ((self.data[i].val() >> 8) & !self.bits_below[i].val());
                self.keep[i + 1].next = (self.keep[i].val() & self.keep_below[i].val())
                    | ((self.keep[i].val() >> 1) & !self.keep_below[i].val());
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
