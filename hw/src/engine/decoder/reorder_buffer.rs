//! Puts the chunks of each string in order, and makes beats of them.

use super::byte_lanes::ByteLanes;
use super::dictionary_reader::Chunk;
use crate::config::Config;
use crate::engine::interface::Beat;
use crate::kit::*;

block! {
    /// Strings are read from their tail, so each chunk is written to its final position here, while
    /// earlier strings drain in order.
    ///
    /// It holds two of the longest strings, so that one is written while the other drains. Positions carry
    /// one more bit, to tell full from empty. A short chunk also writes the byte lanes past its end, which
    /// the next string overwrites.
    pub struct ReorderBuffer(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub chunks: Consumer<Chunk> = Consumer::new(Chunk::mask(config)),
        pub beats: Producer<Beat> = Producer::new(Beat::output(config)),
        memory: ByteLanes = ByteLanes::new(config),
        chunk: Reg<Chunk> = bundle_reg(Chunk::mask(config)),
        chunk_valid: DFF<Bit>,
        /// The position of the last byte lane of `chunk`.
        address: Reg = reg(position_bits),
        /// The position after the newest string.
        free: Reg = reg(position_bits),
        /// The position of the last byte of the last complete string.
        newest: Reg = reg(position_bits),
        has_bytes: DFF<Bit>,
        read_row: Reg = reg(row_bits + 1),
        /// The beat whose bytes are on the RAMs' outputs.
        beat: Reg<Beat> = bundle_reg(Beat { data: Word(0), ..Beat::output(config) }),
        beat_valid: DFF<Bit>,
        /// How many rows the chunk lies ahead of the reading.
        lead: Bus<Local> = bus(row_bits + 1),
        writes: Signal<Local, Bit>,
        closing: Signal<Local, Bit>,
        at_newest: Signal<Local, Bit>,
        keep: Bus<Local> = bus(byte_lanes),
        offset_bits: Param = param(config.offset_bits()),
        offset_mask: Param = param(byte_lanes - 1),
        row_bits: Param = param(row_bits),
        _byte_count: usize = byte_lanes,
    } where {
        let byte_lanes = config.bytes_per_cycle;
        let position_bits = config.reorder_bits() + 1;
        let row_bits = config.reorder_bits() - config.offset_bits();
    }
}

impl Logic for ReorderBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, chunk, chunk_valid, address, free, newest, has_bytes);
        dff_setup!(self, clock, read_row, beat, beat_valid);
        clock!(self, clock, memory);

        // A chunk waits while its place still holds bytes that have not left.
        self.lead.next = (self.address.q.val() >> self.offset_bits.val()) - self.read_row.q.val();
        self.writes.next = self.chunk_valid.q.val()
            & !self.chunk.q.val().ends
            & !(self.lead.val() >> self.row_bits.val()).any();
        self.chunks.ready.next = !self.chunk_valid.q.val() | self.writes.val();
        self.memory.write.next = self.writes.val();
        self.memory.address.next = self.address.q.val();
        self.memory.bytes.next = self.chunk.q.val().bytes;
        if self.writes.val() & self.chunk.q.val().completes {
            self.newest.d.next = self.free.q.val() - 1;
            self.has_bytes.d.next = true;
        }

        // A string's first chunk says how long it is, and the others go backwards from there.
        if self.chunks.ready.val() {
            self.chunk_valid.d.next = self.chunks.valid.val();
            self.chunk.d.next = self.chunks.item.val();
            if self.chunks.valid.val() & self.chunks.item.val().begins {
                self.address.d.next = self.free.q.val()
                    + (self.chunks.item.val().last_index | self.offset_mask.val());
                self.free.d.next = self.free.q.val() + self.chunks.item.val().last_index + 1;
            } else if self.chunks.valid.val() {
                self.address.d.next = self.address.q.val() - (self.offset_mask.val() + 1);
            }
        }

        // The row of the newest byte stays until more follows or the packet ends: it may need `last`.
        self.closing.next = self.chunk_valid.q.val() & self.chunk.q.val().ends;
        self.at_newest.next =
            self.read_row.q.val() == (self.newest.q.val() >> self.offset_bits.val());
        self.keep.next = 0.into();
        for i in 0..self._byte_count {
            self.keep.next = self.keep.val().replace_bit(
                i,
                !self.at_newest.val()
                    | (self.has_bytes.q.val()
                        & ((self.newest.q.val() & self.offset_mask.val()) >= i)),
            );
        }
        self.memory.read.next = self.beats.ready.val();
        self.memory.row.next = self.read_row.q.val();
        self.memory.keep.next = self.beat.q.val().keep;
        self.beats.valid.next = self.beat_valid.q.val();
        self.beats.item.next = self.beat.q.val();
        self.beats.item.next.data = self.memory.data.val();
        if self.beats.ready.val() {
            self.beat_valid.d.next = !self.at_newest.val() | self.closing.val();
            self.beat.d.next.keep = self.keep.val();
            self.beat.d.next.last = self.at_newest.val();
            self.beat.d.next.fault = 0.into();
            if self.at_newest.val() {
                self.beat.d.next.fault = self.chunk.q.val().bytes;
            } else {
                self.read_row.d.next = self.read_row.q.val() + 1;
            }
        }

        // Each packet starts in byte lane zero.
        if self.rst.val() | (self.beats.ready.val() & self.at_newest.val() & self.closing.val()) {
            self.chunk_valid.d.next = false;
            self.free.d.next = 0.into();
            self.newest.d.next = 0.into();
            self.has_bytes.d.next = false;
            self.read_row.d.next = 0.into();
        }
        if self.rst.val() {
            self.beat_valid.d.next = false;
        }
    }
}
