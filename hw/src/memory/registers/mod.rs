//! The registers that the host sees.

pub mod lite_slave;
pub mod strobed_register;

use crate::config::Accelerator;
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::map;
use crate::memory::records::{
    HostControl, NUMBER_BITS, RingStatus, SLOT_SHIFT, WORD_BITS, register_write,
};
use strobed_register::StrobedRegister;

block! {
    /// Decides whether `SUBMITTED` may take the value that `count` had a cycle earlier.
    ///
    /// The host may see a job's status in memory, and use its descriptor again, before `COMPLETED`
    /// counts it. So it may be one more than a ring ahead.
    struct Doorbell(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub count: Bus<In> = bus(WORD_BITS),
        pub command: Bus<In, HostControl> = bundle(HostControl::mask(accelerator)),
        pub progress: Bus<In, RingStatus> = bundle(RingStatus::mask()),
        pub is_allowed: Signal<Out, Bit>,
        asked: Reg = reg(WORD_BITS),
        waiting: Reg = reg(NUMBER_BITS),
        was_busy: DFF<Bit>,
        near: Bus<Local> = bus(NUMBER_BITS),
        number_bits: Param = param(NUMBER_BITS),
    }
}

impl Logic for Doorbell {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, asked, waiting, was_busy);
        self.was_busy.d.next = self.progress.val().busy;
        self.asked.d.next = self.count.val() - self.progress.val().completed;
        self.waiting.d.next = self.command.val().submitted - self.progress.val().completed;

        // Jobs can be taken back only while none can start.
        self.near.next = self.asked.q.val();
        self.is_allowed.next = !(self.asked.q.val() >> self.number_bits.val()).any()
            & (self.near.val() <= (1 << self.command.val().order) + 1)
            & ((self.near.val() >= self.waiting.q.val())
                | !(self.progress.val().busy | self.was_busy.q.val()));
    }
}

block! {
    /// The register file. A write changes only its strobed bytes. The ring cannot be changed while the
    /// device is busy, and `SUBMITTED` cannot run away from `COMPLETED`: such writes are dropped. An
    /// offset with no register reads zero.
    pub struct Registers(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub writes: Signal<In, Bit>,
        pub write_offset: Bus<In> = bus(map::OFFSET_BITS),
        pub write_beat: Bus<In, Beat> = bundle(register_write()),
        pub read_offset: Bus<In> = bus(map::OFFSET_BITS),
        pub read_data: Bus<Out> = bus(WORD_BITS),
        pub command: Bus<Out, HostControl> = bundle(command),
        pub progress: Bus<In, RingStatus> = bundle(RingStatus::mask()),
        pub irq: Signal<Out, Bit>,
        doorbell: Doorbell = Doorbell::new(accelerator),
        runs: DFF<Bit>,
        irq_enabled: DFF<Bit>,
        base_low: StrobedRegister = StrobedRegister::new(SLOT_SHIFT..low_bits),
        base_high: StrobedRegister = StrobedRegister::new(0..accelerator.address_bits - low_bits),
        order: StrobedRegister = StrobedRegister::new(0..bit_length(map::LARGEST_ORDER)),
        submitted: StrobedRegister = StrobedRegister::new(0..WORD_BITS),
        acknowledged: StrobedRegister = StrobedRegister::new(0..WORD_BITS),
        interrupts: DFF<Bit>,
        writes_control: Signal<Local, Bit>,
        writes_ring: Signal<Local, Bit>,
        flags: Bus<Local> = bus(2),
        identity: Param = param(map::IDENTITY as usize),
        features: Param = param(map::features(accelerator) as usize),
        features2: Param = param(map::features2(accelerator) as usize),
        at_id: Param = map::ID.param(),
        at_features: Param = map::FEATURES.param(),
        at_features2: Param = map::FEATURES2.param(),
        at_control: Param = map::CONTROL.param(),
        at_status: Param = map::STATUS.param(),
        at_base_low: Param = map::RING_BASE_LOW.param(),
        at_base_high: Param = map::RING_BASE_HIGH.param(),
        at_order: Param = map::RING_ORDER.param(),
        at_submitted: Param = map::SUBMITTED.param(),
        at_completed: Param = map::COMPLETED.param(),
        at_acknowledged: Param = map::ACKNOWLEDGED.param(),
        run_bit: Param = map::RUN.param(),
        irq_enable_bit: Param = map::IRQ_ENABLE.param(),
        abort_bit: Param = map::ABORT.param(),
        busy_bit: Param = map::BUSY.param(),
        halted_bit: Param = map::HALTED.param(),
        slot_shift: Param = param(SLOT_SHIFT),
        high_shift: Param = param(WORD_BITS - SLOT_SHIFT),
        largest_order: Param = param(map::LARGEST_ORDER),
    } where {
        let command = HostControl::mask(accelerator);
        let low_bits = accelerator.address_bits.min(WORD_BITS);
    }
}

