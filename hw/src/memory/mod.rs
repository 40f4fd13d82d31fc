//! The memory top: registers, a job ring and DMA round the engines.

mod channel;
mod jobs;
pub mod map;
pub mod pool;
mod read;
mod records;
mod registers;
pub mod write;

use crate::config::Accelerator;
use crate::kit::*;
use jobs::JobPipeline;
use records::WORD_BITS;
use registers::Registers;
use registers::lite_slave::AxiLiteSlave;

block! {
    /// Runs the jobs of a ring of descriptors in memory, and gives each one result, in order. No
    /// combinational path runs from an input to an output, and nothing needs an initial value.
    pub struct MemoryTop {
        /// the only clock, rising edge
        pub clock: Signal<In, Clock>,
        /// synchronous reset, active high
        pub rst: Signal<In, Bit>,
        /// a level, active high: a result is not acknowledged, or the ring has halted
        pub irq: Signal<Out, Bit>,
        /// the register to write
        pub s_axil_awaddr: Bus<In>,
        /// ignored
        pub s_axil_awprot: Bus<In>,
        /// a write address is offered
        pub s_axil_awvalid: Signal<In, Bit>,
        /// the device takes it
        pub s_axil_awready: Signal<Out, Bit>,
        /// the value to write
        pub s_axil_wdata: Bus<In>,
        /// the bytes of the register to write
        pub s_axil_wstrb: Bus<In>,
        /// a value is offered
        pub s_axil_wvalid: Signal<In, Bit>,
        /// the device takes it
        pub s_axil_wready: Signal<Out, Bit>,
        /// always OKAY
        pub s_axil_bresp: Bus<Out>,
        /// the write has taken effect
        pub s_axil_bvalid: Signal<Out, Bit>,
        /// the host takes the response
        pub s_axil_bready: Signal<In, Bit>,
        /// the register to read
        pub s_axil_araddr: Bus<In>,
        /// ignored
        pub s_axil_arprot: Bus<In>,
        /// a read address is offered
        pub s_axil_arvalid: Signal<In, Bit>,
        /// the device takes it
        pub s_axil_arready: Signal<Out, Bit>,
        /// the register's value
        pub s_axil_rdata: Bus<Out>,
        /// always OKAY
        pub s_axil_rresp: Bus<Out>,
        /// that value is offered
        pub s_axil_rvalid: Signal<Out, Bit>,
        /// the host takes it
        pub s_axil_rready: Signal<In, Bit>,
        /// always 0
        pub m_axi_awid: Bus<Out>,
        /// the first word to write
        pub m_axi_awaddr: Bus<Out>,
        /// the beats, less one
        pub m_axi_awlen: Bus<Out>,
        /// always the whole bus
        pub m_axi_awsize: Bus<Out>,
        /// always INCR
        pub m_axi_awburst: Bus<Out>,
        /// always 0
        pub m_axi_awlock: Bus<Out>,
        /// constant: --axi-cache, by default 2 (normal memory, not bufferable)
        pub m_axi_awcache: Bus<Out>,
        /// constant: --axi-prot, by default 2 (data, not secure, not privileged)
        pub m_axi_awprot: Bus<Out>,
        /// a write burst is offered
        pub m_axi_awvalid: Signal<Out, Bit>,
        /// the memory takes it
        pub m_axi_awready: Signal<In, Bit>,
        /// the bytes to write
        pub m_axi_wdata: Bus<Out>,
        /// the byte lanes to write
        pub m_axi_wstrb: Bus<Out>,
        /// last beat of a burst
        pub m_axi_wlast: Signal<Out, Bit>,
        /// a beat is offered
        pub m_axi_wvalid: Signal<Out, Bit>,
        /// the memory takes it
        pub m_axi_wready: Signal<In, Bit>,
        /// ignored
        pub m_axi_bid: Bus<In>,
        /// SLVERR and DECERR are errors
        pub m_axi_bresp: Bus<In>,
        /// a write burst is answered
        pub m_axi_bvalid: Signal<In, Bit>,
        /// always 1
        pub m_axi_bready: Signal<Out, Bit>,
        /// always 0
        pub m_axi_arid: Bus<Out>,
        /// the first word to read
        pub m_axi_araddr: Bus<Out>,
        /// the beats, less one
        pub m_axi_arlen: Bus<Out>,
        /// always the whole bus
        pub m_axi_arsize: Bus<Out>,
        /// always INCR
        pub m_axi_arburst: Bus<Out>,
        /// always 0
        pub m_axi_arlock: Bus<Out>,
        /// constant: --axi-cache, by default 2 (normal memory, not bufferable)
        pub m_axi_arcache: Bus<Out>,
        /// constant: --axi-prot, by default 2 (data, not secure, not privileged)
        pub m_axi_arprot: Bus<Out>,
        /// a read burst is offered
        pub m_axi_arvalid: Signal<Out, Bit>,
        /// the memory takes it
        pub m_axi_arready: Signal<In, Bit>,
        /// ignored
        pub m_axi_rid: Bus<In>,
        /// the bytes read
        pub m_axi_rdata: Bus<In>,
        /// SLVERR and DECERR are errors
        pub m_axi_rresp: Bus<In>,
        /// last beat of a burst
        pub m_axi_rlast: Signal<In, Bit>,
        /// a beat is offered
        pub m_axi_rvalid: Signal<In, Bit>,
        /// always 1
        pub m_axi_rready: Signal<Out, Bit>,
        lite_slave: AxiLiteSlave,
        registers: Registers,
        job_pipeline: JobPipeline,
        whole_bus: Param,
        incrementing: Param,
        cache: Param,
        prot: Param,
    }
}

