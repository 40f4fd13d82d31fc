//! A round-robin arbiter.

#[derive(Default)]
pub struct Arbiter {
    pub grant: Option<usize>,
    /// The first requester that has not had its turn in this round.
    turn: usize,
    urgent: Option<usize>,
}

impl Arbiter {
    pub fn new(urgent: Option<usize>) -> Arbiter {
        Arbiter { urgent, ..Arbiter::default() }
    }

    /// `requests` has a bit for each requester.
    #[inline(always)]
    pub fn step(&mut self, requests: u32, has_room: bool) {
        if let Some(granted) = self.grant.take() {
            if self.urgent != Some(granted) {
                self.turn = granted + 1;
            }
        } else if has_room && requests != 0 {
            let next = requests.rotate_right(self.turn as u32).trailing_zeros() as usize;
            let urgent = self.urgent.filter(|urgent| requests >> urgent & 1 == 1);
            self.grant = urgent.or(Some((self.turn + next) % u32::BITS as usize));
        }
    }
}
