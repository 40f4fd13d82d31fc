//! Segments as packets.

use super::pieces;
use crate::config::Config;
use crate::engine::encoder::packer::preamble;
use crate::engine::fault::MORE_FOLLOWS;
use crate::engine::interface::{Beat, fault_mask};
use crate::kit::*;
use crate::resize::gatherer::Gatherer;
use crate::resize::piece::Piece;

block! {
    /// The collector's register beside one lane. It is zero unless it holds a row, so that the gates'
    /// rows can be joined by OR, far from the RAMs. The turn passes on with a segment's last row.
    struct Gate {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub advance: Signal<In, Bit>,
        pub rows: Consumer<Piece>,
        pub is_granted: Signal<In, Bit>,
        pub passes: Signal<Out, Bit>,
        pub row: Bus<Out, Piece>,
        pub row_valid: Signal<Out, Bit>,
        turn: DFF<Bit>,
        held: Reg<Piece>,
        held_valid: DFF<Bit>,
        takes: Signal<Local, Bit>,
        is_first: Param<Bit>,
    }
}

impl Gate {
    fn new(mask: Piece, is_first: bool) -> Self {
        Self {
            rows: Consumer::new(mask),
            row: bundle(mask),
            held: bundle_reg(mask),
            is_first: flag(is_first),
            ..Default::default()
        }
    }
}

impl Logic for Gate {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, turn, held, held_valid);
        self.row.next = self.held.q.val();
        self.row_valid.next = self.held_valid.q.val();
        self.rows.ready.next = self.advance.val() & self.turn.q.val();
        self.takes.next = self.rows.ready.val() & self.rows.valid.val();
        self.passes.next = self.takes.val() & self.rows.item.val().last;
        self.turn.d.next = (self.turn.q.val() & !self.passes.val()) | self.is_granted.val();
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
            self.turn.d.next = self.is_first.val();
            self.held_valid.d.next = false;
        }
    }
}

block! {
    /// Reverses the bits of each byte, for a format whose most significant bit goes first. It is wiring.
    struct Mirror {
        pub straight: Bus<In>,
        pub mirrored: Bus<Out>,
        is_needed: Param<Bit>,
        _bits: usize,
    }
}

impl Mirror {
    fn new(config: &Config) -> Self {
        let bits = 8 * config.output_bytes();
        let is_needed = flag(config.format.is_msb_first());
        Self {
            straight: bus(bits),
            mirrored: bus(bits),
            is_needed,
            _bits: bits,
            ..Default::default()
        }
    }
}

impl Logic for Mirror {
    #[hdl_gen]
    fn update(&mut self) {
        self.mirrored.next = self.straight.val();
        if self.is_needed.val() {
            self.mirrored.next = 0.into();
            for i in 0..self._bits {
                self.mirrored.next =
                    self.mirrored.val().replace_bit(i, self.straight.val().get_bit(i ^ 7));
            }
        }
    }
}

block! {
    /// Drains the lanes in turn, a segment each, at a row a cycle, and joins the segments of a packet
    /// bit by bit. A `.Z` packet gets its header here.
    pub struct Collector {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// Each lane's oldest row, its `valid`, and its `ready`, of which at most one is set.
        pub rows: Vec<Bus<In, Piece>>,
        pub has_row: Bus<In>,
        pub accepts: Bus<Out>,
        pub beats: Producer<Beat>,
        gate: Vec<Gate>,
        to_stream_order: Mirror,
        gatherer: Gatherer,
        to_byte_order: Mirror,
        chosen: Reg<Piece>,
        chosen_valid: DFF<Bit>,
        own: Bus<Local, Piece>,
        joined: Bus<Local, Piece>,
        any_valid: Signal<Local, Bit>,
        /// Bit i: the turn passes to lane i.
        grants: Bus<Local>,
        passes: Bus<Local>,
        advance: Signal<Local, Bit>,
        last_lane: Param,
        more_follows: Param,
    }
}

impl Collector {
    pub fn new(config: &Config) -> Self {
        let mask = pieces::coded(config);
        let lanes = config.lanes;
        let joined = Piece { fault: fault_mask(config), ..mask };
        Self {
            rows: (0..lanes).map(|_| bundle(mask)).collect(),
            has_row: bus(lanes),
            accepts: bus(lanes),
            beats: Producer::new(Beat::output(config)),
            gate: (0..lanes).map(|lane| Gate::new(mask, lane == 0)).collect(),
            to_stream_order: Mirror::new(config),
            gatherer: Gatherer::new(joined, pieces::coded_unit_bits(config), preamble(config)),
            to_byte_order: Mirror::new(config),
            chosen: bundle_reg(joined),
            own: bundle(mask),
            joined: bundle(mask),
            grants: bus(lanes),
            passes: bus(lanes),
            last_lane: param(lanes - 1),
            more_follows: param(MORE_FOLLOWS),
            ..Default::default()
        }
    }
}

impl Logic for Collector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, chosen, chosen_valid);
        clock!(self, clock, gatherer);
        self.gatherer.rst.next = self.rst.val();

        // One enable moves the gates and all that follows.
        self.advance.next = self.gatherer.pieces.ready.val();
        self.accepts.next = 0.into();
        self.passes.next = 0.into();
        self.any_valid.next = false;
        self.joined.next.data = 0.into();
        self.joined.next.size = 0.into();
        self.joined.next.last = false;
        self.joined.next.fault = 0.into();
        for i in 0..self.gate.len() {
            self.gate[i].clock.next = self.clock.val();
            self.gate[i].rst.next = self.rst.val();
            self.gate[i].advance.next = self.advance.val();
            self.gate[i].rows.valid.next = self.has_row.val().get_bit(i);
            self.gate[i].rows.item.next = self.rows[i].val();
            self.accepts.next = self.accepts.val().replace_bit(i, self.gate[i].rows.ready.val());
            self.passes.next = self.passes.val().replace_bit(i, self.gate[i].passes.val());
            self.any_valid.next = self.any_valid.val() | self.gate[i].row_valid.val();
            self.own.next = self.gate[i].row.val();
            self.joined.next.data = self.joined.val().data | self.own.val().data;
            self.joined.next.size = self.joined.val().size | self.own.val().size;
            self.joined.next.last = self.joined.val().last | self.own.val().last;
            self.joined.next.fault = self.joined.val().fault | self.own.val().fault;
        }
        self.grants.next = (self.passes.val() << 1) | (self.passes.val() >> self.last_lane.val());
        for i in 0..self.gate.len() {
            self.gate[i].is_granted.next = self.grants.val().get_bit(i);
        }

        // Only a segment with nothing after it ends the packet.
        self.to_stream_order.straight.next = self.joined.val().data;
        if self.advance.val() {
            self.chosen_valid.d.next = self.any_valid.val();
            self.chosen.d.next = self.joined.val();
            self.chosen.d.next.data = self.to_stream_order.mirrored.val();
            self.chosen.d.next.last =
                self.joined.val().last & (self.joined.val().fault != self.more_follows.val());
        }
        if self.rst.val() {
            self.chosen_valid.d.next = false;
        }

        self.gatherer.pieces.valid.next = self.chosen_valid.q.val();
        self.gatherer.pieces.item.next = self.chosen.q.val();
        self.to_byte_order.straight.next = self.gatherer.beats.item.val().data;
        self.gatherer.beats.ready.next = self.beats.ready.val();
        self.beats.valid.next = self.gatherer.beats.valid.val();
        self.beats.item.next = self.gatherer.beats.item.val();
        self.beats.item.next.data = self.to_byte_order.mirrored.val();
    }
}
