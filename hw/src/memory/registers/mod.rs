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
    struct Doorbell {
        pub clock: Signal<In, Clock>,
        pub count: Bus<In>,
        pub command: Bus<In, HostControl>,
        pub progress: Bus<In, RingStatus>,
        pub is_allowed: Signal<Out, Bit>,
        asked: Reg,
        waiting: Reg,
        was_busy: DFF<Bit>,
        near: Bus<Local>,
        number_bits: Param,
    }
}

impl Doorbell {
    fn new(accelerator: &Accelerator) -> Self {
        Self {
            count: bus(WORD_BITS),
            command: bundle(HostControl::mask(accelerator)),
            progress: bundle(RingStatus::mask()),
            asked: reg(WORD_BITS),
            waiting: reg(NUMBER_BITS),
            near: bus(NUMBER_BITS),
            number_bits: param(NUMBER_BITS),
            ..Default::default()
        }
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
    pub struct Registers {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub writes: Signal<In, Bit>,
        pub write_offset: Bus<In>,
        pub write_beat: Bus<In, Beat>,
        pub read_offset: Bus<In>,
        pub read_data: Bus<Out>,
        pub command: Bus<Out, HostControl>,
        pub progress: Bus<In, RingStatus>,
        pub irq: Signal<Out, Bit>,
        doorbell: Doorbell,
        runs: DFF<Bit>,
        irq_enabled: DFF<Bit>,
        base_low: StrobedRegister,
        base_high: StrobedRegister,
        order: StrobedRegister,
        submitted: StrobedRegister,
        acknowledged: StrobedRegister,
        interrupts: DFF<Bit>,
        writes_control: Signal<Local, Bit>,
        writes_ring: Signal<Local, Bit>,
        flags: Bus<Local>,
        identity: Param,
        features: Param,
        features2: Param,
        at_id: Param,
        at_features: Param,
        at_features2: Param,
        at_control: Param,
        at_status: Param,
        at_base_low: Param,
        at_base_high: Param,
        at_order: Param,
        at_submitted: Param,
        at_completed: Param,
        at_acknowledged: Param,
        run_bit: Param,
        irq_enable_bit: Param,
        abort_bit: Param,
        busy_bit: Param,
        halted_bit: Param,
        slot_shift: Param,
        high_shift: Param,
        largest_order: Param,
    }
}

impl Registers {
    pub fn new(accelerator: &Accelerator) -> Self {
        let command = HostControl::mask(accelerator);
        let low_bits = accelerator.address_bits.min(WORD_BITS);
        Self {
            write_offset: bus(map::OFFSET_BITS),
            write_beat: bundle(register_write()),
            read_offset: bus(map::OFFSET_BITS),
            read_data: bus(WORD_BITS),
            command: bundle(command),
            progress: bundle(RingStatus::mask()),
            doorbell: Doorbell::new(accelerator),
            base_low: StrobedRegister::new(SLOT_SHIFT..low_bits),
            base_high: StrobedRegister::new(0..accelerator.address_bits - low_bits),
            order: StrobedRegister::new(0..bit_length(map::LARGEST_ORDER)),
            submitted: StrobedRegister::new(0..WORD_BITS),
            acknowledged: StrobedRegister::new(0..WORD_BITS),
            flags: bus(2),
            identity: param(map::IDENTITY as usize),
            features: param(map::features(accelerator) as usize),
            features2: param(map::features2(accelerator) as usize),
            at_id: map::ID.param(),
            at_features: map::FEATURES.param(),
            at_features2: map::FEATURES2.param(),
            at_control: map::CONTROL.param(),
            at_status: map::STATUS.param(),
            at_base_low: map::RING_BASE_LOW.param(),
            at_base_high: map::RING_BASE_HIGH.param(),
            at_order: map::RING_ORDER.param(),
            at_submitted: map::SUBMITTED.param(),
            at_completed: map::COMPLETED.param(),
            at_acknowledged: map::ACKNOWLEDGED.param(),
            run_bit: map::RUN.param(),
            irq_enable_bit: map::IRQ_ENABLE.param(),
            abort_bit: map::ABORT.param(),
            busy_bit: map::BUSY.param(),
            halted_bit: map::HALTED.param(),
            slot_shift: param(SLOT_SHIFT),
            high_shift: param(WORD_BITS - SLOT_SHIFT),
            largest_order: param(map::LARGEST_ORDER),
            ..Default::default()
        }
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
