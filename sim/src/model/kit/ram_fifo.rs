//! A queue in block RAM, with one more item on the RAM's output.

use std::collections::VecDeque;

pub struct RamFifo<T> {
    items: VecDeque<T>,
    /// The first of `items` is on the output, and no longer in the RAM.
    has_head: bool,
    depth: usize,
}

impl<T> RamFifo<T> {
    pub fn new(depth: usize) -> Self {
        RamFifo { items: VecDeque::new(), has_head: false, depth }
    }

    pub fn reset(&mut self) {
        self.items.clear();
        self.has_head = false;
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.level() < self.depth
    }

    #[inline(always)]
    pub fn level(&self) -> usize {
        self.items.len() - usize::from(self.has_head)
    }

    #[inline(always)]
    pub fn head(&self) -> Option<&T> {
        self.items.front().filter(|_| self.has_head)
    }

    /// A cycle without a push or a pop would change nothing.
    #[inline(always)]
    pub fn is_at_rest(&self) -> bool {
        self.has_head || self.items.is_empty()
    }

    #[inline(always)]
    pub fn step(&mut self, offered: Option<T>, pop_ready: bool) {
        let has_room = self.ready();
        if pop_ready & self.has_head {
            self.items.pop_front();
        }
        self.has_head = !self.items.is_empty();
        if has_room && let Some(item) = offered {
            self.items.push_back(item);
        }
    }
}
