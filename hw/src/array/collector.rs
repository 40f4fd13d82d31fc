//! Joins the lanes' segments into packets.

use super::masks;
use crate::config::Config;
use crate::engine::encoder::code_word::preamble;
use crate::engine::fault::SEGMENT_END;
use crate::engine::interface::{Beat, fault_mask};
use crate::kit::*;
use crate::resize::gearbox::Gearbox;
use crate::resize::sized_beat::SizedBeat;

block! {
    /// The collector's register beside one lane. It is zero unless it holds a row, so that the rows
    /// of all lanes can be joined by OR, far from the RAMs. The grant passes to the next lane with
    /// a segment's last row.
    struct LaneRegister(mask: SizedBeat, is_first: bool) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub advance: Signal<In, Bit>,
        pub rows: Consumer<SizedBeat> = Consumer::new(mask),
        pub is_granted: Signal<In, Bit>,
        pub passes: Signal<Out, Bit>,
        pub row: Bus<Out, SizedBeat> = bundle(mask),
        pub row_valid: Signal<Out, Bit>,
        grant: DFF<Bit>,
        held: Reg<SizedBeat> = bundle_reg(mask),
        held_valid: DFF<Bit>,
        takes: Signal<Local, Bit>,
        is_first: Param<Bit> = flag(is_first),
    }
}

impl Logic for LaneRegister {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, grant, held, held_valid);
        self.row.next = self.held.q.val();
        self.row_valid.next = self.held_valid.q.val();
        self.rows.ready.next = self.advance.val() & self.grant.q.val();
        self.takes.next = self.rows.ready.val() & self.rows.valid.val();
        self.passes.next = self.takes.val() & self.rows.item.val().last;
        self.grant.d.next = (self.grant.q.val() & !self.passes.val()) | self.is_granted.val();
        if self.advance.val() {
            self.held_valid.d.next = self.takes.val();
            self.held.d.next = self.rows.item.val();
        }
        if self.advance.val() & !self.takes.val() {
            self.held.d.next.data = 0.into();
            self.held.d.next.size = 0.into();
            self.held.d.next.last = false;
            self.held.d.next.fault = 0.into();
        }
        if self.rst.val() {
            self.grant.d.next = self.is_first.val();
            self.held_valid.d.next = false;
        }
    }
}

block! {
    /// Turns bytes into the stream's order of bits, or back. It is wiring.
    struct BitReverser(config: &Config) {
        pub straight: Bus<In> = bus(bits),
        pub reversed: Bus<Out> = bus(bits),
        is_needed: Param<Bit> = is_needed,
        _bits: usize = bits,
    } where {
        let bits = 8 * config.output_bytes();
        let is_needed = flag(config.format.is_msb_first());
    }
}

impl Logic for BitReverser {
    #[hdl_gen]
    fn update(&mut self) {
        self.reversed.next = self.straight.val();
        if self.is_needed.val() {
            self.reversed.next = 0.into();
            for i in 0..self._bits {
                self.reversed.next =
                    self.reversed.val().replace_bit(i, self.straight.val().get_bit(i ^ 7));
            }
        }
    }
}

block! {
    /// Drains the lanes in turn, a segment each, at a row a cycle, and joins the segments of a packet
    /// bit by bit. Any header of the format is added here.
    pub struct Collector(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// The oldest row of each lane's output buffer.
        pub rows: Vec<Bus<In, SizedBeat>> = (0..lanes).map(|_| bundle(mask)).collect(),
        /// One bit a lane: that lane's row is valid.
        pub has_row: Bus<In> = bus(lanes),
        /// One bit a lane, and at most one set: that lane's row is taken.
        pub accepts: Bus<Out> = bus(lanes),
        pub beats: Producer<Beat> = Producer::new(Beat::output(config)),
        lane_register: Vec<LaneRegister> =
            (0..lanes).map(|lane| LaneRegister::new(mask, lane == 0)).collect(),
        to_stream_order: BitReverser = BitReverser::new(config),
        gearbox: Gearbox = Gearbox::new(joined, masks::coded_unit_bits(config), preamble(config)),
        to_byte_order: BitReverser = BitReverser::new(config),
        chosen: Reg<SizedBeat> = bundle_reg(joined),
        chosen_valid: DFF<Bit>,
        own: Bus<Local, SizedBeat> = bundle(mask),
        joined: Bus<Local, SizedBeat> = bundle(mask),
        any_valid: Signal<Local, Bit>,
        /// Bit i: the grant passes to lane i.
        grants: Bus<Local> = bus(lanes),
        passes: Bus<Local> = bus(lanes),
        advance: Signal<Local, Bit>,
        last_lane: Param = param(lanes - 1),
        segment_end: Param = param(SEGMENT_END),
    } where {
        let mask = masks::coded(config);
        let lanes = config.lanes;
        let joined = SizedBeat { fault: fault_mask(config), ..mask };
    }
}

impl Logic for Collector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, chosen, chosen_valid);
        clock!(self, clock, gearbox);
        self.gearbox.rst.next = self.rst.val();

        // One enable moves the lane registers and all that follows.
        self.advance.next = self.gearbox.sized.ready.val();
        self.accepts.next = 0.into();
        self.passes.next = 0.into();
        self.any_valid.next = false;
        self.joined.next.data = 0.into();
        self.joined.next.size = 0.into();
        self.joined.next.last = false;
        self.joined.next.fault = 0.into();
        for i in 0..self.lane_register.len() {
            self.lane_register[i].clock.next = self.clock.val();
            self.lane_register[i].rst.next = self.rst.val();
            self.lane_register[i].advance.next = self.advance.val();
            self.lane_register[i].rows.valid.next = self.has_row.val().get_bit(i);
            self.lane_register[i].rows.item.next = self.rows[i].val();
            self.accepts.next =
                self.accepts.val().replace_bit(i, self.lane_register[i].rows.ready.val());
            self.passes.next = self.passes.val().replace_bit(i, self.lane_register[i].passes.val());
            self.any_valid.next = self.any_valid.val() | self.lane_register[i].row_valid.val();
            self.own.next = self.lane_register[i].row.val();
            self.joined.next.data = self.joined.val().data | self.own.val().data;
            self.joined.next.size = self.joined.val().size | self.own.val().size;
            self.joined.next.last = self.joined.val().last | self.own.val().last;
            self.joined.next.fault = self.joined.val().fault | self.own.val().fault;
        }
        self.grants.next = (self.passes.val() << 1) | (self.passes.val() >> self.last_lane.val());
        for i in 0..self.lane_register.len() {
            self.lane_register[i].is_granted.next = self.grants.val().get_bit(i);
        }

        // Only a segment with nothing after it ends the packet.
        self.to_stream_order.straight.next = self.joined.val().data;
        if self.advance.val() {
            self.chosen_valid.d.next = self.any_valid.val();
            self.chosen.d.next = self.joined.val();
            self.chosen.d.next.data = self.to_stream_order.reversed.val();
            self.chosen.d.next.last =
                self.joined.val().last & (self.joined.val().fault != self.segment_end.val());
        }
        if self.rst.val() {
            self.chosen_valid.d.next = false;
        }

        self.gearbox.sized.valid.next = self.chosen_valid.q.val();
        self.gearbox.sized.item.next = self.chosen.q.val();
        self.to_byte_order.straight.next = self.gearbox.beats.item.val().data;
        self.gearbox.beats.ready.next = self.beats.ready.val();
        self.beats.valid.next = self.gearbox.beats.valid.val();
        self.beats.item.next = self.gearbox.beats.item.val();
        self.beats.item.next.data = self.to_byte_order.reversed.val();
    }
}
