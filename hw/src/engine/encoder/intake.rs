//! Packets as one row of byte lanes.

use super::screen::Screen;
use crate::config::Config;
use crate::engine::interface::{Beat, Job, fault_mask};
use crate::kit::*;

record! {
    Lanes {
        /// Zero in absent lanes.
        data: Word,
        /// Set from the low lane up.
        present: Word,
        /// These lanes stand for a whole packet with no byte.
        empty_packet: bool,
        job: Job,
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
            job: Job::mask(config),
            fault: fault_mask(config),
        }
    }
}

block! {
    /// Turns packets into an endless row of byte lanes in which an absent lane ends a packet.
    ///
    /// Between packets it supplies absent lanes, so the window never waits for bytes that will not
    /// come. `lanes` follows `beats` within the cycle.
    pub struct Intake {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub beats: Consumer<Beat>,
        pub lanes: Producer<Lanes>,
        screen: Screen,
        in_packet: DFF<Bit>,
        /// The last beat was full, so an absent lane is still owed.
        owes_gap: DFF<Bit>,
        /// The rest of a faulty packet is being thrown away.
        discarding: DFF<Bit>,
        packet_job: Reg<Job>,
        passing: Signal<Local, Bit>,
        lane: Bus<Local>,
        data: Bus<Local>,
        _lane_count: usize,
    }
}

impl Intake {
    pub fn new(config: &Config) -> Self {
        let mask = Lanes::mask(config);
        Self {
            beats: Consumer::new(Beat::input(config)),
            lanes: Producer::new(mask),
            screen: Screen::new(config),
            packet_job: bundle_reg(mask.job),
            lane: bus(8),
            data: bundle(mask.data),
            _lane_count: config.bytes_per_cycle,
            ..Default::default()
        }
    }
}

impl Logic for Intake {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_packet, owes_gap, discarding, packet_job);
        self.passing.next =
            self.beats.valid.val() & !self.owes_gap.q.val() & !self.discarding.q.val();
        self.screen.beat.next = self.beats.item.val();
        self.screen.counts.next = self.passing.val();
        self.screen.in_packet.next = self.in_packet.q.val();
        self.screen.packet_job.next = self.packet_job.q.val();

        // Absent lanes are hashed too, so they must not be X.
        self.data.next = 0.into();
        for i in 0..self._lane_count {
            self.lane.next = 0.into();
            if self.screen.present.val().get_bit(i) {
                self.lane.next = self.beats.item.val().data >> (8 * i);
            }
            self.data.next = self.data.val() | (self.lane.val() << (8 * i));
        }

        // Only within a packet does the matcher wait for a beat.
        self.lanes.valid.next = self.beats.valid.val() | !self.in_packet.q.val();
        self.lanes.item.next.data = self.data.val();
        self.lanes.item.next.present = self.screen.present.val();
        self.lanes.item.next.empty_packet =
            self.passing.val() & !self.in_packet.q.val() & !self.screen.present.val().get_bit(0);
        self.lanes.item.next.job = self.screen.job.val();
        self.lanes.item.next.fault = self.screen.fault.val();
        self.beats.ready.next = self.lanes.ready.val() & !self.owes_gap.q.val();

        // A fault ends the packet for the matcher, but the source still has the rest to send.
        if self.lanes.ready.val() {
            self.owes_gap.d.next = self.screen.is_full.val() & self.beats.item.val().last;
            if self.passing.val() {
                self.in_packet.d.next =
                    !self.beats.item.val().last & !self.screen.fault.val().any();
                self.discarding.d.next =
                    !self.beats.item.val().last & self.screen.fault.val().any();
                self.packet_job.d.next = self.screen.job.val();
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
