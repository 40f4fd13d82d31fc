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
    pub struct MemoryTop(accelerator: &Accelerator) {
        /// the only clock, rising edge
        pub clock: Signal<In, Clock>,
        /// synchronous reset, active high
        pub rst: Signal<In, Bit>,
        /// a level, active high: a result is not acknowledged, or the ring has halted
        pub irq: Signal<Out, Bit>,
        /// the register to write
        pub s_axil_awaddr: Bus<In> = bus(map::OFFSET_BITS),
        /// ignored
        pub s_axil_awprot: Bus<In> = bus(3),
        /// a write address is offered
        pub s_axil_awvalid: Signal<In, Bit>,
        /// the device takes it
        pub s_axil_awready: Signal<Out, Bit>,
        /// the value to write
        pub s_axil_wdata: Bus<In> = bus(WORD_BITS),
        /// the bytes of the register to write
        pub s_axil_wstrb: Bus<In> = bus(4),
        /// a value is offered
        pub s_axil_wvalid: Signal<In, Bit>,
        /// the device takes it
        pub s_axil_wready: Signal<Out, Bit>,
        /// always OKAY
        pub s_axil_bresp: Bus<Out> = bus(2),
        /// the write has taken effect
        pub s_axil_bvalid: Signal<Out, Bit>,
        /// the host takes the response
        pub s_axil_bready: Signal<In, Bit>,
        /// the register to read
        pub s_axil_araddr: Bus<In> = bus(map::OFFSET_BITS),
        /// ignored
        pub s_axil_arprot: Bus<In> = bus(3),
        /// a read address is offered
        pub s_axil_arvalid: Signal<In, Bit>,
        /// the device takes it
        pub s_axil_arready: Signal<Out, Bit>,
        /// the register's value
        pub s_axil_rdata: Bus<Out> = bus(WORD_BITS),
        /// always OKAY
        pub s_axil_rresp: Bus<Out> = bus(2),
        /// that value is offered
        pub s_axil_rvalid: Signal<Out, Bit>,
        /// the host takes it
        pub s_axil_rready: Signal<In, Bit>,
        /// always 0
        pub m_axi_awid: Bus<Out> = bus(1),
        /// the first word to write
        pub m_axi_awaddr: Bus<Out> = bus(accelerator.address_bits),
        /// the beats, less one
        pub m_axi_awlen: Bus<Out> = bus(8),
        /// always the whole bus
        pub m_axi_awsize: Bus<Out> = bus(3),
        /// always INCR
        pub m_axi_awburst: Bus<Out> = bus(2),
        /// always 0
        pub m_axi_awlock: Bus<Out> = bus(1),
        /// constant: --axi-cache, by default 2 (normal memory, not bufferable)
        pub m_axi_awcache: Bus<Out> = bus(4),
        /// constant: --axi-prot, by default 2 (data, not secure, not privileged)
        pub m_axi_awprot: Bus<Out> = bus(3),
        /// a write burst is offered
        pub m_axi_awvalid: Signal<Out, Bit>,
        /// the memory takes it
        pub m_axi_awready: Signal<In, Bit>,
        /// the bytes to write
        pub m_axi_wdata: Bus<Out> = bus(8 * accelerator.bus_bytes()),
        /// the byte lanes to write
        pub m_axi_wstrb: Bus<Out> = bus(accelerator.bus_bytes()),
        /// last beat of a burst
        pub m_axi_wlast: Signal<Out, Bit>,
        /// a beat is offered
        pub m_axi_wvalid: Signal<Out, Bit>,
        /// the memory takes it
        pub m_axi_wready: Signal<In, Bit>,
        /// ignored
        pub m_axi_bid: Bus<In> = bus(1),
        /// SLVERR and DECERR are errors
        pub m_axi_bresp: Bus<In> = bus(2),
        /// a write burst is answered
        pub m_axi_bvalid: Signal<In, Bit>,
        /// always 1
        pub m_axi_bready: Signal<Out, Bit>,
        /// always 0
        pub m_axi_arid: Bus<Out> = bus(1),
        /// the first word to read
        pub m_axi_araddr: Bus<Out> = bus(accelerator.address_bits),
        /// the beats, less one
        pub m_axi_arlen: Bus<Out> = bus(8),
        /// always the whole bus
        pub m_axi_arsize: Bus<Out> = bus(3),
        /// always INCR
        pub m_axi_arburst: Bus<Out> = bus(2),
        /// always 0
        pub m_axi_arlock: Bus<Out> = bus(1),
        /// constant: --axi-cache, by default 2 (normal memory, not bufferable)
        pub m_axi_arcache: Bus<Out> = bus(4),
        /// constant: --axi-prot, by default 2 (data, not secure, not privileged)
        pub m_axi_arprot: Bus<Out> = bus(3),
        /// a read burst is offered
        pub m_axi_arvalid: Signal<Out, Bit>,
        /// the memory takes it
        pub m_axi_arready: Signal<In, Bit>,
        /// ignored
        pub m_axi_rid: Bus<In> = bus(1),
        /// the bytes read
        pub m_axi_rdata: Bus<In> = bus(8 * accelerator.bus_bytes()),
        /// SLVERR and DECERR are errors
        pub m_axi_rresp: Bus<In> = bus(2),
        /// last beat of a burst
        pub m_axi_rlast: Signal<In, Bit>,
        /// a beat is offered
        pub m_axi_rvalid: Signal<In, Bit>,
        /// always 1
        pub m_axi_rready: Signal<Out, Bit>,
        lite_slave: AxiLiteSlave = AxiLiteSlave::new(),
        registers: Registers = Registers::new(accelerator),
        job_pipeline: JobPipeline = JobPipeline::new(accelerator),
        whole_bus: Param = param(accelerator.offset_bits()),
        incrementing: Param = param(1),
        cache: Param = param(accelerator.cache),
        prot: Param = param(accelerator.prot),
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
