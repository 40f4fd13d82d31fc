//! A queue whose `ready` and `valid` both come from registers.

const CAPACITY: usize = 16;

#[derive(Clone, Debug)]
pub struct Fifo<T> {
    places: [T; CAPACITY],
    head: usize,
    filled: usize,
    depth: usize,
}

impl<T: Copy + Default> Fifo<T> {
    pub fn new(depth: usize) -> Self {
        Fifo { places: [T::default(); CAPACITY], head: 0, filled: 0, depth: depth.min(CAPACITY) }
    }

    #[inline(always)]
    pub fn ready(&self) -> bool {
        self.filled < self.depth
    }

    #[inline(always)]
    pub fn head(&self) -> Option<T> {
        (self.filled > 0).then_some(self.places[self.head % CAPACITY])
    }

    #[inline(always)]
    pub fn step(&mut self, offered: Option<T>, pop_ready: bool) {
        let popping = usize::from(pop_ready & (self.filled > 0));
        if let Some(item) = offered.filter(|_| self.ready()) {
            self.places[(self.head + self.filled) % CAPACITY] = item;
            self.filled += 1;
        }
        self.head = (self.head + popping) % CAPACITY;
        self.filled -= popping;
    }
}
