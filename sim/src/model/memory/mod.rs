//! The memory top: registers, a job ring and DMA round the engines.

mod channel;
mod jobs;
mod pins;
mod pool;
mod port;
mod read;
mod read_status;
mod registers;
mod write;

pub use pins::{BusInputs, BusOutputs};
pub(crate) use registers::lite_slave::WriteData;

use crate::coverage::Coverage;
use crate::device::{Device, Failure};
use channel::DmaChannel;
use channel::engine_wrapper::EngineWrapper;
use jobs::JobPipeline;
use lzwcore_hw::{Accelerator, Core};
use registers::Registers;
use registers::lite_slave::AxiLiteSlave;

/// The model of a whole accelerator.
pub struct BusModel {
    accelerator: Accelerator,
    lite_slave: AxiLiteSlave,
    registers: Registers,
    job_pipeline: JobPipeline,
    /// The outputs that never change.
    constants: BusOutputs,
    first_count: u32,
}

impl BusModel {
    /// A device that has just been reset.
    pub fn new(accelerator: &Accelerator) -> BusModel {
        let size = accelerator.offset_bits() as u8;
        let constants = BusOutputs {
            m_axi_awsize: size,
            m_axi_awburst: 1,
            m_axi_awcache: accelerator.cache as u8,
            m_axi_awprot: accelerator.prot as u8,
            m_axi_bready: true,
            m_axi_arsize: size,
            m_axi_arburst: 1,
            m_axi_arcache: accelerator.cache as u8,
            m_axi_arprot: accelerator.prot as u8,
            m_axi_rready: true,
            ..BusOutputs::default()
        };
        BusModel {
            accelerator: *accelerator,
            lite_slave: AxiLiteSlave::default(),
            registers: Registers::new(accelerator),
            job_pipeline: JobPipeline::new(accelerator, Vec::new()),
            constants,
            first_count: 0,
        }
    }

    /// A device whose counts of jobs and cycles start from `count`, so that a test can reach their
    /// carries.
    pub fn counting_from(mut self, count: u32) -> BusModel {
        self.first_count = count;
        self.reset();
        self
    }

    fn total(&self, cycles: impl Fn(&DmaChannel) -> [u64; 4]) -> [u64; 4] {
        std::array::from_fn(|stall| {
            self.job_pipeline.channels.iter().map(|it| cycles(it)[stall]).sum()
        })
    }

    fn wrapper<'a>(&self, channel: &'a DmaChannel, core: Core) -> &'a EngineWrapper {
        &channel.engines[usize::from(self.accelerator.is_both() && core == Core::Decoder)]
    }

    #[cold]
    fn reset(&mut self) {
        self.lite_slave = AxiLiteSlave::default();
        self.registers = Registers::new(&self.accelerator);
        let coverage = self.coverage();
        let used = std::mem::take(&mut self.job_pipeline.channels);
        self.job_pipeline = JobPipeline::new(&self.accelerator, used);
        self.job_pipeline.pool.iter_mut().for_each(|pool| pool.dispatcher.coverage = coverage);
        self.registers.count_from(self.first_count);
        self.job_pipeline.count_from(self.first_count);
    }
}

impl Device for BusModel {
    type Inputs = BusInputs;
    type Outputs = BusOutputs;

    fn lane_cycles(&self) -> [u64; 4] {
        self.total(|channel| channel.engines[0].engine.lane_cycles())
    }

    fn engine_cycles(&self, core: Core) -> [u64; 4] {
        self.total(|channel| self.wrapper(channel, core).stall_cycles)
    }

    fn first_idle(&self, core: Core) -> Option<[usize; 2]> {
        self.job_pipeline.channels.iter().enumerate().find_map(|(index, channel)| {
            let wrapper = self.wrapper(channel, core);
            Some([index, if wrapper.has_had_input { wrapper.engine.first_idle_lane()? } else { 0 }])
        })
    }

    fn coverage(&self) -> Coverage {
        self.job_pipeline.pool.as_ref().map_or(Coverage::default(), |pool| pool.dispatcher.coverage)
    }

    #[inline]
    fn cycle(&mut self, inputs: &BusInputs) -> Result<BusOutputs, Box<Failure>> {
        let mut outputs = BusOutputs { irq: self.registers.irq(), ..self.constants };
        self.lite_slave.show(&mut outputs);
        self.job_pipeline.requests().show(&mut outputs);

        let write = self.lite_slave.write();
        let written = self.lite_slave.written_data();
        let command = self.registers.command(write, written);
        let progress = self.job_pipeline.progress(command.runs);
        self.job_pipeline.step(&command, &inputs.into());

        self.lite_slave.step(inputs, |offset| self.registers.read(offset, progress));
        self.registers.step(write, written, progress);
        if inputs.rst {
            self.reset();
        }
        Ok(outputs)
    }
}