impl MemoryTop {
    pub fn new(accelerator: &Accelerator) -> Self {
        Self {
            s_axil_awaddr: bus(map::OFFSET_BITS),
            s_axil_awprot: bus(3),
            s_axil_wdata: bus(WORD_BITS),
            s_axil_wstrb: bus(4),
            s_axil_bresp: bus(2),
            s_axil_araddr: bus(map::OFFSET_BITS),
            s_axil_arprot: bus(3),
            s_axil_rdata: bus(WORD_BITS),
            s_axil_rresp: bus(2),
            m_axi_awid: bus(1),
            m_axi_awaddr: bus(accelerator.address_bits),
            m_axi_awlen: bus(8),
            m_axi_awsize: bus(3),
            m_axi_awburst: bus(2),
            m_axi_awlock: bus(1),
            m_axi_awcache: bus(4),
            m_axi_awprot: bus(3),
            m_axi_wdata: bus(8 * accelerator.bus_bytes()),
            m_axi_wstrb: bus(accelerator.bus_bytes()),
            m_axi_bid: bus(1),
            m_axi_bresp: bus(2),
            m_axi_arid: bus(1),
            m_axi_araddr: bus(accelerator.address_bits),
            m_axi_arlen: bus(8),
            m_axi_arsize: bus(3),
            m_axi_arburst: bus(2),
            m_axi_arlock: bus(1),
            m_axi_arcache: bus(4),
            m_axi_arprot: bus(3),
            m_axi_rid: bus(1),
            m_axi_rdata: bus(8 * accelerator.bus_bytes()),
            m_axi_rresp: bus(2),
            lite_slave: AxiLiteSlave::new(),
            registers: Registers::new(accelerator),
            job_pipeline: JobPipeline::new(accelerator),
            whole_bus: param(accelerator.offset_bits()),
            incrementing: param(1),
            cache: param(accelerator.cache),
            prot: param(accelerator.prot),
            ..Default::default()
        }
    }
}

