//! When a link's record keeps the dictionary.

use crate::config::Config;
use crate::kit::*;

/// A receiver that has lost a frame waits for at most this many records.
pub const MOST_RECORDS: usize = 1024;

block! {
    /// Lets a record keep the dictionary, unless seven eighths of the codes are used, or 1,024 records
    /// have had it.
    pub struct RestartRule(config: &Config) {
        pub clock: Signal<In, Clock>,
        /// A record opens in this cycle.
        pub opens: Signal<In, Bit>,
        /// The opening record asks to keep the dictionary. The first after reset does not.
        pub asks: Signal<In, Bit>,
        pub next_code: Bus<In> = bus(config.max_bits),
        pub resumes: Signal<Out, Bit>,
        /// The records that have resumed since the last restart.
        records: Reg = reg(bit_length(MOST_RECORDS - 1)),
        most_records: Param = param(MOST_RECORDS - 1),
        eighth_bits: Param = param(config.max_bits - 3),
    }
}

impl Logic for RestartRule {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, records);
        self.resumes.next = self.asks.val()
            & ((self.next_code.val() >> self.eighth_bits.val()) != 7)
            & (self.records.q.val() != self.most_records.val());
        if self.opens.val() & self.resumes.val() {
            self.records.d.next = self.records.q.val() + 1;
        } else if self.opens.val() {
            self.records.d.next = 0.into();
        }
    }
}
