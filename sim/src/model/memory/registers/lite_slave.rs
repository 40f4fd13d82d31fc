//! The AXI4-Lite slave.

use crate::model::memory::pins::{BusInputs, BusOutputs};

const WORD_OFFSETS: u16 = 0xffc;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Gather,
    Write,
    Settle,
    Respond,
}

/// WDATA and WSTRB.
#[derive(Clone, Copy, Default)]
pub struct WriteData {
    pub value: u32,
    pub strobes: u8,
}

impl WriteData {
    /// `old` with its strobed bytes replaced.
    #[inline(always)]
    pub fn merged(self, old: u32) -> u32 {
        let mask = u32::from_le_bytes(
            [0, 1, 2, 3].map(|byte_lane| 0xff * (self.strobes >> byte_lane & 1)),
        );
        old & !mask | self.value & mask
    }
}

#[derive(Default)]
pub struct AxiLiteSlave {
    phase: Phase,
    address: Option<u16>,
    data: Option<WriteData>,
    read_address: Option<u16>,
    response: Option<u32>,
}

impl AxiLiteSlave {
    #[inline(always)]
    pub fn show(&self, outputs: &mut BusOutputs) {
        outputs.s_axil_awready = self.address.is_none();
        outputs.s_axil_wready = self.data.is_none();
        outputs.s_axil_bvalid = self.phase == Phase::Respond;
        outputs.s_axil_arready = self.read_address.is_none() && self.response.is_none();
        outputs.s_axil_rvalid = self.response.is_some();
        outputs.s_axil_rdata = self.response.unwrap_or_default();
    }

    #[inline(always)]
    pub fn written_data(&self) -> WriteData {
        self.data.unwrap_or_default()
    }

    /// The offset of the register that `written_data` goes to in this cycle.
    #[inline(always)]
    pub fn write(&self) -> Option<usize> {
        self.address.filter(|_| self.phase == Phase::Write).map(usize::from)
    }

    #[inline(always)]
    pub fn step(&mut self, inputs: &BusInputs, read: impl FnOnce(usize) -> u32) {
        let is_response_address = self.phase == Phase::Respond && inputs.s_axil_bready;
        self.phase = match self.phase {
            Phase::Gather if self.address.is_some() && self.data.is_some() => Phase::Write,
            Phase::Write => Phase::Settle,
            Phase::Settle => Phase::Respond,
            Phase::Respond if is_response_address => Phase::Gather,
            same => same,
        };
        if is_response_address {
            self.address = None;
            self.data = None;
        } else {
            self.address = self
                .address
                .or(inputs.s_axil_awvalid.then_some(inputs.s_axil_awaddr & WORD_OFFSETS));
            self.data = self.data.or(inputs
                .s_axil_wvalid
                .then_some(WriteData { value: inputs.s_axil_wdata, strobes: inputs.s_axil_wstrb }));
        }

        if let Some(offset) = self.read_address.take() {
            self.response = Some(read(offset.into()));
        } else if self.response.is_some() {
            self.response.take_if(|_| inputs.s_axil_rready);
        } else {
            self.read_address =
                inputs.s_axil_arvalid.then_some(inputs.s_axil_araddr & WORD_OFFSETS);
        }
    }
}
