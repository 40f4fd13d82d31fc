//! A DMA channel: jobs, from their descriptors to their outcomes.

pub mod engine_wrapper;

use crate::model::any_engine::AnyEngine;
use crate::model::kit::ram_fifo::RamFifo;
use crate::model::memory::port::{Requests, Responses};
use crate::model::memory::read::{ReadDma, ReadInputs, Start};
use crate::model::memory::read_status::ReadStatus;
use crate::model::memory::write::burst_splitter::{Cancel, WriteCommand};
use crate::model::memory::write::result_writer::{Outcome, Ring};
use crate::model::memory::write::{WriteDma, WriteInputs};
use engine_wrapper::EngineWrapper;
use lzwcore_hw::Accelerator;

pub struct DmaChannel {
    pub read_dma: ReadDma,
    write_commands: RamFifo<WriteCommand>,
    read_statuses: RamFifo<ReadStatus>,
    pub engines: Vec<EngineWrapper>,
    write_dma: WriteDma,
}

impl DmaChannel {
    /// Takes its engines from `used` while that has any, since they are costly to make.
    pub fn new(
        accelerator: &Accelerator,
        used: &mut impl Iterator<Item = AnyEngine>,
    ) -> DmaChannel {
        let wrapper = |config| {
            let mut engine = used.next();
            engine.iter_mut().for_each(|engine| engine.reset(config));
            EngineWrapper::new(
                accelerator,
                config,
                engine.unwrap_or_else(|| AnyEngine::new(config)),
            )
        };
        DmaChannel {
            read_dma: ReadDma::new(accelerator),
            write_commands: RamFifo::new(accelerator.queued_jobs()),
            read_statuses: RamFifo::new(accelerator.queued_jobs()),
            engines: accelerator.engines().iter().map(wrapper).collect(),
            write_dma: WriteDma::new(accelerator),
        }
    }

    #[inline(always)]
    pub fn requests(&self) -> Requests {
        Requests { ar: self.read_dma.read_master.burst(), ..self.write_dma.write_master.requests() }
    }

    #[inline(always)]
    fn crc_engine(&self) -> Option<usize> {
        self.read_statuses
            .head()
            .filter(|status| !status.skips)
            .map(|status| usize::from(status.decodes))
    }

    #[inline(always)]
    pub fn outcome(&self) -> Option<Outcome> {
        let crc = || self.engines[self.crc_engine()?].crc();
        self.write_dma.outcome(self.read_statuses.head(), crc)
    }

    /// If a job leaves the channel, returns whether it completes.
    #[inline(always)]
    pub fn step(
        &mut self,
        bus: &Responses,
        next: Option<Start>,
        ring: Ring,
        outcome_is_taken: bool,
    ) -> Option<bool> {
        let cancel = Cancel {
            all: ring.aborting || ring.dropping,
            one: self.write_dma.burst_splitter.drained_tag(),
        };
        let write_command = self.write_commands.head();
        let sink = usize::from(write_command.is_some_and(|write_command| write_command.decodes));
        let crc_engine = self.crc_engine();
        let others = WriteInputs {
            write_command,
            sized_beat: self.engines[sink].sized_beat(),
            outcome: self.outcome(),
            outcome_is_taken,
            ring,
        };
        let taken = self.write_dma.step(bus, &others);

        let sized_beat = self.read_dma.source.sized_beat();
        let mut sized_beat_is_taken = false;
        for (index, engine_wrapper) in self.engines.iter_mut().enumerate() {
            let source =
                sized_beat.filter(|sized_beat| usize::from(sized_beat.job.decodes) == index);
            sized_beat_is_taken |= engine_wrapper.step(
                source,
                taken.sized_beat && sink == index,
                taken.retires.is_some() && crc_engine == Some(index),
            );
        }

        let write_commands_ready = self.write_commands.ready();
        let read_statuses_ready = self.read_statuses.ready();
        self.write_commands.step(self.read_dma.write_command(cancel), taken.write_command);
        self.read_statuses.step(self.read_dma.read_status(), taken.retires.is_some());
        self.read_dma.step(
            bus,
            &ReadInputs {
                next,
                now: ring.now,
                cancel,
                write_commands_ready,
                read_statuses_ready,
                sized_beat_is_taken,
            },
        );
        taken.retires
    }
}
