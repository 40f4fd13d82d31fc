//! The bytes ahead of the matcher.

use crate::config::Config;
use crate::engine::encoder::input_stage::Symbols;
use crate::engine::interface::Job;
use crate::kit::*;

block! {
    /// The bytes ahead of the matcher: those being looked up, and those that the next lookup may need.
    /// It moves by 1 to K bytes a cycle.
    pub struct Window(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// `symbols` must be valid whenever `advance` is high.
        pub symbols: Consumer<Symbols> = Consumer::new(mask),
        pub advance: Signal<In, Bit>,
        /// A thermometer: move one byte lane, and one more for each set bit.
        pub extra_bytes: Bus<In> = bus(byte_lanes - 1),
        /// Move to the start of the next beat instead.
        pub skip: Signal<In, Bit>,
        /// The bytes of two lookups, from the current position.
        pub bytes: Bus<Out> = bus(16 * byte_lanes),
        /// Which bytes of the first lookup exist. Bits after a zero may belong to the next packet.
        pub present: Bus<Out> = bus(byte_lanes),
        pub empty_packet: Signal<Out, Bit>,
        pub job: Bus<Out, Job> = bundle(Job::mask(config)),
        /// The fault that goes with the first absent byte lane.
        pub fault: Bus<Out> = bundle(mask.fault),
        near: Reg<Symbols> = bundle_reg(mask),
        middle: Reg<Symbols> = bundle_reg(mask),
        /// The third beat, which a position within `near` needs.
        far: Reg<Symbols> = bundle_reg(if byte_lanes > 1 { mask } else { Symbols::default() }),
        offset: Reg = reg(config.offset_bits()),
        target: Bus<Local> = bus(config.offset_bits() + 1),
        byte_count: Param = param(byte_lanes),
        beat_bits: Param = param(8 * byte_lanes),
        _byte_count: usize = byte_lanes,
    } where {
        let mask = Symbols::mask(config);
        let byte_lanes = config.bytes_per_cycle;
    }
}

impl Logic for Window {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, near, middle, far, offset);

        // The position is `offset` byte lanes into `near`. A full `near` leaves the end to `middle`.
        self.bytes.next = (self.near.q.val().data
            | (self.middle.q.val().data << self.beat_bits.val())
            | (self.far.q.val().data << (self.beat_bits.val() + self.beat_bits.val())))
            >> (self.offset.q.val() << 3);
        self.present.next = (self.near.q.val().present
            | (self.middle.q.val().present << self.byte_count.val()))
            >> self.offset.q.val();
        self.empty_packet.next = self.near.q.val().empty_packet;
        self.job.next = self.near.q.val().job;
        self.fault.next = self.near.q.val().fault;
        if (self.near.q.val().present >> (self.byte_count.val() - 1)).any() {
            self.fault.next = self.middle.q.val().fault;
        }

        // Each sum is ready before `extra_bytes` is, which then only selects.
        self.target.next = self.offset.q.val() + 1;
        if self.skip.val() {
            self.target.next = self.byte_count.val();
        }
        for i in 1..self._byte_count {
            if self.extra_bytes.val().get_bit(i - 1) {
                self.target.next = self.offset.q.val() + (i + 1);
            }
        }
        self.symbols.ready.next = self.advance.val()
            & ((self.byte_count.val() == 1) | (self.target.val() & self.byte_count.val()).any());

        if self.advance.val() {
            self.offset.d.next = self.target.val();
        }

        // Passing the end of `near` takes a beat.
        if self.symbols.ready.val() {
            self.near.d.next = self.middle.q.val();
            self.far.d.next = self.symbols.item.val();
            if self.byte_count.val() == 1 {
                self.middle.d.next = self.symbols.item.val();
            } else {
                self.middle.d.next = self.far.q.val();
            }
        }
        if self.rst.val() {
            self.offset.d.next = 0.into();
            self.near.d.next.present = 0.into();
            self.near.d.next.empty_packet = false;
            self.middle.d.next.present = 0.into();
            self.middle.d.next.empty_packet = false;
            self.far.d.next.present = 0.into();
            self.far.d.next.empty_packet = false;
        }
    }
}
