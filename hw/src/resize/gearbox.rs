//! Joins partial beats into full ones.

use super::sized_beat::SizedBeat;
use crate::engine::interface::{Beat, Job};
use crate::kit::*;

block! {
    /// Joins beats of any size, in bytes or in bits, into beats that are full up to a packet's
    /// last. The bits beyond the packet's end are zero.
    ///
    /// A full beat leaves only when more follows it, so one beat always suffices to end a packet. It
    /// takes a beat in every cycle in which `beats` is ready, except that a preamble costs one a
    /// packet.
    // Each packet starts with `preamble`: its value and its number of bits.
    pub struct Gearbox(mask: SizedBeat, unit_bits: usize, preamble: (usize, usize)) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub sized: Consumer<SizedBeat> = Consumer::new(mask),
        pub beats: Producer<Beat> = Producer::new(mask.beat(byte_lanes)),
        rotator: Rotator = Rotator::new(units, unit_bits),
        held: Reg = bundle_reg(mask.data),
        /// The units of `held` that the next beat continues.
        count: Reg = bundle_reg(mask.size),
        /// `held` is a packet's last beat, of `closing_size` units.
        closing: DFF<Bit>,
        closing_size: Reg = bundle_reg(mask.size),
        fault: Reg = bundle_reg(mask.fault),
        in_packet: DFF<Bit>,
        /// The job that came with the packet's first beat.
        job: Reg<Job> = bundle_reg(mask.job),
        total: Bus<Local> = bus(bit_length(2 * units)),
        left_over: Bus<Local> = bundle(mask.size),
        spills: Signal<Local, Bit>,
        pauses: Signal<Local, Bit>,
        fresh_bits: Bus<Local> = bundle(mask.data),
        merged: Bus<Local> = bundle(mask.data),
        closing_bytes: Bus<Local> = bus(bit_length(byte_lanes)),
        units: Param = param(units),
        unit_shift: Param = param(unit_bits.ilog2() as usize),
        all_bytes: Param = constant(ones(byte_lanes)),
        all_bits: Param = constant(mask.data),
        preamble: Param = param(preamble.0),
        preamble_units: Param = param(preamble.1 / unit_bits),
    } where {
        let byte_lanes = mask.bytes();
        let units = 8 * mask.bytes() / unit_bits;
    }
}

impl Logic for Gearbox {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, count, closing, closing_size, fault, in_packet, job);
        self.pauses.next = self.closing.q.val() & self.preamble_units.val().any();
        self.sized.ready.next = self.beats.ready.val() & !self.pauses.val();
        self.total.next = self.count.q.val() + self.sized.item.val().size;
        self.spills.next = self.total.val() > self.units.val();
        self.left_over.next = self.total.val();
        if self.spills.val() {
            self.left_over.next = self.total.val() - self.units.val();
        }

        // The units that wrap round are the ones that start the next beat.
        self.rotator.value.next = self.sized.item.val().data;
        self.rotator.amount.next = self.count.q.val();
        self.fresh_bits.next = self.all_bits.val() << (self.count.q.val() << self.unit_shift.val());
        self.merged.next = (self.held.q.val() & !self.fresh_bits.val())
            | (self.rotator.rotated.val() & self.fresh_bits.val());

        self.beats.item.next.job = self.job.q.val();
        self.closing_bytes.next = ((self.closing_size.q.val() << self.unit_shift.val()) + 7) >> 3;
        self.beats.valid.next = self.closing.q.val() | (self.sized.valid.val() & self.spills.val());
        self.beats.item.next.last = self.closing.q.val();
        self.beats.item.next.data = self.merged.val();
        self.beats.item.next.keep = self.all_bytes.val();
        self.beats.item.next.fault = 0.into();
        if self.closing.q.val() {
            self.beats.item.next.data = self.held.q.val()
                & !(self.all_bits.val() << (self.closing_size.q.val() << self.unit_shift.val()));
            self.beats.item.next.keep = !(self.all_bytes.val() << self.closing_bytes.val());
            self.beats.item.next.fault = self.fault.q.val();
        }

        if self.beats.ready.val() {
            self.closing.d.next = false;
        }
        if self.sized.ready.val() & self.sized.valid.val() {
            self.held.d.next = self.merged.val();
            if self.spills.val() {
                self.held.d.next = self.rotator.rotated.val();
            }
            self.closing.d.next = self.sized.item.val().last;
            self.closing_size.d.next = self.left_over.val();
            self.fault.d.next = self.sized.item.val().fault;
            self.count.d.next = self.left_over.val();
            if self.sized.item.val().last {
                self.count.d.next = self.preamble_units.val();
            }
            self.in_packet.d.next = !self.sized.item.val().last;
            if !self.in_packet.q.val() {
                self.job.d.next = self.sized.item.val().job;
            }
        }
        if self.preamble_units.val().any()
            & (self.rst.val() | (self.pauses.val() & self.beats.ready.val()))
        {
            self.held.d.next = self.preamble.val();
        }
        if self.rst.val() {
            self.count.d.next = self.preamble_units.val();
            self.closing.d.next = false;
            self.in_packet.d.next = false;
        }
    }
}
