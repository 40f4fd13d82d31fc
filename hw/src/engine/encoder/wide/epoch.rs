//! The stamp of the slots in use.

use crate::config::Config;
use crate::kit::*;

block! {
    /// Empties the dictionary in no time, by changing the stamp that marks a slot as in use.
    ///
    /// Epoch zero is never current. When the stamps run out, and after reset, a sweep writes it to
    /// every slot.
    pub struct Epoch(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// `advance` must be low during a sweep.
        pub advance: Signal<In, Bit>,
        /// With `advance`: start a new epoch.
        pub expire: Signal<In, Bit>,
        pub epoch: Bus<Out> = bus(config.epoch_bits()),
        pub sweeping: Signal<Out, Bit>,
        pub sweep_address: Bus<Out> = bus(config.slot_bits()),
        /// No step has been taken since the sweep.
        pub just_swept: Signal<Out, Bit>,
        stamp: Reg = reg(config.epoch_bits()),
        busy: DFF<Bit>,
        cursor: Reg = reg(config.slot_bits()),
        swept: DFF<Bit>,
        last_stamp: Param = param(ones(config.epoch_bits()).index()),
        last_slot: Param = param(ones(config.slot_bits()).index()),
    }
}

impl Logic for Epoch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stamp, busy, cursor, swept);
        self.epoch.next = self.stamp.q.val();
        self.sweeping.next = self.busy.q.val();
        self.sweep_address.next = self.cursor.q.val();
        self.just_swept.next = self.swept.q.val();

        if self.busy.q.val() {
            self.cursor.d.next = self.cursor.q.val() + 1;
            self.swept.d.next = true;
            if self.cursor.q.val() == self.last_slot.val() {
                self.busy.d.next = false;
                self.stamp.d.next = self.stamp.q.val() + 1;
            }
        } else if self.advance.val() {
            self.swept.d.next = false;
            if self.expire.val() {
                self.stamp.d.next = self.stamp.q.val() + 1;
                self.busy.d.next = self.stamp.q.val() == self.last_stamp.val();
            }
        }
        if self.rst.val() {
            self.stamp.d.next = 0.into();
            self.busy.d.next = true;
            self.cursor.d.next = 0.into();
        }
    }
}
