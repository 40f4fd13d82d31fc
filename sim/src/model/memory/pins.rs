//! The ports of the memory top.

use crate::pins::pins;

pins! {
    BusInputs {
        rst: bool,
        s_axil_awaddr: u16,
        s_axil_awprot: u8,
        s_axil_awvalid: bool,
        s_axil_wdata: u32,
        s_axil_wstrb: u8,
        s_axil_wvalid: bool,
        s_axil_bready: bool,
        s_axil_araddr: u16,
        s_axil_arprot: u8,
        s_axil_arvalid: bool,
        s_axil_rready: bool,
        m_axi_awready: bool,
        m_axi_wready: bool,
        m_axi_bid: u8,
        m_axi_bresp: u8,
        m_axi_bvalid: bool,
        m_axi_arready: bool,
        m_axi_rid: u8,
        m_axi_rdata: u128,
        m_axi_rresp: u8,
        m_axi_rlast: bool,
        m_axi_rvalid: bool,
    }
}

pins! {
    BusOutputs {
        irq: bool,
        s_axil_awready: bool,
        s_axil_wready: bool,
        s_axil_bresp: u8,
        s_axil_bvalid: bool,
        s_axil_arready: bool,
        s_axil_rdata: u32,
        s_axil_rresp: u8,
        s_axil_rvalid: bool,
        m_axi_awid: u8,
        m_axi_awaddr: u64,
        m_axi_awlen: u8,
        m_axi_awsize: u8,
        m_axi_awburst: u8,
        m_axi_awlock: u8,
        m_axi_awcache: u8,
        m_axi_awprot: u8,
        m_axi_awvalid: bool,
        m_axi_wdata: u128,
        m_axi_wstrb: u16,
        m_axi_wlast: bool,
        m_axi_wvalid: bool,
        m_axi_bready: bool,
        m_axi_arid: u8,
        m_axi_araddr: u64,
        m_axi_arlen: u8,
        m_axi_arsize: u8,
        m_axi_arburst: u8,
        m_axi_arlock: u8,
        m_axi_arcache: u8,
        m_axi_arprot: u8,
        m_axi_arvalid: bool,
        m_axi_rready: bool,
    }
}
