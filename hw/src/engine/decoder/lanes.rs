//! The ring's memory.

use crate::config::Config;
use crate::kit::*;

block! {
    /// 2^max_bits bytes in a RAM for each lane, so that a chunk can be written at any byte. A row is
    /// there a cycle after it is read, with zero in the lanes that `keep` then leaves out.
    pub struct ByteLanes {
        pub clock: Signal<In, Clock>,
        pub write: Signal<In, Bit>,
        /// Where the chunk's last lane goes.
        pub address: Bus<In>,
        pub bytes: Bus<In>,
        pub read: Signal<In, Bit>,
        pub row: Bus<In>,
        pub keep: Bus<In>,
        pub data: Bus<Out>,
        lane: Vec<Ram<Word>>,
        source_lane: Bus<Local>,
        lane_address: Bus<Local>,
        kept: Bus<Local>,
        lane_bits: Param,
    }
}

impl ByteLanes {
    pub fn new(config: &Config) -> Self {
        let lanes = config.bytes_per_cycle;
        let row_bits = config.max_bits - config.lane_bits();
        Self {
            address: bus(config.max_bits),
            bytes: bus(8 * lanes),
            row: bus(row_bits),
            keep: bus(lanes),
            data: bus(8 * lanes),
            lane: (0..lanes).map(|_| Ram::new(row_bits, ones(8))).collect(),
            source_lane: bus(config.lane_bits()),
            lane_address: bus(config.max_bits),
            kept: bus(8),
            lane_bits: param(config.lane_bits()),
            ..Default::default()
        }
    }
}

impl Logic for ByteLanes {
    #[hdl_gen]
    fn update(&mut self) {
        self.data.next = 0.into();
        for i in 0..self.lane.len() {
            // The lanes above the chunk's last hold its start, in the row before.
            self.source_lane.next = !self.address.val() + i;
            self.lane_address.next = self.address.val() - i;
            self.lane[i].clock.next = self.clock.val();
            self.lane[i].write.next = self.write.val();
            self.lane[i].write_address.next = self.lane_address.val() >> self.lane_bits.val();
            self.lane[i].write_data.next = self.bytes.val() >> (self.source_lane.val() << 3);

            self.lane[i].read.next = self.read.val();
            self.lane[i].read_address.next = self.row.val();
            self.kept.next = 0.into();
            if self.keep.val().get_bit(i) {
                self.kept.next = self.lane[i].read_data.val();
            }
            self.data.next = self.data.val() | (self.kept.val() << (8 * i));
        }
    }
}
