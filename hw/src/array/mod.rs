//! The array: several encoders that look like one wide engine.

pub mod collector;
pub mod dealer;
pub mod lane;
pub mod pieces;
mod spill;
mod tally;
pub mod trimmer;

use crate::config::Config;
use crate::engine::interface::{Beat, Events};
use crate::kit::*;
use crate::resize::piece::Piece;
use collector::Collector;
use dealer::Dealer;
use lane::Lane;
use tally::Tally;
use trimmer::Trimmer;

block! {
    /// An engine that cuts each packet into segments, encodes them side by side, and joins their bits
    /// into one ordinary stream. The dealer and the collector visit the lanes in the same order.
    pub struct Array {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub source: Consumer<Beat>,
        pub sink: Producer<Beat>,
        pub events: Bus<Out, Events>,
        inlet: Fifo<Beat>,
        trimmer: Trimmer,
        dealer: Dealer,
        lane: Vec<Lane>,
        collector: Collector,
        tally: Tally,
        /// The sweep after reset is over. Later ones are hidden by the buffers.
        awake: DFF<Bit>,
        has_room: Bus<Local>,
        has_row: Bus<Local>,
        first_events: Bus<Local, Events>,
    }
}

impl Array {
    pub fn new(config: &Config) -> Self {
        Self {
            source: Consumer::new(Beat::input(config)),
            sink: Producer::new(Beat::output(config)),
            events: bundle(Events::mask(config)),
            inlet: Fifo::new(Beat::input(config), 2),
            trimmer: Trimmer::new(config),
            dealer: Dealer::new(config),
            lane: (0..config.lanes).map(|_| Lane::new(config)).collect(),
            collector: Collector::new(config),
            tally: Tally::new(config),
            has_room: bus(config.lanes),
            has_row: bus(config.lanes),
            first_events: bundle(Events { waiting: true, ..Events::default() }),
            ..Default::default()
        }
    }
}

impl Logic for Array {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, awake);
        clock!(self, clock, inlet, trimmer, dealer, collector, tally);
        self.inlet.rst.next = self.rst.val();
        self.trimmer.rst.next = self.rst.val();
        self.dealer.rst.next = self.rst.val();
        self.collector.rst.next = self.rst.val();
        self.tally.rst.next = self.rst.val();
        self.events.next = self.tally.sum.val();

        // As in one encoder, the sweep after reset precedes the first beat.
        self.first_events.next = self.lane[0].events.val();
        self.awake.d.next =
            !self.rst.val() & (self.awake.q.val() | !self.first_events.val().waiting);
        self.source.ready.next = self.inlet.push.ready.val() & self.awake.q.val();
        self.inlet.push.valid.next = self.source.valid.val() & self.awake.q.val();
        self.inlet.push.item.next = self.source.item.val();
        Producer::<Beat>::join(&mut self.inlet.pop, &mut self.trimmer.beats);
        Producer::<Piece>::join(&mut self.trimmer.pieces, &mut self.dealer.pieces);

        // Every lane sees the dealer's piece, and one is told to take it.
        self.has_room.next = 0.into();
        self.has_row.next = 0.into();
        for i in 0..self.lane.len() {
            self.lane[i].clock.next = self.clock.val();
            self.lane[i].rst.next = self.rst.val();
            self.lane[i].pieces.item.next = self.dealer.dealt.val();
            self.lane[i].pieces.valid.next = self.dealer.offers.val().get_bit(i);
            self.has_room.next =
                self.has_room.val().replace_bit(i, self.lane[i].pieces.ready.val());
            self.has_row.next = self.has_row.val().replace_bit(i, self.lane[i].rows.valid.val());
            self.collector.rows[i].next = self.lane[i].rows.item.val();
            self.lane[i].rows.ready.next = self.collector.accepts.val().get_bit(i);
            self.tally.each[i].next = self.lane[i].events.val();
        }
        self.dealer.has_room.next = self.has_room.val();
        self.collector.has_row.next = self.has_row.val();
        Producer::<Beat>::link(&mut self.sink, &mut self.collector.beats);
    }
}
