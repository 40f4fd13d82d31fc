//! The descriptors of a pool's jobs.

use crate::config::Accelerator;
use crate::kit::*;
use crate::memory::map::REQUEST_BYTES;
use crate::memory::read::descriptor::Descriptor;
use crate::memory::read::read_master::ReadMaster;
use crate::memory::records::{Burst, Request, Response, WORD_BITS};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Fetch,
    Offer,
}

block! {
    /// Reads one descriptor after another for all channels, so the next is ready when a channel is.
    pub struct DescriptorFetcher(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub starts: Consumer<Word> = Consumer::new(ones(accelerator.address_bits)),
        pub now: Bus<In> = bus(WORD_BITS),
        pub ar: Producer<Burst> = Producer::new(Burst::mask(accelerator)),
        pub r: Bus<In, Response> = bundle(Response::of_read(accelerator)),
        pub requests: Producer<Request> = Producer::new(Request::mask(accelerator)),
        /// The cycle in which the job on offer started.
        pub started: Bus<Out> = bus(WORD_BITS),
        read_master: ReadMaster = ReadMaster::new(accelerator),
        descriptor: Descriptor = Descriptor::new(accelerator),
        state: DFF<State>,
        start_time: Reg = reg(WORD_BITS),
        request_end: Param = param(REQUEST_BYTES - 1),
    }
}

impl Logic for DescriptorFetcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, start_time);
        clock!(self, clock, read_master, descriptor);
        self.read_master.rst.next = self.rst.val();
        Producer::<Burst>::link(&mut self.ar, &mut self.read_master.ar);
        self.read_master.r.next = self.r.val();
        self.read_master.level.next = 0.into();
        self.read_master.stops.next = false;
        self.starts.ready.next = self.state.q.val() == State::Idle;
        self.read_master.starts.next = self.starts.ready.val() & self.starts.valid.val();
        self.read_master.first.next = self.starts.item.val();
        self.read_master.last.next = self.starts.item.val() | self.request_end.val();
        self.descriptor.shifts.next =
            self.read_master.has_word.val() & (self.state.q.val() == State::Fetch);
        self.descriptor.word.next = self.read_master.word.val().data;

        self.requests.valid.next = self.state.q.val() == State::Offer;
        self.requests.item.next = self.descriptor.request.val();
        self.requests.item.next.is_lost = self.read_master.failed.val();
        self.started.next = self.start_time.q.val();
        match self.state.q.val() {
            State::Idle => {
                self.start_time.d.next = self.now.val();
                if self.starts.valid.val() {
                    self.state.d.next = State::Fetch;
                }
            }
            State::Fetch => {
                if self.read_master.is_idle.val() {
                    self.state.d.next = State::Offer;
                }
            }
            State::Offer => {
                if self.requests.ready.val() {
                    self.state.d.next = State::Idle;
                }
            }
        }
        if self.rst.val() {
            self.state.d.next = State::Idle;
        }
    }
}
