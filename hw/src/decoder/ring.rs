//! The reversal buffer: chunks land in their places while earlier strings drain in order.
//!
//! Each byte lane has its own RAM, so a chunk may start in any lane. The ring holds 2^max_bits
//! bytes, which is more than the longest string. Positions carry one more bit, to tell full from empty.

use super::walker::Chunk;
use crate::kit::*;
use crate::shell::Beat;
use crate::{Config, Fault};

#[derive(LogicBlock, Default)]
pub struct Ring {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub chunks: Consumer<Chunk>,
    pub beats: Producer<Beat>,
    lane: Vec<Ram>,
    chunk: Reg<Chunk>,
    chunk_valid: DFF<Bit>,
    /// Where that chunk's last lane goes.
    address: Reg,
    /// The position after the newest string.
    free: Reg,
    /// The position of the last byte of the last complete string.
    newest: Reg,
    has_bytes: DFF<Bit>,
    read_row: Reg,

    /// The beat whose bytes are on the RAMs' outputs.
    beat: Reg<Beat>,
    beat_valid: DFF<Bit>,
    lead: Bus<Local>,
    writes: Signal<Local, Bit>,
    closing: Signal<Local, Bit>,
    at_newest: Signal<Local, Bit>,
    source_lane: Bus<Local>,
    lane_address: Bus<Local>,
    kept: Bus<Local>,
    data: Bus<Local>,
    keep: Bus<Local>,
    lane_bits: Param,
    lane_mask: Param,
    row_bits: Param,
}

impl Ring {
    pub fn new(config: &Config) -> Self {
        let (lanes, position_bits) = (config.bytes_per_cycle, config.max_bits + 1);
        let row_bits = config.max_bits - config.lane_bits();
        Self {
            chunks: Consumer::new(Chunk::mask(config)),
            beats: Producer::new(Beat::output(config)),
            lane: (0..lanes).map(|_| Ram::new(row_bits, ones(8))).collect(),
            chunk: bundle_reg(Chunk::mask(config)),
            address: reg(position_bits),
            free: reg(position_bits),
            newest: reg(position_bits),
            read_row: reg(row_bits + 1),

            beat: bundle_reg(Beat {
                keep: ones(lanes),
                last: true,
                fault: ones(Fault::BITS),
                ..Beat::default()
            }),
            lead: bus(row_bits + 1),
            source_lane: bus(config.lane_bits()),
            lane_address: bus(config.max_bits),
            kept: bus(8),
            data: bus(8 * lanes),
            keep: bus(lanes),
            lane_bits: param(config.lane_bits()),
            lane_mask: param(lanes - 1),
            row_bits: param(row_bits),

            ..Default::default()
        }
    }
}

impl Logic for Ring {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, chunk, chunk_valid, address, free, newest, has_bytes);
        dff_setup!(self, clock, read_row, beat, beat_valid);

        self.lead.next = (self.address.q.val() >> self.lane_bits.val()) - self.read_row.q.val();
        self.writes.next = self.chunk_valid.q.val()
            & !self.chunk.q.val().ends
            & !(self.lead.val() >> self.row_bits.val()).any();
        self.closing.next = self.chunk_valid.q.val() & self.chunk.q.val().ends;
        self.at_newest.next =
            self.read_row.q.val() == (self.newest.q.val() >> self.lane_bits.val());
        self.chunks.ready.next = !self.chunk_valid.q.val() | self.writes.val();

        self.data.next = 0.into();
        self.keep.next = 0.into();
        for i in 0..self.lane.len() {
            // A short chunk also writes the lanes past its end; the next string overwrites them.
            self.source_lane.next = !self.address.q.val() + i;
            self.lane_address.next = self.address.q.val() - i;
            self.lane[i].clock.next = self.clock.val();
            self.lane[i].write.next = self.writes.val();
            self.lane[i].write_address.next = self.lane_address.val() >> self.lane_bits.val();
            self.lane[i].write_data.next =
                self.chunk.q.val().bytes >> (self.source_lane.val() << 3);
            self.lane[i].read.next = self.beats.ready.val();
            self.lane[i].read_address.next = self.read_row.q.val();
            self.kept.next = 0.into();
            if self.beat.q.val().keep.get_bit(i) {
                self.kept.next = self.lane[i].read_data.val();
            }
            self.data.next = self.data.val() | (self.kept.val() << (8 * i));
            self.keep.next = self.keep.val().replace_bit(
                i,
                !self.at_newest.val()
                    | (self.has_bytes.q.val()
                        & ((self.newest.q.val() & self.lane_mask.val()) >= i)),
            );
        }
        self.beats.valid.next = self.beat_valid.q.val();
        self.beats.item.next = self.beat.q.val();
        self.beats.item.next.data = self.data.val();

        if self.writes.val() & self.chunk.q.val().completes {
            self.newest.d.next = self.free.q.val() - 1;
            self.has_bytes.d.next = true;
        }
        if self.chunks.ready.val() {
            self.chunk_valid.d.next = self.chunks.valid.val();
            self.chunk.d.next = self.chunks.item.val();
            if self.chunks.valid.val() {
                if self.chunks.item.val().begins {
                    self.address.d.next = self.free.q.val()
                        + (self.chunks.item.val().last_index | self.lane_mask.val());
                    self.free.d.next = self.free.q.val() + self.chunks.item.val().last_index + 1;
                } else {
                    self.address.d.next = self.address.q.val() - (self.lane_mask.val() + 1);
                }
            }
        }

        // The row of the newest byte stays until more follows or the packet ends: it may need `last`.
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
