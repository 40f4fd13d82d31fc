//! An event counter that shows each pulse two cycles later.

#[derive(Clone, Copy, Debug, Default)]
pub struct Counter {
    seen: bool,
    total: u32,
}

impl Counter {
    pub fn count(&self) -> u32 {
        self.total
    }

    #[inline(always)]
    pub fn step(&mut self, pulse: bool) {
        self.total = self.total.wrapping_add(self.seen.into());
        self.seen = pulse;
    }
}
