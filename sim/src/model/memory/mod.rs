//! The memory top: registers, a job ring and DMA round one engine or two.

mod burster;
mod channel;
mod descriptor;
mod lite;
mod mover;
mod pins;
mod placer;
mod reader;
mod registers;
mod requester;
mod scheduler;
mod source_buffer;
mod writer;

pub(crate) use lite::WriteData;
pub use pins::{BusInputs, BusOutputs};

use crate::device::{Device, Failure};
use lite::Lite;
use lzwcore_hw::{Accelerator, Core};
use mover::Mover;
use registers::Registers;

/// The model of a whole accelerator.
pub struct BusModel {
    accelerator: Accelerator,
    lite: Lite,
    registers: Registers,
    mover: Mover,
    /// The outputs that never change.
    constants: BusOutputs,
    first_count: u32,
}

impl BusModel {
    /// One that has just been reset.
    pub fn new(accelerator: &Accelerator) -> BusModel {
        let size = accelerator.lane_bits() as u8;
        let constants = BusOutputs {
            m_axi_awsize: size,
            m_axi_awburst: 1,
            m_axi_awcache: 2,
            m_axi_awprot: 2,
            m_axi_bready: true,
            m_axi_arsize: size,
            m_axi_arburst: 1,
            m_axi_arcache: 2,
            m_axi_arprot: 2,
            m_axi_rready: true,
            ..BusOutputs::default()
        };
        BusModel {
            accelerator: *accelerator,
            lite: Lite::default(),
            registers: Registers::new(accelerator),
            mover: Mover::new(accelerator),
            constants,
            first_count: 0,
        }
    }

    /// One whose counts of jobs and cycles start from `count`, so that a test can reach their carries.
    pub fn counting_from(mut self, count: u32) -> BusModel {
        self.first_count = count;
        self.reset();
        self
    }

    #[cold]
    fn reset(&mut self) {
        self.lite = Lite::default();
        self.registers = Registers::new(&self.accelerator);
        self.mover.reset(&self.accelerator);
        self.registers.count_from(self.first_count);
        self.mover.count_from(self.first_count);
    }
}

impl Device for BusModel {
    type Inputs = BusInputs;
    type Outputs = BusOutputs;

    fn lane_cycles(&self) -> [u64; 4] {
        self.mover.channels[0].engine.lane_cycles()
    }

    fn engine_cycles(&self, core: Core) -> [u64; 4] {
        self.mover.channel_for(core).stall_cycles
    }

    #[inline]
    fn cycle(&mut self, inputs: &BusInputs) -> Result<BusOutputs, Box<Failure>> {
        let mut outputs = BusOutputs { irq: self.registers.irq(), ..self.constants };
        self.lite.show(&mut outputs);
        self.mover.show(&mut outputs);

        let write = self.lite.write();
        let written = self.lite.written_data();
        let command = self.registers.command(write, written);
        let progress = self.mover.progress(command.runs);
        self.mover.step(&command, inputs);

        self.lite.step(inputs, |offset| self.registers.read(offset, progress));
        self.registers.step(write, written, progress);
        if inputs.rst {
            self.reset();
        }
        Ok(outputs)
    }
}
