//! Cuts a job's output into the byte ranges of write bursts.

use crate::config::Accelerator;
use crate::engine::fault::Fault;
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::records::{ByteRange, Cancel, WORD_BITS, WriteCommand, output_beat};
use crate::resize::sized_beat::SizedBeat;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Open,
    Place,
    /// The rest of the output is thrown away.
    Drain,
    End,
}

block! {
    /// Cuts each job's output to its capacity, and into ranges that cross no burst boundary. A
    /// range comes with the beat that completes it, and a job's last range with an empty beat. This
    /// is the only block that makes an address in a destination.
    pub struct BurstSplitter(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// A write command stays on offer until its job has ended.
        pub write_commands: Consumer<WriteCommand> = Consumer::new(WriteCommand::mask(accelerator)),
        pub sized: Consumer<SizedBeat> = Consumer::new(sized_beat),
        /// This job needs no more of its output.
        pub is_cancelled: Signal<In, Bit>,
        pub cancel: Bus<Out, Cancel> = bundle(Cancel { all: false, ..Cancel::mask(accelerator) }),
        /// Whatever is on the outputs below is taken.
        pub advance: Signal<In, Bit>,
        pub has_beat: Signal<Out, Bit>,
        pub beat: Bus<Out, Beat> = bundle(beat),
        pub first_offset: Bus<Out> = bus(accelerator.offset_bits()),
        pub has_range: Signal<Out, Bit>,
        pub range: Bus<Out, ByteRange> = bundle(range),
        state: DFF<State>,
        /// The address at which the open range starts.
        start: Reg = bundle_reg(range.first),
        /// The end of the open range, as an offset from its burst boundary.
        offset: Reg = reg(accelerator.burst_bits()),
        written: Reg = reg(WORD_BITS),
        /// Less than a word of room is left.
        is_near_capacity: DFF<Bit>,
        overflowed: DFF<Bit>,
        fault: Reg = reg(Fault::BITS),
        tag: Reg = reg(accelerator.tag_bits()),
        beat_valid: DFF<Bit>,
        kept: Reg<Beat> = bundle_reg(beat),
        byte_lane: Reg = reg(accelerator.offset_bits()),
        range_valid: DFF<Bit>,
        finished: Reg<ByteRange> = bundle_reg(range),
        overflows: Signal<Local, Bit>,
        size: Bus<Local> = bundle(sized_beat.size),
        reach: Bus<Local> = bundle(range.stop),
        offset_bits: Param = param(accelerator.offset_bits()),
        burst_bits: Param = param(accelerator.burst_bits()),
        burst_bytes: Param = param(accelerator.burst_bytes()),
        within_word: Param = param(byte_lanes - 1),
        all_bytes: Param = constant(ones(byte_lanes)),
    } where {
        let sized_beat = output_beat(accelerator);
        let range = ByteRange::mask(accelerator);
        let byte_lanes = accelerator.bus_bytes();
        let beat = Beat { last: false, ..Beat::of(byte_lanes) };
    }
}

impl Logic for BurstSplitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, start, offset, written, fault, tag);
        dff_setup!(self, clock, is_near_capacity, overflowed);
        dff_setup!(self, clock, beat_valid, kept, byte_lane, range_valid, finished);
        self.has_beat.next = self.beat_valid.q.val();
        self.beat.next = self.kept.q.val();
        self.first_offset.next = self.byte_lane.q.val();
        self.has_range.next = self.range_valid.q.val();
        self.range.next = self.finished.q.val();
        self.cancel.next.one = self.state.q.val() == State::Drain;
        self.cancel.next.tag = self.tag.q.val();
        self.write_commands.ready.next = self.advance.val() & (self.state.q.val() == State::End);
        self.sized.ready.next = self.advance.val()
            & ((self.state.q.val() == State::Place) | (self.state.q.val() == State::Drain));

        // All beats but the last are full, so only the capacity's odd bytes can cut one.
        self.overflows.next = self.is_near_capacity.q.val()
            & (self.sized.item.val().size
                > (self.write_commands.item.val().capacity & self.within_word.val()));
        self.size.next = self.sized.item.val().size;
        if self.overflows.val() {
            self.size.next = self.write_commands.item.val().capacity & self.within_word.val();
        }
        self.reach.next = self.offset.q.val() + self.size.val();

        if self.advance.val() {
            self.beat_valid.d.next = self.state.q.val() == State::End;
            self.kept.d.next.data = self.sized.item.val().data;
            self.kept.d.next.keep = 0.into();
            self.byte_lane.d.next = self.write_commands.item.val().destination;
            self.range_valid.d.next = self.state.q.val() == State::End;
            self.finished.d.next.first = self.start.q.val();
            self.finished.d.next.stop = self.burst_bytes.val();
            self.finished.d.next.ends = self.state.q.val() == State::End;
            self.finished.d.next.is_empty = false;
            self.finished.d.next.written = self.written.q.val();
            self.finished.d.next.overflowed = self.overflowed.q.val();
            self.finished.d.next.fault = self.fault.q.val();
            match self.state.q.val() {
                State::Open => {
                    self.start.d.next = self.write_commands.item.val().destination;
                    self.offset.d.next = self.write_commands.item.val().destination;
                    self.written.d.next = 0.into();
                    self.is_near_capacity.d.next =
                        !(self.write_commands.item.val().capacity >> self.offset_bits.val()).any();
                    self.overflowed.d.next = false;
                    if self.write_commands.valid.val() & self.write_commands.item.val().skips {
                        self.state.d.next = State::End;
                    } else if self.write_commands.valid.val() {
                        self.state.d.next = State::Place;
                    }
                }
                State::Place => {
                    if self.sized.valid.val() {
                        self.beat_valid.d.next = true;
                        self.kept.d.next.keep = !(self.all_bytes.val() << self.size.val());
                        self.offset.d.next = self.reach.val();
                        self.written.d.next = self.written.q.val() + self.size.val();
                        self.is_near_capacity.d.next = (self.written.q.val()
                            >> self.offset_bits.val())
                            + 1
                            == self.write_commands.item.val().capacity >> self.offset_bits.val();
                        self.overflowed.d.next = self.overflows.val();
                        if (self.reach.val() >> self.burst_bits.val()).any() {
                            self.range_valid.d.next = true;
                            self.start.d.next = ((self.start.q.val() >> self.burst_bits.val()) + 1)
                                << self.burst_bits.val();
                        }
                    }
                    if self.is_cancelled.val() | (self.sized.valid.val() & self.overflows.val()) {
                        self.state.d.next = State::Drain;
                    }
                }
                State::Drain => {}
                State::End => {
                    self.finished.d.next.stop = self.offset.q.val();
                    self.finished.d.next.is_empty = self.write_commands.item.val().skips
                        | (self.offset.q.val()
                            == (self.start.q.val() & (self.burst_bytes.val() - 1)));
                    self.beat_valid.d.next = !self.write_commands.item.val().skips;
                    self.state.d.next = State::Open;
                }
            }
        }
        if self.sized.ready.val() & self.sized.valid.val() & self.sized.item.val().last {
            self.state.d.next = State::End;
            self.fault.d.next = self.sized.item.val().fault;
            self.tag.d.next = self.tag.q.val() + 1;
        }
        if self.rst.val() {
            self.state.d.next = State::Open;
            self.tag.d.next = 0.into();
            self.beat_valid.d.next = false;
            self.range_valid.d.next = false;
        }
    }
}
