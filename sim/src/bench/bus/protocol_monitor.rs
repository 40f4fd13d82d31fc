//! The rules of AXI4 and AXI4-Lite that the device must keep.

use crate::model::memory::{BusInputs, BusOutputs};
use lzwcore_hw::Accelerator;
use std::collections::VecDeque;

/// A burst's data must be on offer this many cycles after its address, if no earlier data is.
const MOST_CYCLES_WITHOUT_DATA: u8 = 2;

/// What one channel offered in the last cycle, if that was not taken.
#[derive(Default)]
struct Waiting<T>(Option<T>);

impl<T: Copy + PartialEq> Waiting<T> {
    /// Gives what is offered for the first time.
    #[inline(always)]
    fn check(
        &mut self,
        valid: bool,
        ready: bool,
        payload: T,
        rule: &'static str,
    ) -> Result<Option<T>, &'static str> {
        let offered = valid.then_some(payload);
        match std::mem::replace(&mut self.0, offered.filter(|_| !ready)) {
            None => Ok(offered),
            earlier if earlier == offered => Ok(None),
            Some(_) => Err(rule),
        }
    }
}

/// Address, length, size, kind, and AxCACHE with AxPROT.
type Burst = (u64, u8, u8, u8, [u8; 2]);

#[derive(Default)]
pub struct ProtocolMonitor {
    ar: Waiting<Burst>,
    aw: Waiting<Burst>,
    w: Waiting<(u128, u16, bool)>,
    lite_b: Waiting<u8>,
    lite_r: Waiting<(u32, u8)>,
    /// The beats that each burst whose address has been offered still lacks.
    owed_beats: VecDeque<u16>,
    cycles_without_data: u8,
    /// The addresses, the data and the reads that the device has taken and not answered.
    lite_owed: [u32; 3],
    byte_lanes: u64,
    max_burst: usize,
    attributes: [u8; 2],
}

impl ProtocolMonitor {
    pub fn new(accelerator: &Accelerator) -> ProtocolMonitor {
        ProtocolMonitor {
            byte_lanes: accelerator.bus_bytes() as u64,
            max_burst: accelerator.max_burst,
            attributes: [accelerator.cache as u8, accelerator.prot as u8],
            ..ProtocolMonitor::default()
        }
    }

    fn check_burst(
        &self,
        (address, length, size, kind, attributes): Burst,
    ) -> Result<(), &'static str> {
        if kind != 1 || 1 << size != self.byte_lanes || !address.is_multiple_of(self.byte_lanes) {
            Err("a burst is not INCR, of whole and aligned words")
        } else if address % 4096 + (u64::from(length) + 1) * self.byte_lanes > 4096 {
            Err("a burst crosses 4 KB")
        } else if usize::from(length) >= self.max_burst {
            Err("a burst has more beats than --max-burst")
        } else if attributes != self.attributes {
            Err("a burst's AxCACHE or AxPROT is not what was asked for")
        } else {
            Ok(())
        }
    }

    /// Names the rule that this cycle breaks, if any.
    #[inline]
    pub fn check(&mut self, inputs: &BusInputs, out: &BusOutputs) -> Result<(), &'static str> {
        let read = (
            out.m_axi_araddr,
            out.m_axi_arlen,
            out.m_axi_arsize,
            out.m_axi_arburst,
            [out.m_axi_arcache, out.m_axi_arprot],
        );
        if let Some(burst) = self.ar.check(
            out.m_axi_arvalid,
            inputs.m_axi_arready,
            read,
            "a read address changed while it was waiting",
        )? {
            self.check_burst(burst)?;
        }
        let write = (
            out.m_axi_awaddr,
            out.m_axi_awlen,
            out.m_axi_awsize,
            out.m_axi_awburst,
            [out.m_axi_awcache, out.m_axi_awprot],
        );
        if let Some(burst) = self.aw.check(
            out.m_axi_awvalid,
            inputs.m_axi_awready,
            write,
            "a write address changed while it was waiting",
        )? {
            self.check_burst(burst)?;
            self.owed_beats.push_back(u16::from(out.m_axi_awlen) + 1);
        }
        self.check_write_data(inputs, out)?;
        self.check_lite(inputs, out)
    }

    #[inline]
    fn check_write_data(
        &mut self,
        inputs: &BusInputs,
        out: &BusOutputs,
    ) -> Result<(), &'static str> {
        let beat = (out.m_axi_wdata, out.m_axi_wstrb, out.m_axi_wlast);
        self.w.check(
            out.m_axi_wvalid,
            inputs.m_axi_wready,
            beat,
            "write data changed while it was waiting",
        )?;
        self.cycles_without_data = if out.m_axi_wvalid || self.owed_beats.is_empty() {
            0
        } else {
            self.cycles_without_data + 1
        };
        if self.cycles_without_data > MOST_CYCLES_WITHOUT_DATA {
            return Err("a write burst was begun without its data in hand");
        } else if out.m_axi_wvalid && inputs.m_axi_wready {
            let owed = self.owed_beats.front_mut().ok_or("write data belongs to no burst")?;
            *owed -= 1;
            if (*owed == 0) != out.m_axi_wlast {
                return Err("m_axi_wlast is not on a burst's last beat");
            } else if out.m_axi_wlast {
                self.owed_beats.pop_front();
            }
        }
        Ok(())
    }

    #[inline]
    fn check_lite(&mut self, inputs: &BusInputs, out: &BusOutputs) -> Result<(), &'static str> {
        self.lite_b.check(
            out.s_axil_bvalid,
            inputs.s_axil_bready,
            out.s_axil_bresp,
            "a register write's response changed while it was waiting",
        )?;
        self.lite_r.check(
            out.s_axil_rvalid,
            inputs.s_axil_rready,
            (out.s_axil_rdata, out.s_axil_rresp),
            "a register's value changed while it was waiting",
        )?;
        let channels = [
            (inputs.s_axil_awvalid && out.s_axil_awready, out.s_axil_bvalid, inputs.s_axil_bready),
            (inputs.s_axil_wvalid && out.s_axil_wready, out.s_axil_bvalid, inputs.s_axil_bready),
            (inputs.s_axil_arvalid && out.s_axil_arready, out.s_axil_rvalid, inputs.s_axil_rready),
        ];
        for (owed, (is_asked, answers, is_heard)) in self.lite_owed.iter_mut().zip(channels) {
            if answers && *owed == 0 {
                return Err("a register access was answered before it was made");
            }
            *owed = *owed + u32::from(is_asked) - u32::from(answers && is_heard);
        }
        Ok(())
    }
}
