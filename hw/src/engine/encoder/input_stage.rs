//! Turns packets into one endless row of symbols.

use super::input_check::InputCheck;
use crate::config::Config;
use crate::engine::interface::{Beat, Job, fault_mask};
use crate::kit::*;

record! {
    /// K byte lanes on their way to the matcher. An absent byte lane ends a packet.
    Symbols {
        /// Zero in absent byte lanes.
        data: Word,
        /// A bit for each byte lane that holds a byte, set from the lowest up.
        present: Word,
        /// These byte lanes stand for a whole packet with no byte.
        empty_packet: bool,
        /// In a seamless lane: this byte starts a segment, and stands for the absent one that ends the last.
        cuts: bool,
        job: Job,
        /// Why the packet ends at the first absent byte lane.
        fault: Word,
    }
}

impl Symbols {
    pub fn mask(config: &Config) -> Symbols {
        Symbols {
            data: ones(8 * config.bytes_per_cycle),
            present: ones(config.bytes_per_cycle),
            empty_packet: true,
            cuts: config.is_seamless(),
            job: Job::mask(config),
            fault: fault_mask(config),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Between,
    InPacket,
    /// The packet's last beat was full, so an absent byte lane is still owed.
    OwesGap,
    /// The rest of a faulty packet is being thrown away.
    Discarding,
}

block! {
    /// Turns packets into an endless row of byte lanes in which an absent byte lane ends a packet.
    ///
    /// Between packets it supplies absent byte lanes, so the window never waits for bytes that will not
    /// come. `symbols` follows `beats` within the cycle.
    pub struct InputStage(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub beats: Consumer<Beat> = Consumer::new(Beat::input(config)),
        pub symbols: Producer<Symbols> = Producer::new(mask),
        input_check: InputCheck = InputCheck::new(config),
        state: DFF<State>,
        in_packet: Signal<Local, Bit>,
        owes_gap: Signal<Local, Bit>,
        /// A bit for each absent byte lane that must still follow a link's record.
        record_gap: Reg = reg(config.record_gap()),
        whole_gap: Param = constant(ones(config.record_gap())),
        packet_job: Reg<Job> = bundle_reg(mask.job),
        /// The fault of the last beat, for the gap that is owed.
        owed_fault: Reg = bundle_reg(if config.is_seamless() { mask.fault } else { Word(0) }),
        cuts: Signal<Local, Bit>,
        discarding: Signal<Local, Bit>,
        after_beat: Signal<Local, State>,
        passing: Signal<Local, Bit>,
        byte_lane: Bus<Local> = bus(8),
        data: Bus<Local> = bundle(mask.data),
        is_seamless: Param<Bit> = flag(config.is_seamless()),
        /// A segment that does not resume its stream opens with a CLEAR, which takes a cycle.
        opens_with_clear: Param<Bit> = flag(config.format.has_end_code()),
        offered_job: Bus<Local, Job> = bundle(mask.job),
        _byte_count: usize = config.bytes_per_cycle,
    } where {
        let mask = Symbols::mask(config);
    }
}

impl Logic for InputStage {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, packet_job, record_gap, owed_fault);
        self.in_packet.next = self.state.q.val() == State::InPacket;
        self.offered_job.next = self.beats.item.val().job;
        self.cuts.next = self.is_seamless.val()
            & (self.state.q.val() == State::OwesGap)
            & (self.beats.valid.val() & self.beats.item.val().keep.get_bit(0))
            & (self.offered_job.val().resumes | !self.opens_with_clear.val());
        self.owes_gap.next = ((self.state.q.val() == State::OwesGap) & !self.cuts.val())
            | self.record_gap.q.val().any();
        self.discarding.next = self.state.q.val() == State::Discarding;
        self.passing.next = self.beats.valid.val() & !self.owes_gap.val() & !self.discarding.val();
        self.input_check.beat.next = self.beats.item.val();
        self.input_check.counts.next = self.passing.val();
        self.input_check.in_packet.next = self.in_packet.val();
        self.input_check.packet_job.next = self.packet_job.q.val();

        // Absent byte lanes are hashed too, so they must not be X.
        self.data.next = 0.into();
        for i in 0..self._byte_count {
            self.byte_lane.next = 0.into();
            if self.input_check.present.val().get_bit(i) {
                self.byte_lane.next = self.beats.item.val().data >> (8 * i);
            }
            self.data.next = self.data.val() | (self.byte_lane.val() << (8 * i));
        }

        // Only within a packet does the matcher wait for a beat.
        self.symbols.valid.next = self.beats.valid.val() | !self.in_packet.val();
        self.symbols.item.next.data = self.data.val();
        self.symbols.item.next.present = self.input_check.present.val();
        self.symbols.item.next.empty_packet =
            self.passing.val() & !self.in_packet.val() & !self.input_check.present.val().get_bit(0);
        self.symbols.item.next.job = self.input_check.job.val();
        self.symbols.item.next.fault = self.input_check.fault.val();
        self.symbols.item.next.cuts = self.cuts.val();
        if self.is_seamless.val() & (self.state.q.val() == State::OwesGap) {
            self.symbols.item.next.fault = self.owed_fault.q.val();
        } else if self.is_seamless.val() & self.input_check.is_full.val() {
            self.symbols.item.next.fault = 0.into();
        }
        self.beats.ready.next = self.symbols.ready.val() & !self.owes_gap.val();

        // A fault ends the packet for the matcher, but the source still has the rest to send.
        self.after_beat.next = State::InPacket;
        if self.beats.item.val().last & self.input_check.is_full.val() {
            self.after_beat.next = State::OwesGap;
        } else if self.beats.item.val().last {
            self.after_beat.next = State::Between;
        } else if self.input_check.fault.val().any() {
            self.after_beat.next = State::Discarding;
        }
        if self.symbols.ready.val() {
            self.record_gap.d.next = self.record_gap.q.val() >> 1;
            if (self.state.q.val() == State::OwesGap) & !self.cuts.val() {
                self.state.d.next = State::Between;
            } else if self.discarding.val() {
                if self.beats.valid.val() & self.beats.item.val().last {
                    self.state.d.next = State::Between;
                }
            } else if self.beats.valid.val() & !self.record_gap.q.val().any() {
                if self.beats.item.val().last {
                    self.record_gap.d.next = self.whole_gap.val();
                }
                self.state.d.next = self.after_beat.val();
                self.packet_job.d.next = self.input_check.job.val();
                self.owed_fault.d.next = self.input_check.fault.val();
            }
        }
        if self.rst.val() {
            self.state.d.next = State::Between;
            self.record_gap.d.next = 0.into();
        }
    }
}
