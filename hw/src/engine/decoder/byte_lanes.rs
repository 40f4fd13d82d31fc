//! The reorder buffer's memory.

use crate::config::Config;
use crate::kit::*;

block! {
    /// Bytes in a RAM for each byte lane, so that a chunk can be written at any byte. A
    /// row is there a cycle after it is read, with zero in the byte lanes that `keep` then leaves
    /// out.
    pub struct ByteLanes(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub write: Signal<In, Bit>,
        /// Where the chunk's last byte lane goes.
        pub address: Bus<In> = bus(config.reorder_bits()),
        pub bytes: Bus<In> = bus(8 * byte_lanes),
        pub read: Signal<In, Bit>,
        pub row: Bus<In> = bus(row_bits),
        pub keep: Bus<In> = bus(byte_lanes),
        pub data: Bus<Out> = bus(8 * byte_lanes),
        byte_lane: Vec<Ram<Word>> = (0..byte_lanes).map(|_| Ram::new(row_bits, ones(8))).collect(),
        source_byte: Bus<Local> = bus(config.offset_bits()),
        byte_address: Bus<Local> = bus(config.reorder_bits()),
        kept: Bus<Local> = bus(8),
        offset_bits: Param = param(config.offset_bits()),
    } where {
        let byte_lanes = config.bytes_per_cycle;
        let row_bits = config.reorder_bits() - config.offset_bits();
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
