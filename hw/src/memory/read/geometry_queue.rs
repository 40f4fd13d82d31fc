//! Keeps the geometry of each buffered job out of the read buffer's block RAM.

use crate::config::Accelerator;
use crate::engine::interface::Geometry;
use crate::kit::*;

block! {
    /// Gives every beat that leaves the read buffer its job's geometry.
    ///
    /// The queue cannot overflow: a job leaves it with its first beat, which is before it leaves the
    /// equally deep queue of write commands.
    pub struct GeometryQueue(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub starts: Signal<In, Bit>,
        pub starting: Bus<In, Geometry> = bundle(mask),
        pub beat_leaves: Signal<In, Bit>,
        pub beat_is_last: Signal<In, Bit>,
        pub leaving: Bus<Out, Geometry> = bundle(mask),
        queue: RamFifo<Geometry> = RamFifo::new(mask, accelerator.queued_jobs()),
        held: Reg<Geometry> = bundle_reg(mask),
        in_packet: DFF<Bit>,
    } where {
        let mask = Geometry::whole();
    }
}

impl Logic for GeometryQueue {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, in_packet);
        clock!(self, clock, queue);
        self.queue.rst.next = self.rst.val();
        self.queue.push.valid.next = self.starts.val();
        self.queue.push.item.next = self.starting.val();
        self.queue.pop.ready.next = self.beat_leaves.val() & !self.in_packet.q.val();

        self.leaving.next = self.held.q.val();
        if !self.in_packet.q.val() {
            self.leaving.next = self.queue.pop.item.val();
            self.held.d.next = self.queue.pop.item.val();
        }
        if self.beat_leaves.val() {
            self.in_packet.d.next = !self.beat_is_last.val();
        }
        if self.rst.val() {
            self.in_packet.d.next = false;
        }
    }
}
