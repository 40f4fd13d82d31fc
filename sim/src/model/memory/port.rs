//! An AXI4 port between two blocks, without the signals that never change.

use super::pins::{BusInputs, BusOutputs};

#[derive(Clone, Copy, Default)]
pub struct Burst {
    pub address: u64,
    pub beats: u32,
}

#[derive(Clone, Copy, Default)]
pub struct ReadBeat {
    pub data: u128,
    pub failed: bool,
    pub last: bool,
}

#[derive(Clone, Copy, Default)]
pub struct WriteBeat {
    pub data: u128,
    pub strobes: u16,
    pub last: bool,
}

/// What a master offers in a cycle.
#[derive(Clone, Copy, Default)]
pub struct Requests {
    pub ar: Option<Burst>,
    pub aw: Option<Burst>,
    pub w: Option<WriteBeat>,
}

/// What a master's slave does in a cycle.
#[derive(Clone, Copy, Default)]
pub struct Responses {
    pub ar_ready: bool,
    pub aw_ready: bool,
    pub w_ready: bool,
    pub r: Option<ReadBeat>,
    /// If a write is answered, whether it has failed.
    pub b: Option<bool>,
}

impl Requests {
    #[inline(always)]
    pub fn show(&self, outputs: &mut BusOutputs) {
        if let Some(Burst { address, beats }) = self.ar {
            outputs.m_axi_arvalid = true;
            outputs.m_axi_araddr = address;
            outputs.m_axi_arlen = (beats - 1) as u8;
        }
        if let Some(Burst { address, beats }) = self.aw {
            outputs.m_axi_awvalid = true;
            outputs.m_axi_awaddr = address;
            outputs.m_axi_awlen = (beats - 1) as u8;
        }
        if let Some(WriteBeat { data, strobes, last }) = self.w {
            outputs.m_axi_wvalid = true;
            outputs.m_axi_wdata = data;
            outputs.m_axi_wstrb = strobes;
            outputs.m_axi_wlast = last;
        }
    }
}

impl From<&BusInputs> for Responses {
    #[inline(always)]
    fn from(inputs: &BusInputs) -> Responses {
        let beat = ReadBeat {
            data: inputs.m_axi_rdata,
            failed: inputs.m_axi_rresp >= 2,
            last: inputs.m_axi_rlast,
        };
        Responses {
            ar_ready: inputs.m_axi_arready,
            aw_ready: inputs.m_axi_awready,
            w_ready: inputs.m_axi_wready,
            r: inputs.m_axi_rvalid.then_some(beat),
            b: inputs.m_axi_bvalid.then_some(inputs.m_axi_bresp >= 2),
        }
    }
}