impl Logic for Registers {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, runs, irq_enabled, interrupts);
        clock!(self, clock, doorbell, base_low, base_high, order, submitted, acknowledged);
        self.base_low.rst.next = self.rst.val();
        self.base_high.rst.next = self.rst.val();
        self.order.rst.next = self.rst.val();
        self.submitted.rst.next = self.rst.val();
        self.acknowledged.rst.next = self.rst.val();
        self.base_low.beat.next = self.write_beat.val();
        self.base_high.beat.next = self.write_beat.val();
        self.order.beat.next = self.write_beat.val();
        self.submitted.beat.next = self.write_beat.val();
        self.acknowledged.beat.next = self.write_beat.val();
        self.irq.next = self.interrupts.q.val();
        self.interrupts.d.next = self.irq_enabled.q.val()
            & ((self.acknowledged.value.val() != self.progress.val().completed)
                | self.progress.val().halted);

        // All of `CONTROL` lies in its low byte.
        self.writes_control.next = self.writes.val()
            & (self.write_offset.val() == self.at_control.val())
            & self.write_beat.val().keep.get_bit(0);
        self.command.next.runs = self.runs.q.val();
        self.command.next.aborts = self.writes_control.val()
            & self.write_beat.val().data.get_bit(self.abort_bit.val().index());
        self.command.next.stops = self.writes_control.val()
            & !self.write_beat.val().data.get_bit(self.run_bit.val().index());
        self.command.next.submitted = self.submitted.value.val();
        self.command.next.base = (self.base_low.value.val() >> self.slot_shift.val())
            | (self.base_high.value.val() << self.high_shift.val());
        self.command.next.order = self.order.value.val();
        self.doorbell.count.next = self.submitted.merged.val();
        self.doorbell.command.next = self.command.val();
        self.doorbell.progress.next = self.progress.val();

        if self.writes_control.val() {
            self.runs.d.next = self.write_beat.val().data.get_bit(self.run_bit.val().index());
            self.irq_enabled.d.next =
                self.write_beat.val().data.get_bit(self.irq_enable_bit.val().index());
        }
        self.writes_ring.next = self.writes.val() & !self.progress.val().busy;
        self.base_low.write.next =
            self.writes_ring.val() & (self.write_offset.val() == self.at_base_low.val());
        self.base_high.write.next =
            self.writes_ring.val() & (self.write_offset.val() == self.at_base_high.val());
        self.order.write.next = self.writes_ring.val()
            & (self.write_offset.val() == self.at_order.val())
            & (self.order.merged.val() <= self.largest_order.val());
        self.submitted.write.next = self.writes.val()
            & (self.write_offset.val() == self.at_submitted.val())
            & self.doorbell.is_allowed.val();
        self.acknowledged.write.next =
            self.writes.val() & (self.write_offset.val() == self.at_acknowledged.val());

        self.flags.next = 0.into();
        if self.read_offset.val() == self.at_control.val() {
            self.flags.next =
                self.flags.val().replace_bit(self.run_bit.val().index(), self.runs.q.val());
            self.flags.next = self
                .flags
                .val()
                .replace_bit(self.irq_enable_bit.val().index(), self.irq_enabled.q.val());
        } else if self.read_offset.val() == self.at_status.val() {
            self.flags.next =
                self.flags.val().replace_bit(self.busy_bit.val().index(), self.progress.val().busy);
            self.flags.next = self
                .flags
                .val()
                .replace_bit(self.halted_bit.val().index(), self.progress.val().halted);
        }
        self.read_data.next = self.flags.val();
        if self.read_offset.val() == self.at_id.val() {
            self.read_data.next = self.identity.val();
        } else if self.read_offset.val() == self.at_features.val() {
            self.read_data.next = self.features.val();
        } else if self.features2.val().any() & (self.read_offset.val() == self.at_features2.val()) {
            self.read_data.next = self.features2.val();
        } else if self.read_offset.val() == self.at_base_low.val() {
            self.read_data.next = self.base_low.value.val();
        } else if self.read_offset.val() == self.at_base_high.val() {
            self.read_data.next = self.base_high.value.val();
        } else if self.read_offset.val() == self.at_order.val() {
            self.read_data.next = self.order.value.val();
        } else if self.read_offset.val() == self.at_submitted.val() {
            self.read_data.next = self.submitted.value.val();
        } else if self.read_offset.val() == self.at_completed.val() {
            self.read_data.next = self.progress.val().completed;
        } else if self.read_offset.val() == self.at_acknowledged.val() {
            self.read_data.next = self.acknowledged.value.val();
        }

        if self.rst.val() {
            self.runs.d.next = false;
            self.irq_enabled.d.next = false;

            self.interrupts.d.next = false;
        }
    }
}
