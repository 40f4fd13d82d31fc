//! CRC-32 of each packet that passes.

use crate::engine::interface::Beat;
use crate::kit::*;

pub const CRC_BITS: usize = 32;
/// The polynomial of gzip, with its lowest bit first.
const POLYNOMIAL: u32 = 0xedb8_8320;

block! {
    /// Advances a CRC-32 by a fixed number of bytes. Each bit of the result is a parity. It has no
    /// register.
    pub struct CrcStep(bytes: usize) {
        pub state: Bus<In> = bus(CRC_BITS),
        pub data: Bus<In> = bus(bits),
        pub stepped: Bus<Out> = bus(CRC_BITS),
        mixed: Bus<Local> = bus(bits),
        parities: Bus<Local> = bus(CRC_BITS),
        rows: Vec<Param> = (0..CRC_BITS).map(row).map(constant).collect(),
        data_bits: Param = param(bits),
    } where {
        let bits = 8 * bytes;
        let shifted = |sum: u32, _| sum >> 1 ^ if sum & 1 == 1 { POLYNOMIAL } else { 0 };
        let column = |bit: usize| (bit..bits).fold(1, shifted);
        let row = |row: usize| {
            (0..bits).fold(Word(0), |taps, bit| taps.replace_bit(bit, column(bit) >> row & 1 == 1))
        };
    }
}

impl Logic for CrcStep {
    #[hdl_gen]
    fn update(&mut self) {
        self.mixed.next = self.data.val() ^ self.state.val();
        self.parities.next = 0.into();
        for i in 0..self.rows.len() {
            self.parities.next =
                self.parities.val().replace_bit(i, (self.mixed.val() & self.rows[i].val()).xor());
        }
        self.stepped.next = self.parities.val() ^ (self.state.val() >> self.data_bits.val());
    }
}

block! {
    /// Watches the beats of a handshake, and gives each packet's CRC-32. It takes in a beat a
    /// cycle, but a packet's last beat a byte a cycle, and then needs one more cycle to give the
    /// result.
    pub struct Crc32(bytes: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// A beat may pass. It comes from registers.
        pub is_ready: Signal<Out, Bit>,
        pub passes: Signal<In, Bit>,
        pub beat: Bus<In, Beat> = bundle(Beat::of(bytes)),
        pub crcs: Producer<Word> = Producer::new(ones(CRC_BITS)),
        by_byte: CrcStep = CrcStep::new(1),
        by_beat: Vec<CrcStep> =
            optional(bytes > 1, || CrcStep::new(if bytes == 2 { 1 } else { bytes })),
        held: Reg<Beat> = bundle_reg(Beat::of(bytes)),
        is_holding: DFF<Bit>,
        state: Reg = reg(CRC_BITS),
        is_ending: Signal<Local, Bit>,
        all_ones: Param = constant(ones(CRC_BITS)),
        /// A beat of two bytes is a second step after `by_byte`, which is smaller than a step of its own.
        is_chained: Param<Bit> = flag(bytes == 2),
    }
}

impl Logic for Crc32 {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, is_holding, state);
        self.is_ending.next = self.is_holding.q.val() & self.held.q.val().last;
        self.is_ready.next = !self.is_ending.val();
        self.crcs.valid.next = self.is_ending.val() & !self.held.q.val().keep.get_bit(0);
        self.crcs.item.next = self.state.q.val() ^ self.all_ones.val();

        self.by_byte.state.next = self.state.q.val();
        self.by_byte.data.next = self.held.q.val().data;
        if self.is_holding.q.val() & !self.crcs.valid.val() {
            self.state.d.next = self.by_byte.stepped.val();
        }
        for i in 0..self.by_beat.len() {
            self.by_beat[i].state.next = self.state.q.val();
            self.by_beat[i].data.next = self.held.q.val().data;
            if self.is_chained.val() {
                self.by_beat[i].state.next = self.by_byte.stepped.val();
                self.by_beat[i].data.next = self.held.q.val().data >> 8;
            }
            if self.is_holding.q.val() & !self.held.q.val().last {
                self.state.d.next = self.by_beat[i].stepped.val();
            }
        }

        if self.is_ending.val() {
            self.held.d.next.data = self.held.q.val().data >> 8;
            self.held.d.next.keep = self.held.q.val().keep >> 1;
        } else {
            self.held.d.next = self.beat.val();
            self.is_holding.d.next = self.passes.val();
        }
        if self.rst.val() | (self.crcs.valid.val() & self.crcs.ready.val()) {
            self.is_holding.d.next = false;
            self.state.d.next = self.all_ones.val();
        }
    }
}
