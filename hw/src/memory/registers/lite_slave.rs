//! The AXI4-Lite slave.

use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::map::OFFSET_BITS;
use crate::memory::records::{WORD_BITS, register_write};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Gather,
    Write,
    /// `irq` follows the write before the master hears of it.
    Settle,
    Respond,
}

block! {
    /// Serves one write and one read at a time, and answers each whatever it asks. `write_offset` and
    /// `write_beat` hold from the cycle before `writes`.
    pub struct AxiLiteSlave() {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub aw: Consumer<Word> = Consumer::new(ones(OFFSET_BITS)),
        pub w: Consumer<Beat> = Consumer::new(register_write()),
        pub b_valid: Signal<Out, Bit>,
        pub b_ready: Signal<In, Bit>,
        pub ar: Consumer<Word> = Consumer::new(ones(OFFSET_BITS)),
        pub r: Producer<Word> = Producer::new(ones(WORD_BITS)),
        pub writes: Signal<Out, Bit>,
        pub write_offset: Bus<Out> = bus(OFFSET_BITS),
        /// WDATA, with WSTRB as its `keep`.
        pub write_beat: Bus<Out, Beat> = bundle(register_write()),
        pub read_offset: Bus<Out> = bus(OFFSET_BITS),
        pub read_data: Bus<In> = bus(WORD_BITS),
        phase: DFF<Phase>,
        has_address: DFF<Bit>,
        has_data: DFF<Bit>,
        address: Reg = reg(OFFSET_BITS),
        data: Reg<Beat> = bundle_reg(register_write()),
        is_reading: DFF<Bit>,
        read_address: Reg = reg(OFFSET_BITS),
        has_response: DFF<Bit>,
        response: Reg = reg(WORD_BITS),
        word_offsets: Param = constant(ones(OFFSET_BITS) & !ones(2)),
    }
}

impl Logic for AxiLiteSlave {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, has_address, has_data, address, data);
        dff_setup!(self, clock, is_reading, read_address, has_response, response);

        // Address and data may come in either order.
        self.aw.ready.next = !self.has_address.q.val();
        self.w.ready.next = !self.has_data.q.val();
        if !self.has_address.q.val() {
            self.has_address.d.next = self.aw.valid.val();
            self.address.d.next = self.aw.item.val() & self.word_offsets.val();
        }
        if !self.has_data.q.val() {
            self.has_data.d.next = self.w.valid.val();
            self.data.d.next = self.w.item.val();
        }
        self.write_offset.next = self.address.q.val();
        self.write_beat.next = self.data.q.val();
        self.writes.next = self.phase.q.val() == Phase::Write;
        self.b_valid.next = self.phase.q.val() == Phase::Respond;
        match self.phase.q.val() {
            Phase::Gather => {
                if self.has_address.q.val() & self.has_data.q.val() {
                    self.phase.d.next = Phase::Write;
                }
            }
            Phase::Write => self.phase.d.next = Phase::Settle,
            Phase::Settle => self.phase.d.next = Phase::Respond,
            Phase::Respond => {
                if self.b_ready.val() {
                    self.phase.d.next = Phase::Gather;
                    self.has_address.d.next = false;
                    self.has_data.d.next = false;
                }
            }
        }

        // A read takes a cycle to select its register.
        self.ar.ready.next = !self.is_reading.q.val() & !self.has_response.q.val();
        self.is_reading.d.next = self.ar.valid.val() & self.ar.ready.val();
        self.read_address.d.next = self.ar.item.val() & self.word_offsets.val();
        self.read_offset.next = self.read_address.q.val();
        self.r.valid.next = self.has_response.q.val();
        self.r.item.next = self.response.q.val();
        self.has_response.d.next =
            self.is_reading.q.val() | (self.has_response.q.val() & !self.r.ready.val());
        if self.is_reading.q.val() {
            self.response.d.next = self.read_data.val();
        }

        if self.rst.val() {
            self.phase.d.next = Phase::Gather;
            self.has_address.d.next = false;
            self.has_data.d.next = false;
            self.is_reading.d.next = false;
            self.has_response.d.next = false;
        }
    }
}
