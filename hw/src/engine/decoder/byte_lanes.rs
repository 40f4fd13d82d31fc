//! The reorder buffer's memory.

use crate::config::Config;
use crate::kit::*;

block! {
    /// 2^max_bits bytes in a RAM for each byte lane, so that a chunk can be written at any byte. A
    /// row is there a cycle after it is read, with zero in the byte lanes that `keep` then leaves
    /// out.
    pub struct ByteLanes {
        pub clock: Signal<In, Clock>,
        pub write: Signal<In, Bit>,
        /// Where the chunk's last byte lane goes.
        pub address: Bus<In>,
        pub bytes: Bus<In>,
        pub read: Signal<In, Bit>,
        pub row: Bus<In>,
        pub keep: Bus<In>,
        pub data: Bus<Out>,
        byte_lane: Vec<Ram<Word>>,
        source_byte: Bus<Local>,
        byte_address: Bus<Local>,
        kept: Bus<Local>,
        offset_bits: Param,
    }
}

impl ByteLanes {
    pub fn new(config: &Config) -> Self {
        let byte_lanes = config.bytes_per_cycle;
        let row_bits = config.max_bits - config.offset_bits();
        Self {
            address: bus(config.max_bits),
            bytes: bus(8 * byte_lanes),
            row: bus(row_bits),
            keep: bus(byte_lanes),
            data: bus(8 * byte_lanes),
            byte_lane: (0..byte_lanes).map(|_| Ram::new(row_bits, ones(8))).collect(),
            source_byte: bus(config.offset_bits()),
            byte_address: bus(config.max_bits),
            kept: bus(8),
            offset_bits: param(config.offset_bits()),
            ..Default::default()
        }
    }
}

impl Logic for ByteLanes {
    #[hdl_gen]
    fn update(&mut self) {
        self.data.next = 0.into();
        for i in 0..self.byte_lane.len() {
            // The byte lanes above the chunk's last hold its start, in the row before.
            self.source_byte.next = !self.address.val() + i;
            self.byte_address.next = self.address.val() - i;
            self.byte_lane[i].clock.next = self.clock.val();
            self.byte_lane[i].write.next = self.write.val();
            self.byte_lane[i].write_address.next =
                self.byte_address.val() >> self.offset_bits.val();
            self.byte_lane[i].write_data.next = self.bytes.val() >> (self.source_byte.val() << 3);

            self.byte_lane[i].read.next = self.read.val();
            self.byte_lane[i].read_address.next = self.row.val();
            self.kept.next = 0.into();
            if self.keep.val().get_bit(i) {
                self.kept.next = self.byte_lane[i].read_data.val();
            }
            self.data.next = self.data.val() | (self.kept.val() << (8 * i));
        }
    }
}
