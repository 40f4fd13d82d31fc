//! A DMA channel: jobs, from their descriptors to their outcomes.

pub mod crc32;
pub mod engine_wrapper;

use crate::config::Accelerator;
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::read::ReadDma;
use crate::memory::records::{
    Burst, JobEvents, Outcome, ReadStatus, Request, Response, Ring, WriteCommand, own_address,
};
use crate::memory::write::WriteDma;
use crate::resize::sized_beat::SizedBeat;
use engine_wrapper::EngineMux;

block! {
    /// A pipeline of jobs: read DMA, engines, write DMA. Each may be at a different job, and the
    /// queues of write commands and read statuses tell the write DMA what the read DMA has learned.
    pub struct DmaChannel {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub starts: Consumer<Word>,
        /// On a shared bus: the request of the job that starts, in place of its address.
        pub dispatched: Bus<In, Request>,
        pub ring: Bus<In, Ring>,
        pub events: Bus<Out, JobEvents>,
        /// On a shared bus, the outcomes. Any other channel writes them itself.
        pub outcomes: Producer<Outcome>,
        pub ar: Producer<Burst>,
        pub r: Bus<In, Response>,
        pub aw: Producer<Burst>,
        pub w: Producer<Beat>,
        pub b: Bus<In, Response>,
        read_dma: ReadDma,
        write_commands: RamFifo<WriteCommand>,
        read_statuses: RamFifo<ReadStatus>,
        engine_mux: EngineMux,
        write_dma: WriteDma,
    }
}

impl DmaChannel {
    pub fn new(accelerator: &Accelerator) -> Self {
        Self {
            starts: Consumer::new(own_address(accelerator)),
            dispatched: bundle(Request::dispatched(accelerator)),
            ring: bundle(Ring::mask(accelerator)),
            events: bundle(JobEvents::mask()),
            outcomes: Producer::new(Outcome::handed_over(accelerator)),
            ar: Producer::new(Burst::mask(accelerator)),
            r: bundle(Response::of_read(accelerator)),
            aw: Producer::new(Burst::mask(accelerator)),
            w: Producer::new(Beat::of(accelerator.bus_bytes())),
            b: bundle(Response::of_write()),
            read_dma: ReadDma::new(accelerator),
            write_commands: RamFifo::new(
                WriteCommand::mask(accelerator),
                accelerator.queued_jobs(),
            ),
            read_statuses: RamFifo::new(ReadStatus::mask(accelerator), accelerator.queued_jobs()),
            engine_mux: EngineMux::new(accelerator),
            write_dma: WriteDma::new(accelerator),
            ..Default::default()
        }
    }
}

impl Logic for DmaChannel {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, read_dma, write_commands, read_statuses, engine_mux, write_dma);
        self.read_dma.rst.next = self.rst.val();
        self.write_commands.rst.next = self.rst.val();
        self.read_statuses.rst.next = self.rst.val();
        self.engine_mux.rst.next = self.rst.val();
        self.write_dma.rst.next = self.rst.val();

        self.events.next.fetch_fails = self.read_dma.fetch_fails.val();
        self.events.next.retires = self.write_dma.retires.val();
        self.events.next.completes = self.write_dma.completes.val();

        Consumer::<Word>::link(&mut self.starts, &mut self.read_dma.starts);
        self.read_dma.dispatched.next = self.dispatched.val();
        self.read_dma.now.next = self.ring.val().now;
        self.read_dma.cancel.next = self.write_dma.cancel.val();
        Producer::<Burst>::link(&mut self.ar, &mut self.read_dma.ar);
        self.read_dma.r.next = self.r.val();
        Producer::<WriteCommand>::join(
            &mut self.read_dma.write_commands,
            &mut self.write_commands.push,
        );
        Producer::<ReadStatus>::join(
            &mut self.read_dma.read_statuses,
            &mut self.read_statuses.push,
        );

        Producer::<SizedBeat>::join(&mut self.read_dma.sized, &mut self.engine_mux.source);
        self.engine_mux.sink_decodes.next = self.write_commands.pop.item.val().decodes;
        self.engine_mux.crc_decodes.next = self.read_statuses.pop.item.val().decodes;
        Producer::<SizedBeat>::join(&mut self.engine_mux.sink, &mut self.write_dma.sized);
        Producer::<Word>::join(&mut self.engine_mux.crcs, &mut self.write_dma.crcs);

        Producer::<WriteCommand>::join(
            &mut self.write_commands.pop,
            &mut self.write_dma.write_commands,
        );
        Producer::<ReadStatus>::join(
            &mut self.read_statuses.pop,
            &mut self.write_dma.read_statuses,
        );
        self.write_dma.ring.next = self.ring.val();
        Producer::<Outcome>::link(&mut self.outcomes, &mut self.write_dma.outcomes);
        Producer::<Burst>::link(&mut self.aw, &mut self.write_dma.aw);
        Producer::<Beat>::link(&mut self.w, &mut self.write_dma.w);
        self.write_dma.b.next = self.b.val();
    }
}
