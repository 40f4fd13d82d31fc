//! A queue in block RAM, with one more item on the RAM's output.

use std::collections::VecDeque;

pub struct RamFifo<T> {
    stored: VecDeque<T>,
    head: Option<T>,
    depth: usize,
}

impl<T> RamFifo<T> {
    pub fn new(depth: usize) -> Self {
        RamFifo { stored: VecDeque::new(), head: None, depth }
    }

    pub fn reset(&mut self) {
        self.stored.clear();
        self.head = None;
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.stored.len() < self.depth
    }

    #[inline(always)]
    pub fn level(&self) -> usize {
        self.stored.len()
    }

    #[inline(always)]
    pub fn head(&self) -> Option<&T> {
        self.head.as_ref()
    }

    #[inline(always)]
    pub fn step(&mut self, offered: Option<T>, pop_ready: bool) {
        let pushed = offered.filter(|_| self.ready());
        if pop_ready || self.head.is_none() {
            self.head = self.stored.pop_front();
        }
        if let Some(item) = pushed {
            self.stored.push_back(item);
        }
    }
}
