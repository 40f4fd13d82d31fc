//! A DMA channel: jobs, from their descriptors to their outcomes.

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
    pub struct DmaChannel(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub starts: Consumer<Word> = Consumer::new(own_address(accelerator)),
        /// The request of the job that starts, in place of its address.
        pub dispatched: Bus<In, Request> = bundle(Request::dispatched(accelerator)),
        pub ring: Bus<In, Ring> = bundle(Ring::mask(accelerator)),
        pub events: Bus<Out, JobEvents> = bundle(JobEvents::mask()),
        /// The outcomes, which the pool writes.
        pub outcomes: Producer<Outcome> = Producer::new(Outcome::handed_over(accelerator)),
        pub ar: Producer<Burst> = Producer::new(Burst::mask(accelerator)),
        pub r: Bus<In, Response> = bundle(Response::of_read(accelerator)),
        pub aw: Producer<Burst> = Producer::new(Burst::mask(accelerator)),
        pub w: Producer<Beat> = Producer::new(Beat::of(accelerator.bus_bytes())),
        pub b: Bus<In, Response> = bundle(Response::of_write()),
        read_dma: ReadDma = ReadDma::new(accelerator),
        write_commands: RamFifo<WriteCommand> =
            RamFifo::new(WriteCommand::mask(accelerator), accelerator.queued_jobs()),
        read_statuses: RamFifo<ReadStatus> =
            RamFifo::new(ReadStatus::mask(accelerator), accelerator.queued_jobs()),
        engine_mux: EngineMux = EngineMux::new(accelerator),
        write_dma: WriteDma = WriteDma::new(accelerator),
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
