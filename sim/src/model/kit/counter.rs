//! An event counter that shows each event two cycles later.

#[derive(Clone, Copy, Debug, Default)]
pub struct Counter {
    seen: u8,
    total: u32,
}

impl Counter {
    #[inline(always)]
    pub fn count(&self) -> u32 {
        self.total
    }

    #[inline(always)]
    pub fn step(&mut self, events: u8) {
        self.total = self.total.wrapping_add(self.seen.into());
        self.seen = events;
    }
}
