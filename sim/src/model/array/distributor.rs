//! Hands segments to the lanes in turn.

pub struct Distributor {
    grant: usize,
    lanes: usize,
}

impl Distributor {
    pub fn new(lanes: usize) -> Distributor {
        Distributor { grant: 0, lanes }
    }

    #[inline(always)]
    pub fn grant(&self) -> usize {
        self.grant
    }

    /// The lane whose turn it is takes a segment's last beat.
    #[inline(always)]
    pub fn pass(&mut self) {
        self.grant = (self.grant + 1) % self.lanes;
    }
}
