//! A queue whose `ready` and `valid` both come from registers.

use super::valid::{Item, Valid};

/// A FIFO of two places.
#[derive(Clone, Copy)]
pub struct Fifo<T: Item> {
    first: Valid<T>,
    second: Valid<T>,
}

impl<T: Item> Default for Fifo<T> {
    fn default() -> Self {
        Fifo { first: Valid::default(), second: Valid::default() }
    }
}

impl<T: Item> Fifo<T> {
    #[inline(always)]
    pub fn ready(&self) -> bool {
        !self.second.is_some()
    }

    #[inline(always)]
    pub fn head(&self) -> Valid<T> {
        self.first
    }

    /// As `ready`. A pipeline register is a FIFO that never uses its second place.
    #[inline(always)]
    pub fn has_room(&self, is_pipeline_register: bool, pop_ready: bool) -> bool {
        if is_pipeline_register { pop_ready | !self.first.is_some() } else { self.ready() }
    }

    #[inline(always)]
    pub fn step(&mut self, offered: impl Into<Valid<T>>, pop_ready: bool) {
        let next = offered.into().when(self.ready(), self.second);
        let moves = pop_ready | !self.first.is_some();
        self.first = next.when(moves, self.first);
        self.second = next.only_if(!moves);
    }
}

const CAPACITY: usize = 32;

/// A FIFO of up to 31 places.
pub struct DeepFifo<T: Item> {
    places: [Valid<T>; CAPACITY],
    head: usize,
    filled: usize,
    depth: usize,
}

impl<T: Item> DeepFifo<T> {
    pub fn new(depth: usize) -> Self {
        DeepFifo { places: [Valid::default(); CAPACITY], head: 0, filled: 0, depth }
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.filled < self.depth
    }

    #[inline(always)]
    pub fn head(&self) -> Valid<T> {
        self.places[self.head % CAPACITY].only_if(self.filled > 0)
    }

    #[inline(always)]
    pub fn step(&mut self, offered: Valid<T>, pop_ready: bool) {
        let pushes = usize::from(offered.is_some() & self.ready());
        let pops = usize::from(pop_ready & (self.filled > 0));
        self.places[(self.head + self.filled) % CAPACITY] = offered;
        self.head = (self.head + pops) % CAPACITY;
        self.filled = self.filled + pushes - pops;
    }
}
