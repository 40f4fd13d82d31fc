//! When the dictionary is emptied.

use super::restart_rule::RestartRule;
use crate::config::Config;
use crate::engine::interface::Job;
use crate::kit::*;

block! {
    /// Ends an epoch when the last code is spent, when a packet opens, and in each step of the sweep after reset.
    pub struct EpochCounter(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub advance: Signal<In, Bit>,
        pub spends_last_code: Signal<In, Bit>,
        /// A packet reaches the last stage with this step.
        pub opens_next: Signal<In, Bit>,
        pub next_job: Bus<In, Job> = bundle(Job { resumes: config.is_link, ..Job::default() }),
        pub next_code: Bus<In> = bus(if config.is_link { config.max_bits } else { 0 }),
        pub epoch: Bus<Out> = bus(config.epoch_bits()),
        /// The epoch ends with this step.
        pub expires: Signal<Out, Bit>,
        /// The epoch ended with the last step.
        pub expired: Signal<Out, Bit>,
        pub sweeping: Signal<Out, Bit>,
        /// The last stage empties the dictionary whatever its lookup gave.
        pub restarts: Signal<Out, Bit>,
        restart_rule: Vec<RestartRule> = optional(config.is_link, || RestartRule::new(config)),
        current: Reg = reg(config.epoch_bits()),
        has_expired: DFF<Bit>,
        is_sweeping: DFF<Bit>,
        is_restarting: DFF<Bit>,
        slot_bits: Param = param(config.slot_bits()),
    }
}

impl Logic for EpochCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, current, has_expired, is_sweeping, is_restarting);
        self.epoch.next = self.current.q.val();
        self.expired.next = self.has_expired.q.val();
        self.sweeping.next = self.is_sweeping.q.val();
        self.restarts.next = self.is_restarting.q.val();
        self.expires.next = self.restarts.val() | self.spends_last_code.val();
        for i in 0..self.restart_rule.len() {
            self.restart_rule[i].clock.next = self.clock.val();
            self.restart_rule[i].opens.next = self.advance.val() & self.opens_next.val();
            self.restart_rule[i].asks.next = self.next_job.val().resumes;
            self.restart_rule[i].next_code.next = self.next_code.val();
        }
        if self.advance.val() {
            self.has_expired.d.next = self.expires.val();
            if self.expires.val() {
                self.current.d.next = self.epoch.val() + 1;
            }
            // The sweep ends one epoch for each slot.
            self.is_sweeping.d.next =
                self.sweeping.val() & !(self.epoch.val() >> self.slot_bits.val()).any();
            self.is_restarting.d.next = self.sweeping.val() | self.opens_next.val();
            for i in 0..self.restart_rule.len() {
                self.is_restarting.d.next = self.sweeping.val()
                    | (self.opens_next.val() & !self.restart_rule[i].resumes.val());
            }
        }
        if self.rst.val() {
            self.current.d.next = 0.into();
            self.is_sweeping.d.next = true;
            self.is_restarting.d.next = true;
        }
    }
}
