//! The array: several encoders that look like one wide engine.

pub mod collector;
pub mod distributor;
mod event_adder;
pub mod lane;
pub mod masks;
pub mod overflow_fifo;
pub mod segmenter;

use crate::config::Config;
use crate::engine::interface::{Beat, Events};
use crate::kit::*;
use crate::resize::sized_beat::SizedBeat;
use collector::Collector;
use distributor::Distributor;
use event_adder::EventAdder;
use lane::Lane;
use segmenter::Segmenter;

block! {
    /// An engine that cuts each packet into segments, encodes them side by side, and joins their bits
    /// into one ordinary stream. The distributor and the collector visit the lanes in the same order.
    pub struct Array(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub source: Consumer<Beat> = Consumer::new(Beat::input(config)),
        pub sink: Producer<Beat> = Producer::new(Beat::output(config)),
        pub events: Bus<Out, Events> = bundle(Events::mask(config)),
        input_fifo: Fifo<Beat> = Fifo::new(Beat::input(config), 2),
        segmenter: Segmenter = Segmenter::new(config),
        /// This queue keeps the lanes' `ready` away from the input port.
        queue: Fifo<SizedBeat> = Fifo::new(masks::plain(config), 2),
        distributor: Distributor = Distributor::new(config.lanes),
        lane: Vec<Lane> = (0..config.lanes).map(|_| Lane::new(config)).collect(),
        collector: Collector = Collector::new(config),
        event_adder: EventAdder = EventAdder::new(config),
        /// The sweep after reset is over. The buffers hide later sweeps.
        is_initialized: DFF<Bit>,
        has_room: Bus<Local> = bus(config.lanes),
        has_row: Bus<Local> = bus(config.lanes),
        first_events: Bus<Local, Events> = bundle(Events { waiting: true, ..Events::default() }),
    }
}

impl Logic for Array {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_initialized);
        clock!(self, clock, input_fifo, segmenter, queue, distributor, collector, event_adder);
        self.input_fifo.rst.next = self.rst.val();
        self.segmenter.rst.next = self.rst.val();
        self.queue.rst.next = self.rst.val();
        self.distributor.rst.next = self.rst.val();
        self.collector.rst.next = self.rst.val();
        self.event_adder.rst.next = self.rst.val();
        self.events.next = self.event_adder.sum.val();

        // As in one encoder, the sweep after reset precedes the first beat.
        self.first_events.next = self.lane[0].events.val();
        self.is_initialized.d.next =
            !self.rst.val() & (self.is_initialized.q.val() | !self.first_events.val().waiting);
        self.source.ready.next = self.input_fifo.push.ready.val() & self.is_initialized.q.val();
        self.input_fifo.push.valid.next = self.source.valid.val() & self.is_initialized.q.val();
        self.input_fifo.push.item.next = self.source.item.val();
        Producer::<Beat>::join(&mut self.input_fifo.pop, &mut self.segmenter.beats);
        Producer::<SizedBeat>::join(&mut self.segmenter.sized, &mut self.queue.push);
        Producer::<SizedBeat>::join(&mut self.queue.pop, &mut self.distributor.sized);

        // Every lane sees the queue's beat, and one is told to take it.
        self.has_room.next = 0.into();
        self.has_row.next = 0.into();
        for i in 0..self.lane.len() {
            self.lane[i].clock.next = self.clock.val();
            self.lane[i].rst.next = self.rst.val();
            self.lane[i].sized.item.next = self.queue.pop.item.val();
            self.lane[i].sized.valid.next = self.distributor.offers.val().get_bit(i);
            self.has_room.next = self.has_room.val().replace_bit(i, self.lane[i].sized.ready.val());
            self.has_row.next = self.has_row.val().replace_bit(i, self.lane[i].rows.valid.val());
            self.collector.rows[i].next = self.lane[i].rows.item.val();
            self.lane[i].rows.ready.next = self.collector.accepts.val().get_bit(i);
            self.event_adder.each[i].next = self.lane[i].events.val();
        }
        self.distributor.has_room.next = self.has_room.val();
        self.collector.has_row.next = self.has_row.val();
        Producer::<Beat>::link(&mut self.sink, &mut self.collector.beats);
    }
}
