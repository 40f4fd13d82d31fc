//! Jobs, from the ring to their results.

pub mod engine_wrapper;
pub mod scheduler;

use crate::model::any_engine::AnyEngine;
use crate::model::kit::ram_fifo::RamFifo;
use crate::model::memory::port::{Requests, Responses};
use crate::model::memory::read::{ReadDma, ReadInputs, ReadStatus};
use crate::model::memory::write::burst_splitter::{Cancel, WriteCommand};
use crate::model::memory::write::result_writer::Ring;
use crate::model::memory::write::{WriteDma, WriteInputs};
use engine_wrapper::EngineWrapper;
use lzwcore_hw::{Accelerator, Core};
use scheduler::{HostControl, RingStatus, Scheduler};

pub struct JobPipeline {
    scheduler: Scheduler,
    read_dma: ReadDma,
    write_commands: RamFifo<WriteCommand>,
    read_statuses: RamFifo<ReadStatus>,
    pub engine_mux: Vec<EngineWrapper>,
    write_dma: WriteDma,
    now: u32,
    address_mask: u64,
}

impl JobPipeline {
    pub fn new(accelerator: &Accelerator) -> JobPipeline {
        JobPipeline::round(accelerator, accelerator.engines().iter().map(AnyEngine::new))
    }

    fn round(accelerator: &Accelerator, engines: impl Iterator<Item = AnyEngine>) -> JobPipeline {
        JobPipeline {
            scheduler: Scheduler::default(),
            read_dma: ReadDma::new(accelerator),
            write_commands: RamFifo::new(accelerator.queued_jobs()),
            read_statuses: RamFifo::new(accelerator.queued_jobs()),
            engine_mux: engines
                .zip(accelerator.engines())
                .map(|(engine, config)| EngineWrapper::new(accelerator, &config, engine))
                .collect(),
            write_dma: WriteDma::new(accelerator),
            now: 0,
            address_mask: u64::MAX >> (64 - accelerator.address_bits),
        }
    }

    /// Keeps the engines, which are costly to make.
    pub fn reset(&mut self, accelerator: &Accelerator) {
        let engine_mux =
            std::mem::take(&mut self.engine_mux).into_iter().zip(accelerator.engines());
        *self = JobPipeline::round(
            accelerator,
            engine_mux.map(|(EngineWrapper { mut engine, .. }, config)| {
                engine.reset(&config);
                engine
            }),
        );
    }

    pub fn count_from(&mut self, count: u32) {
        self.scheduler = Scheduler::counting_from(count);
        self.now = count;
    }

    pub fn wrapper_for(&self, core: Core) -> &EngineWrapper {
        &self.engine_mux[if core == Core::Encoder { 0 } else { self.engine_mux.len() - 1 }]
    }

    #[inline(always)]
    pub fn requests(&self) -> Requests {
        Requests { ar: self.read_dma.read_master.burst(), ..self.write_dma.write_master.requests() }
    }

    #[inline(always)]
    pub fn progress(&self, runs: bool) -> RingStatus {
        self.scheduler.progress(runs)
    }

    #[inline(always)]
    pub fn step(&mut self, command: &HostControl, bus: &Responses) {
        let aborting = self.scheduler.is_aborting;
        let dropping = self.scheduler.is_dropping;
        let cancel =
            Cancel { all: aborting || dropping, one: self.write_dma.burst_splitter.drained_tag() };
        let write_command = self.write_commands.head();
        let read_status = self.read_statuses.head();
        let sink = usize::from(write_command.is_some_and(|write_command| write_command.decodes));
        let crc_engine = read_status
            .filter(|read_status| !read_status.skips)
            .map(|read_status| usize::from(read_status.decodes));
        let descriptor = |job: u16| command.descriptor(job) & self.address_mask;
        let others = WriteInputs {
            write_command,
            sized_beat: self.engine_mux[sink].sized_beat(),
            read_status,
            crc: crc_engine.and_then(|engine_wrapper| self.engine_mux[engine_wrapper].crc()),
            ring: Ring {
                descriptor: descriptor(self.progress(command.runs).completed as u16),
                now: self.now,
                aborting,
                dropping,
            },
        };
        let taken = self.write_dma.step(bus, &others);

        let sized_beat = self.read_dma.source.sized_beat();
        let mut sized_beat_is_taken = false;
        for (index, engine_wrapper) in self.engine_mux.iter_mut().enumerate() {
            let source =
                sized_beat.filter(|sized_beat| usize::from(sized_beat.job.decodes) == index);
            sized_beat_is_taken |= engine_wrapper.step(
                source,
                taken.sized_beat && sink == index,
                taken.retires.is_some() && crc_engine == Some(index),
            );
        }

        let next =
            self.scheduler.next(command.runs).filter(|_| self.read_dma.is_idle()).map(descriptor);
        let write_commands_ready = self.write_commands.ready();
        let read_statuses_ready = self.read_statuses.ready();
        self.write_commands.step(self.read_dma.write_command(cancel), taken.write_command);
        self.read_statuses.step(self.read_dma.read_status(), taken.retires.is_some());
        self.scheduler.step(command, next.is_some(), self.read_dma.fetch_fails(), taken.retires);
        self.read_dma.step(
            bus,
            &ReadInputs {
                next,
                now: self.now,
                cancel,
                write_commands_ready,
                read_statuses_ready,
                sized_beat_is_taken,
            },
        );
        self.now = self.now.wrapping_add(1);
    }
}
