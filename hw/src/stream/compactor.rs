//! `--keep any`: closes the gaps that null bytes leave, at a beat a cycle.

use crate::config::Config;
use crate::engine::interface::{Beat, Job, JobBeat};
use crate::kit::*;

/// The lanes whose gaps one pipeline stage closes.
pub const LANES_PER_STAGE: usize = 4;

block! {
    /// Takes beats with null bytes in any lane, and gives beats that are full up to a packet's last.
    pub struct Compactor {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub sparse_valid: Signal<In, Bit>,
        pub sparse: Bus<In, Beat>,
        pub sparse_job: Bus<In, Job>,
        /// Its `ready` is also that of `sparse`.
        pub dense: Producer<Beat>,
        pub job: Bus<Out, Job>,
        squeezer: Vec<Squeezer>,
        gatherer: Gatherer,
        incoming: Bus<Local, JobBeat>,
    }
}

impl Compactor {
    pub fn new(config: &Config) -> Self {
        let lanes: Vec<usize> = (0..config.input_bytes()).rev().collect();
        Self {
            sparse: bundle(Beat::input(config)),
            sparse_job: bundle(Job::mask(config)),
            job: bundle(Job::mask(config)),
            incoming: bundle(JobBeat::mask(config)),
            dense: Producer::new(Beat::input(config)),
            squeezer: lanes.chunks(LANES_PER_STAGE).map(|own| Squeezer::new(config, own)).collect(),
            gatherer: Gatherer::new(config),
            ..Default::default()
        }
    }
}

impl Logic for Compactor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, gatherer);
        self.gatherer.rst.next = self.rst.val();
        self.job.next = self.gatherer.job.val();
        self.incoming.next.data = self.sparse.val().data;
        self.incoming.next.keep = self.sparse.val().keep;
        self.incoming.next.last = self.sparse.val().last;
        self.incoming.next.literal_bits = self.sparse_job.val().literal_bits;

        // Each stage feeds the next, and the last the gatherer.
        self.squeezer[0].sparse_valid.next = self.sparse_valid.val();
        self.squeezer[0].sparse.next = self.incoming.val();
        for i in 1..self.squeezer.len() {
            self.squeezer[i].sparse_valid.next = self.squeezer[i - 1].squeezed_valid.val();
            self.squeezer[i].sparse.next = self.squeezer[i - 1].squeezed.val();
        }
        for i in 0..self.squeezer.len() {
            self.squeezer[i].clock.next = self.clock.val();
            self.squeezer[i].rst.next = self.rst.val();
            self.squeezer[i].advance.next = self.dense.ready.val();
            self.gatherer.partial_valid.next = self.squeezer[i].squeezed_valid.val();
            self.gatherer.partial.next = self.squeezer[i].squeezed.val();
        }
        Producer::<Beat>::link(&mut self.dense, &mut self.gatherer.dense);
    }
}

block! {
    /// One stage: for each of its lanes that is null, from the top, moves all above it down by one.
    struct Squeezer {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub advance: Signal<In, Bit>,
        pub sparse_valid: Signal<In, Bit>,
        pub sparse: Bus<In, JobBeat>,
        pub squeezed_valid: Signal<Out, Bit>,
        pub squeezed: Bus<Out, JobBeat>,
        beat: Reg<JobBeat>,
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
        let mask = JobBeat::mask(config);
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
            self.beat.d.next.literal_bits = self.sparse.val().literal_bits;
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

block! {
    /// Joins partial beats into full ones. It takes a beat in every cycle in which `dense` is ready.
    ///
    /// A full beat leaves only when more follows it, so one beat always suffices to end a packet.
    struct Gatherer {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub partial_valid: Signal<In, Bit>,
        pub partial: Bus<In, JobBeat>,
        pub dense: Producer<Beat>,
        pub job: Bus<Out, Job>,
        rotator: Rotator,
        held: Reg,
        /// The bytes of `held` that the next beat continues.
        count: Reg,
        /// `held` is a packet's last beat, of `closing_size` bytes.
        closing: DFF<Bit>,
        closing_size: Reg,
        in_packet: DFF<Bit>,
        literal_bits: Reg,
        size: BitLength,
        total: Bus<Local>,
        left_over: Bus<Local>,
        spills: Signal<Local, Bit>,
        fresh_bits: Bus<Local>,
        merged: Bus<Local>,
        lane_count: Param,
        all_lanes: Param,
        all_bits: Param,
    }
}

impl Gatherer {
    fn new(config: &Config) -> Self {
        let (mask, lanes) = (JobBeat::mask(config), config.input_bytes());
        Self {
            partial: bundle(mask),
            dense: Producer::new(Beat::input(config)),
            job: bundle(Job::mask(config)),
            rotator: Rotator::new(lanes, 8),
            held: bundle_reg(mask.data),
            count: reg(bit_length(lanes)),
            closing_size: reg(bit_length(lanes)),
            literal_bits: bundle_reg(mask.literal_bits),
            size: BitLength::new(lanes),
            total: bus(bit_length(2 * lanes)),
            left_over: bus(bit_length(lanes)),
            fresh_bits: bundle(mask.data),
            merged: bundle(mask.data),
            lane_count: param(lanes),
            all_lanes: constant(mask.keep),
            all_bits: constant(mask.data),
            ..Default::default()
        }
    }
}

impl Logic for Gatherer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, count, closing, closing_size, in_packet, literal_bits);
        self.size.value.next = self.partial.val().keep;
        self.total.next = self.count.q.val() + self.size.length.val();
        self.spills.next = self.total.val() > self.lane_count.val();
        self.left_over.next = self.total.val();
        if self.spills.val() {
            self.left_over.next = self.total.val() - self.lane_count.val();
        }

        // The bytes that wrap round are the ones that start the next beat.
        self.rotator.value.next = self.partial.val().data;
        self.rotator.amount.next = self.count.q.val();
        self.fresh_bits.next = self.all_bits.val() << (self.count.q.val() << 3);
        self.merged.next = (self.held.q.val() & !self.fresh_bits.val())
            | (self.rotator.rotated.val() & self.fresh_bits.val());

        self.dense.valid.next =
            self.closing.q.val() | (self.partial_valid.val() & self.spills.val());
        self.dense.item.next.last = self.closing.q.val();
        self.job.next.literal_bits = self.literal_bits.q.val();
        self.dense.item.next.data = self.merged.val();
        self.dense.item.next.keep = self.all_lanes.val();
        if self.closing.q.val() {
            self.dense.item.next.data = self.held.q.val();
            self.dense.item.next.keep = !(self.all_lanes.val() << self.closing_size.q.val());
        }

        if self.dense.ready.val() {
            self.closing.d.next = self.partial_valid.val() & self.partial.val().last;
        }
        if self.dense.ready.val() & self.partial_valid.val() {
            self.held.d.next = self.merged.val();
            if self.spills.val() {
                self.held.d.next = self.rotator.rotated.val();
            }
            self.closing_size.d.next = self.left_over.val();
            self.count.d.next = self.left_over.val();
            if self.partial.val().last {
                self.count.d.next = 0.into();
            }
            self.in_packet.d.next = !self.partial.val().last;
            if !self.in_packet.q.val() {
                self.literal_bits.d.next = self.partial.val().literal_bits;
            }
        }
        if self.rst.val() {
            self.count.d.next = 0.into();
            self.closing.d.next = false;
            self.in_packet.d.next = false;
        }
    }
}
