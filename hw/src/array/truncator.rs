//! Ends a packet at its first fault, before it is distributed.

use super::masks;
use crate::config::Config;
use crate::engine::encoder::input_check::InputCheck;
use crate::engine::interface::{Beat, Job};
use crate::kit::*;
use crate::resize::sized_beat::SizedBeat;

block! {
    /// Counts the bytes of each beat, in one pipeline stage. A packet with a fault ends there and
    /// its rest is thrown away, so the lanes get only bytes that they can encode. Every output beat
    /// carries its packet's job.
    pub struct Truncator(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub beats: Consumer<Beat> = Consumer::new(Beat::input(config)),
        pub sized: Producer<SizedBeat> = Producer::new(mask),
        input_check: InputCheck = InputCheck::new(config),
        size: BitLength = BitLength::new(config.input_bytes()),
        sized_beat: Reg<SizedBeat> = bundle_reg(mask),
        beat_valid: DFF<Bit>,
        in_packet: DFF<Bit>,
        discarding: DFF<Bit>,
        is_faulty: Signal<Local, Bit>,
    } where {
        let mask = SizedBeat { job: Job::mask(config), ..masks::plain(config) };
    }
}

impl Logic for Truncator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sized_beat, beat_valid, in_packet, discarding);
        self.sized.valid.next = self.beat_valid.q.val();
        self.sized.item.next = self.sized_beat.q.val();
        self.input_check.beat.next = self.beats.item.val();
        self.input_check.counts.next = true;
        self.input_check.in_packet.next = self.in_packet.q.val();
        self.input_check.packet_job.next = self.sized_beat.q.val().job;
        self.size.value.next = self.input_check.present.val();
        self.is_faulty.next = self.input_check.fault.val().any();

        self.beats.ready.next = !self.beat_valid.q.val() | self.sized.ready.val();
        if self.beats.ready.val() {
            self.beat_valid.d.next = self.beats.valid.val() & !self.discarding.q.val();
        }
        if self.beats.ready.val() & self.beats.valid.val() {
            self.sized_beat.d.next.data = self.beats.item.val().data;
            self.sized_beat.d.next.size = self.size.length.val();
            self.sized_beat.d.next.last = self.beats.item.val().last | self.is_faulty.val();
            self.sized_beat.d.next.fault = self.input_check.fault.val();
            self.sized_beat.d.next.job = self.input_check.job.val();
            self.in_packet.d.next = !self.beats.item.val().last;
            self.discarding.d.next =
                !self.beats.item.val().last & (self.discarding.q.val() | self.is_faulty.val());
        }
        if self.rst.val() {
            self.beat_valid.d.next = false;
            self.in_packet.d.next = false;
            self.discarding.d.next = false;
        }
    }
}
