//! Turns packets into an endless row of byte lanes in which an absent lane ends a packet.
//!
//! Between packets it supplies absent lanes, so the window never waits for bytes that will not come.

use crate::kit::*;
use crate::shell::{Beat, fault_mask};
use crate::{Config, Fault, Format};

record! {
    Lanes {
        /// Zero in absent lanes.
        data: Word,
        /// Set from the low lane up.
        present: Word,
        /// These lanes stand for a whole packet with no byte.
        empty_packet: bool,
        literal_bits: Word,
        /// Why the packet ends at the first absent lane.
        fault: Word,
    }
}

impl Lanes {
    pub fn mask(config: &Config) -> Lanes {
        Lanes {
            data: ones(8 * config.bytes_per_cycle),
            present: ones(config.bytes_per_cycle),
            empty_packet: true,
            literal_bits: ones(config.literal_port_bits()),
            fault: fault_mask(config),
        }
    }
}

#[derive(LogicBlock, Default)]
pub struct Intake {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub beats: Consumer<Beat>,
    pub lanes: Producer<Lanes>,
    in_packet: DFF<Bit>,
    /// The last beat was full, so an absent lane is still owed.
    owes_gap: DFF<Bit>,
    /// The rest of a faulty packet is being thrown away.
    discarding: DFF<Bit>,
    packet_literal_bits: Reg,
    literal_bits: Bus<Local>,
    fault: Bus<Local>,
    passing: Signal<Local, Bit>,
    unbroken: Signal<Local, Bit>,
    present: Bus<Local>,
    lane: Bus<Local>,
    data: Bus<Local>,
    is_gif: Param<Bit>,
    bad_literal_bits: Param,
    wide_byte: Param,
    _lane_count: usize,
}

impl Intake {
    pub fn new(config: &Config) -> Self {
        let mask = Lanes::mask(config);
        Self {
            beats: Consumer::new(Beat::input(config)),
            lanes: Producer::new(mask),
            packet_literal_bits: bundle_reg(mask.literal_bits),
            literal_bits: bundle(mask.literal_bits),
            fault: bundle(mask.fault),
            present: bundle(mask.present),
            lane: bus(8),
            data: bundle(mask.data),
            is_gif: flag(config.format == Format::Gif),
            bad_literal_bits: Fault::LiteralBits.param(),
            wide_byte: Fault::WideByte.param(),
            _lane_count: config.bytes_per_cycle,
            ..Default::default()
        }
    }
}

impl Logic for Intake {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_packet, owes_gap, discarding, packet_literal_bits);
        self.passing.next =
            self.beats.valid.val() & !self.owes_gap.q.val() & !self.discarding.q.val();

        self.unbroken.next = self.passing.val();
        self.fault.next = 0.into();
        self.literal_bits.next = 8.into();
        if self.in_packet.q.val() {
            self.literal_bits.next = self.packet_literal_bits.q.val();
        } else if self.is_gif.val() & self.passing.val() {
            if (self.beats.item.val().literal_bits < 2) | (self.beats.item.val().literal_bits > 8) {
                self.fault.next = self.bad_literal_bits.val();
                self.unbroken.next = false;
            } else {
                self.literal_bits.next = self.beats.item.val().literal_bits;
            }
        }

        self.present.next = 0.into();
        self.data.next = 0.into();
        for i in 0..self._lane_count {
            self.unbroken.next = self.unbroken.val()
                & (self.beats.item.val().keep.get_bit(i) | !self.beats.item.val().last);
            if self.is_gif.val()
                & self.unbroken.val()
                & (self.beats.item.val().data.get_bits::<8>(8 * i) >> self.literal_bits.val()).any()
            {
                self.fault.next = self.wide_byte.val();
                self.unbroken.next = false;
            }
            self.present.next = self.present.val().replace_bit(i, self.unbroken.val());
            self.lane.next = 0.into();
            if self.unbroken.val() {
                self.lane.next = self.beats.item.val().data >> (8 * i);
            }
            self.data.next = self.data.val() | (self.lane.val() << (8 * i));
        }

        self.lanes.valid.next = self.beats.valid.val() | !self.in_packet.q.val();
        self.lanes.item.next.data = self.data.val();
        self.lanes.item.next.present = self.present.val();
        self.lanes.item.next.empty_packet =
            self.passing.val() & !self.in_packet.q.val() & !self.present.val().get_bit(0);
        self.lanes.item.next.literal_bits = self.literal_bits.val();
        self.lanes.item.next.fault = self.fault.val();
        self.beats.ready.next = self.lanes.ready.val() & !self.owes_gap.q.val();

        if self.lanes.ready.val() {
            self.owes_gap.d.next = self.unbroken.val() & self.beats.item.val().last;
            if self.passing.val() {
                self.in_packet.d.next = !self.beats.item.val().last & !self.fault.val().any();
                self.discarding.d.next = !self.beats.item.val().last & self.fault.val().any();
                self.packet_literal_bits.d.next = self.literal_bits.val();
            } else if self.beats.valid.val() & self.beats.item.val().last {
                self.discarding.d.next = false;
            }
        }
        if self.rst.val() {
            self.in_packet.d.next = false;
            self.owes_gap.d.next = false;
            self.discarding.d.next = false;
        }
    }
}
