//! Cuts packets into segments.

use super::masks;
use crate::config::Config;
use crate::engine::encoder::input_check::InputCheck;
use crate::engine::fault::SEGMENT_END;
use crate::engine::interface::{Beat, Job};
use crate::kit::*;
use crate::resize::sized_beat::SizedBeat;

block! {
    /// Marks the last beat of each segment, in one pipeline stage. To a lane, a segment is a packet.
    ///
    /// The beat that fills a segment waits for the next, which shows whether the packet goes on. A packet
    /// with a fault ends there and its rest is thrown away, so the lanes get only bytes that they can encode.
    pub struct Segmenter(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub beats: Consumer<Beat> = Consumer::new(Beat::input(config)),
        pub sized: Producer<SizedBeat> = Producer::new(mask),
        input_check: InputCheck = InputCheck::new(config),
        size: BitLength = BitLength::new(config.input_bytes()),
        held: Reg<SizedBeat> = bundle_reg(mask),
        held_valid: DFF<Bit>,
        /// `held` fills its segment, and does not end its packet.
        is_full: DFF<Bit>,
        /// The beats that the open segment has so far.
        segment_beats: Reg = reg(bit_length(last_beat)),
        in_packet: DFF<Bit>,
        discarding: DFF<Bit>,
        is_faulty: Signal<Local, Bit>,
        goes_on: Signal<Local, Bit>,
        fills: Signal<Local, Bit>,
        job: Bus<Local, Job> = bundle(mask.job),
        last_beat: Param = param(last_beat),
        segment_end: Param = param(SEGMENT_END),
    } where {
        let mask = masks::plain(config);
        let last_beat = config.segment_bytes / config.input_bytes() - 1;
    }
}

impl Logic for Segmenter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, held_valid, is_full, segment_beats, in_packet, discarding);
        self.input_check.beat.next = self.beats.item.val();
        self.input_check.counts.next = true;
        self.input_check.in_packet.next = self.in_packet.q.val();
        self.input_check.packet_job.next = self.held.q.val().job;
        self.size.value.next = self.input_check.present.val();
        self.is_faulty.next = self.input_check.fault.val().any();

        // An empty beat is a packet's last, so it may still join a full segment.
        self.sized.valid.next =
            self.held_valid.q.val() & (self.beats.valid.val() | !self.is_full.q.val());
        self.sized.item.next = self.held.q.val();
        if self.is_full.q.val() & self.input_check.present.val().get_bit(0) {
            self.sized.item.next.last = true;
            self.sized.item.next.fault = self.segment_end.val();
        }

        self.job.next = self.input_check.job.val();
        self.job.next.resumes = self.is_full.q.val();
        self.goes_on.next =
            !self.beats.item.val().last & !self.is_faulty.val() & !self.discarding.q.val();
        self.fills.next = self.segment_beats.q.val() == self.last_beat.val();
        self.beats.ready.next = !self.held_valid.q.val() | self.sized.ready.val();
        if self.beats.ready.val() {
            self.held_valid.d.next =
                self.is_full.q.val() | (self.beats.valid.val() & !self.discarding.q.val());
        }
        if self.beats.ready.val() & self.beats.valid.val() {
            self.held.d.next.data = self.beats.item.val().data;
            self.held.d.next.size = self.size.length.val();
            self.held.d.next.last = !self.goes_on.val();
            self.held.d.next.fault = self.input_check.fault.val();
            self.held.d.next.job = self.job.val();
            self.is_full.d.next = self.goes_on.val() & self.fills.val();
            self.segment_beats.d.next = 0.into();
            if self.goes_on.val() & !self.fills.val() {
                self.segment_beats.d.next = self.segment_beats.q.val() + 1;
            }
            self.in_packet.d.next = !self.beats.item.val().last;
            self.discarding.d.next = !self.beats.item.val().last & !self.goes_on.val();
        }
        if self.rst.val() {
            self.held_valid.d.next = false;
            self.is_full.d.next = false;
            self.segment_beats.d.next = 0.into();
            self.in_packet.d.next = false;
            self.discarding.d.next = false;
        }
    }
}
