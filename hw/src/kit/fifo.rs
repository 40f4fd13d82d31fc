//! A shift-register queue that cuts every combinational path between its two sides.

use super::*;

/// Slot 0 is the head, so all outputs come from registers. Depth 2 sustains an item a cycle.
#[derive(LogicBlock, Default)]
pub struct Fifo<T: Value> {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub push: Consumer<T>,
    pub pop: Producer<T>,
    slots: Vec<Reg<T>>,
    /// One bit a slot, set from the head up.
    filled: Reg,
    pushing: Signal<Local, Bit>,
    popping: Signal<Local, Bit>,
    last_slot: Param,
}

impl<T: Value> Fifo<T> {
    pub fn new(mask: T, depth: usize) -> Self {
        Self {
            push: Consumer::new(mask),
            pop: Producer::new(mask),
            slots: (0..depth).map(|_| bundle_reg(mask)).collect(),
            filled: reg(depth),
            last_slot: param(depth - 1),
            ..Default::default()
        }
    }
}

impl<T: Value> Logic for Fifo<T> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, filled);
        self.push.ready.next = !self.filled.q.val().get_bit(self.last_slot.val().index());
        self.pop.valid.next = self.filled.q.val().get_bit(0);
        self.pop.item.next = self.slots[0].q.val();
        self.pushing.next = self.push.valid.val() & self.push.ready.val();
        self.popping.next = self.pop.valid.val() & self.pop.ready.val();

        for i in 0..self.slots.len() {
            self.slots[i].clock.next = self.clock.val();
            self.slots[i].d.next = self.slots[i].q.val();
            // An empty slot may load anything, which keeps `push.valid` off the enables.
            if !self.filled.q.val().get_bit(i) | self.pop.ready.val() {
                self.slots[i].d.next = self.push.item.val();
                if self.filled.q.val().get_bit(i + 1) {
                    self.slots[i].d.next = self.slots[i + 1].q.val();
                }
            }
        }

        if self.pushing.val() & !self.popping.val() {
            self.filled.d.next = (self.filled.q.val() << 1) | 1;
        } else if self.popping.val() & !self.pushing.val() {
            self.filled.d.next = self.filled.q.val() >> 1;
        }
        if self.rst.val() {
            self.filled.d.next = 0.into();
        }
    }
}
