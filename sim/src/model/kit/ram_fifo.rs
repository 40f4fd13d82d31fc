//! A queue in block RAM, with one more item on the RAM's output.

use std::collections::VecDeque;

/// The places of a register FIFO.
const REGISTERS: usize = 2;

pub struct RamFifo<T> {
    /// From the oldest: those in the register FIFO after the RAM, on its output, in it, and before it.
    items: VecDeque<T>,
    has_head: bool,
    /// How many items each register FIFO holds, if it is there.
    before: Option<usize>,
    after: Option<usize>,
    depth: usize,
}

impl<T> RamFifo<T> {
    pub fn new(depth: usize) -> Self {
        RamFifo::with_registers(depth, [false; 2])
    }

    pub fn with_registers(depth: usize, sides: [bool; 2]) -> Self {
        let [before, after] = sides.map(|is_there| is_there.then_some(0));
        RamFifo { items: VecDeque::new(), has_head: false, before, after, depth }
    }

    pub fn reset(&mut self) {
        self.items.clear();
        self.has_head = false;
        (self.before, self.after) = (self.before.and(Some(0)), self.after.and(Some(0)));
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.before.map_or(self.level() < self.depth, |count| count < REGISTERS)
    }

    #[inline(always)]
    pub fn level(&self) -> usize {
        self.items.len()
            - usize::from(self.has_head)
            - self.before.unwrap_or(0)
            - self.after.unwrap_or(0)
    }

    #[inline(always)]
    pub fn head(&self) -> Option<&T> {
        self.items.front().filter(|_| self.after.map_or(self.has_head, |count| count > 0))
    }

    /// A cycle without a push or a pop would change nothing.
    #[inline(always)]
    pub fn is_at_rest(&self) -> bool {
        let is_held_up = self.has_head && self.after.is_none_or(|count| count == REGISTERS);
        self.before.unwrap_or(0) == 0 && (is_held_up || self.items.len() == self.after.unwrap_or(0))
    }

    #[inline(always)]
    pub fn step(&mut self, offered: Option<T>, pop_ready: bool) {
        let (is_ready, has_room) = (self.ready(), self.level() < self.depth);
        let pops = pop_ready && self.head().is_some();
        if pops {
            self.items.pop_front();
        }
        if let Some(count) = &mut self.after {
            *count = *count + usize::from(self.has_head && *count < REGISTERS) - usize::from(pops);
        }
        self.has_head = self.items.len() > self.before.unwrap_or(0) + self.after.unwrap_or(0);
        if let Some(count) = &mut self.before {
            *count = *count + usize::from(is_ready && offered.is_some())
                - usize::from(has_room && *count > 0);
        }
        if is_ready && let Some(item) = offered {
            self.items.push_back(item);
        }
    }
}
