//! The registers that the host sees.

use super::accelerator::Accelerator;
use super::map;
use super::records::{Command, NUMBER_BITS, Progress, SLOT_SHIFT, WORD_BITS};
use crate::kit::*;

block! {
    /// Whether `SUBMITTED` may take the value that `count` had a cycle earlier.
    ///
    /// The host may see a job's status in memory, and use its descriptor again, before `COMPLETED`
    /// counts it. So it may be one more than a ring ahead.
    struct Doorbell {
        pub clock: Signal<In, Clock>,
        pub count: Bus<In>,
        pub command: Bus<In, Command>,
        pub progress: Bus<In, Progress>,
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
            command: bundle(Command::mask(accelerator)),
            progress: bundle(Progress::mask()),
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
    /// The register file. The ring cannot be changed while the device is busy, and `SUBMITTED` cannot
    /// run away from `COMPLETED`: such writes are dropped. An offset with no register reads zero.
    pub struct Registers {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub writes: Signal<In, Bit>,
        pub write_offset: Bus<In>,
        pub write_data: Bus<In>,
        pub read_offset: Bus<In>,
        pub read_data: Bus<Out>,
        pub command: Bus<Out, Command>,
        pub progress: Bus<In, Progress>,
        pub irq: Signal<Out, Bit>,
        doorbell: Doorbell,
        runs: DFF<Bit>,
        irq_enabled: DFF<Bit>,
        base_low: Reg,
        base_high: Reg,
        order: Reg,
        submitted: Reg,
        acknowledged: Reg,
        interrupts: DFF<Bit>,
        writes_control: Signal<Local, Bit>,
        flags: Bus<Local>,
        identity: Param,
        features: Param,
        at_id: Param,
        at_features: Param,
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
        let (command, low_bits) =
            (Command::mask(accelerator), accelerator.address_bits.min(WORD_BITS));
        Self {
            write_offset: bus(map::OFFSET_BITS),
            write_data: bus(WORD_BITS),
            read_offset: bus(map::OFFSET_BITS),
            read_data: bus(WORD_BITS),
            command: bundle(command),
            progress: bundle(Progress::mask()),
            doorbell: Doorbell::new(accelerator),
            base_low: reg(low_bits - SLOT_SHIFT),
            base_high: reg(accelerator.address_bits - low_bits),
            order: bundle_reg(command.order),
            submitted: reg(WORD_BITS),
            acknowledged: reg(WORD_BITS),
            flags: bus(2),
            identity: param(map::IDENTITY as usize),
            features: param(map::features(accelerator) as usize),
            at_id: map::ID.param(),
            at_features: map::FEATURES.param(),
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
        dff_setup!(self, clock, runs, irq_enabled, base_low, base_high, order);
        dff_setup!(self, clock, submitted, acknowledged, interrupts);
        clock!(self, clock, doorbell);
        self.irq.next = self.interrupts.q.val();
        self.interrupts.d.next = self.irq_enabled.q.val()
            & ((self.acknowledged.q.val() != self.progress.val().completed)
                | self.progress.val().halted);

        self.writes_control.next =
            self.writes.val() & (self.write_offset.val() == self.at_control.val());
        self.command.next.runs = self.runs.q.val();
        self.command.next.aborts =
            self.writes_control.val() & self.write_data.val().get_bit(self.abort_bit.val().index());
        self.command.next.stops =
            self.writes_control.val() & !self.write_data.val().get_bit(self.run_bit.val().index());
        self.command.next.submitted = self.submitted.q.val();
        self.command.next.base =
            self.base_low.q.val() | (self.base_high.q.val() << self.high_shift.val());
        self.command.next.order = self.order.q.val();
        self.doorbell.count.next = self.write_data.val();
        self.doorbell.command.next = self.command.val();
        self.doorbell.progress.next = self.progress.val();

        if self.writes_control.val() {
            self.runs.d.next = self.write_data.val().get_bit(self.run_bit.val().index());
            self.irq_enabled.d.next =
                self.write_data.val().get_bit(self.irq_enable_bit.val().index());
        }
        if self.writes.val() & !self.progress.val().busy {
            if self.write_offset.val() == self.at_base_low.val() {
                self.base_low.d.next = self.write_data.val() >> self.slot_shift.val();
            }
            if self.write_offset.val() == self.at_base_high.val() {
                self.base_high.d.next = self.write_data.val();
            }
            if (self.write_offset.val() == self.at_order.val())
                & (self.write_data.val() <= self.largest_order.val())
            {
                self.order.d.next = self.write_data.val();
            }
        }
        if self.writes.val()
            & (self.write_offset.val() == self.at_submitted.val())
            & self.doorbell.is_allowed.val()
        {
            self.submitted.d.next = self.write_data.val();
        }
        if self.writes.val() & (self.write_offset.val() == self.at_acknowledged.val()) {
            self.acknowledged.d.next = self.write_data.val();
        }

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
        } else if self.read_offset.val() == self.at_base_low.val() {
            self.read_data.next = self.base_low.q.val() << self.slot_shift.val();
        } else if self.read_offset.val() == self.at_base_high.val() {
            self.read_data.next = self.base_high.q.val();
        } else if self.read_offset.val() == self.at_order.val() {
            self.read_data.next = self.order.q.val();
        } else if self.read_offset.val() == self.at_submitted.val() {
            self.read_data.next = self.submitted.q.val();
        } else if self.read_offset.val() == self.at_completed.val() {
            self.read_data.next = self.progress.val().completed;
        } else if self.read_offset.val() == self.at_acknowledged.val() {
            self.read_data.next = self.acknowledged.q.val();
        }

        if self.rst.val() {
            self.runs.d.next = false;
            self.irq_enabled.d.next = false;
            self.base_low.d.next = 0.into();
            self.base_high.d.next = 0.into();
            self.order.d.next = 0.into();
            self.submitted.d.next = 0.into();
            self.acknowledged.d.next = 0.into();
            self.interrupts.d.next = false;
        }
    }
}