impl Logic for MemoryTop {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, lite_slave, registers, job_pipeline);
        self.lite_slave.rst.next = self.rst.val();
        self.registers.rst.next = self.rst.val();
        self.job_pipeline.rst.next = self.rst.val();

        self.lite_slave.aw.valid.next = self.s_axil_awvalid.val();
        self.lite_slave.aw.item.next = self.s_axil_awaddr.val();
        self.s_axil_awready.next = self.lite_slave.aw.ready.val();
        self.lite_slave.w.valid.next = self.s_axil_wvalid.val();
        self.lite_slave.w.item.next.data = self.s_axil_wdata.val();
        self.lite_slave.w.item.next.keep = self.s_axil_wstrb.val();
        self.s_axil_wready.next = self.lite_slave.w.ready.val();
        self.s_axil_bvalid.next = self.lite_slave.b_valid.val();
        self.s_axil_bresp.next = 0.into();
        self.lite_slave.b_ready.next = self.s_axil_bready.val();
        self.lite_slave.ar.valid.next = self.s_axil_arvalid.val();
        self.lite_slave.ar.item.next = self.s_axil_araddr.val();
        self.s_axil_arready.next = self.lite_slave.ar.ready.val();
        self.s_axil_rvalid.next = self.lite_slave.r.valid.val();
        self.s_axil_rdata.next = self.lite_slave.r.item.val();
        self.s_axil_rresp.next = 0.into();
        self.lite_slave.r.ready.next = self.s_axil_rready.val();

        self.registers.writes.next = self.lite_slave.writes.val();
        self.registers.write_offset.next = self.lite_slave.write_offset.val();
        self.registers.write_beat.next = self.lite_slave.write_beat.val();
        self.registers.read_offset.next = self.lite_slave.read_offset.val();
        self.lite_slave.read_data.next = self.registers.read_data.val();
        self.registers.progress.next = self.job_pipeline.progress.val();
        self.job_pipeline.command.next = self.registers.command.val();
        self.irq.next = self.registers.irq.val();

        self.m_axi_awvalid.next = self.job_pipeline.aw.valid.val();
        self.job_pipeline.aw.ready.next = self.m_axi_awready.val();
        self.m_axi_awaddr.next = self.job_pipeline.aw.item.val().address;
        self.m_axi_awlen.next = self.job_pipeline.aw.item.val().length;
        self.m_axi_awid.next = 0.into();
        self.m_axi_awsize.next = self.whole_bus.val();
        self.m_axi_awburst.next = self.incrementing.val();
        self.m_axi_awlock.next = 0.into();
        self.m_axi_awcache.next = self.cache.val();
        self.m_axi_awprot.next = self.prot.val();
        self.m_axi_wvalid.next = self.job_pipeline.w.valid.val();
        self.job_pipeline.w.ready.next = self.m_axi_wready.val();
        self.m_axi_wdata.next = self.job_pipeline.w.item.val().data;
        self.m_axi_wstrb.next = self.job_pipeline.w.item.val().keep;
        self.m_axi_wlast.next = self.job_pipeline.w.item.val().last;
        self.m_axi_bready.next = true;
        self.job_pipeline.b.next.valid = self.m_axi_bvalid.val();
        self.job_pipeline.b.next.failed = self.m_axi_bresp.val().get_bit(1);

        // Room is reserved for every beat before it is asked for.
        self.m_axi_arvalid.next = self.job_pipeline.ar.valid.val();
        self.job_pipeline.ar.ready.next = self.m_axi_arready.val();
        self.m_axi_araddr.next = self.job_pipeline.ar.item.val().address;
        self.m_axi_arlen.next = self.job_pipeline.ar.item.val().length;
        self.m_axi_arid.next = 0.into();
        self.m_axi_arsize.next = self.whole_bus.val();
        self.m_axi_arburst.next = self.incrementing.val();
        self.m_axi_arlock.next = 0.into();
        self.m_axi_arcache.next = self.cache.val();
        self.m_axi_arprot.next = self.prot.val();
        self.m_axi_rready.next = true;
        self.job_pipeline.r.next.valid = self.m_axi_rvalid.val();
        self.job_pipeline.r.next.data = self.m_axi_rdata.val();
        self.job_pipeline.r.next.failed = self.m_axi_rresp.val().get_bit(1);
        self.job_pipeline.r.next.last = self.m_axi_rlast.val();
    }
}
