//! An event counter for the status ports.

use super::*;

/// Counts the cycles in which `pulse` is high, two cycles late, modulo 2^32.
#[derive(LogicBlock)]
pub struct Counter {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub pulse: Signal<In, Bit>,
    pub count: Bus<Out>,
    /// Keeps the carry chain off the path that makes the pulse.
    seen: DFF<Bit>,
    total: Reg,
}

impl Default for Counter {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            pulse: Signal::default(),
            count: bus(32),
            seen: DFF::default(),
            total: reg(32),
        }
    }
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, seen, total);
        self.count.next = self.total.q.val();
        self.seen.d.next = self.pulse.val();
        if self.seen.q.val() {
            self.total.d.next = self.total.q.val() + 1;
        }
        if self.rst.val() {
            self.seen.d.next = false;
            self.total.d.next = 0.into();
        }
    }
}
