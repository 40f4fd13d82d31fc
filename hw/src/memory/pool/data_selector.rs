//! The write data channel, shared.

use crate::engine::interface::Beat;
use crate::kit::*;

block! {
    /// Passes on the beats of one burst after another, in the order in which their addresses were taken.
    pub struct DataSelector(bytes: usize, masters: usize) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// One-hot, or zero: that master's address is taken. Allowed only with `has_room`.
        pub grant: Bus<In> = bus(masters),
        pub has_room: Signal<Out, Bit>,
        pub masters: Vec<Consumer<Beat>> = (0..masters).map(|_| Consumer::new(beat)).collect(),
        pub w: Producer<Beat> = Producer::new(beat),
        /// One-hot: the masters whose address has been taken, and whose data has not.
        senders: Fifo<Word> = Fifo::new(ones(masters), 2),
        /// Each of these registers is zero unless its master sent the last beat. Flip-flops clear
        /// for free, and then an OR selects with half the LUTs of a multiplexer.
        taken: Vec<Reg<Beat>> = (0..masters).map(|_| bundle_reg(beat)).collect(),
        taken_valid: DFF<Bit>,
        beats: Fifo<Beat> = Fifo::new(beat, 2),
        nothing: Bus<Local, Beat> = bundle(beat),
        one: Bus<Local, Beat> = bundle(beat),
        chosen: Bus<Local, Beat> = bundle(beat),
        has_beat: Signal<Local, Bit>,
        ends: Signal<Local, Bit>,
    } where {
        let beat = Beat::of(bytes);
    }
}

impl Logic for DataSelector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, taken_valid);
        clock!(self, clock, senders, beats);
        self.senders.rst.next = self.rst.val();
        self.beats.rst.next = self.rst.val();
        self.has_room.next = self.senders.push.ready.val();
        self.senders.push.valid.next = self.grant.val().any();
        self.senders.push.item.next = self.grant.val();

        self.nothing.next.data = 0.into();
        self.nothing.next.keep = 0.into();
        self.nothing.next.last = false;
        self.chosen.next = self.nothing.val();
        self.has_beat.next = false;
        self.ends.next = false;
        for i in 0..self.masters.len() {
            self.masters[i].ready.next = self.senders.pop.valid.val()
                & self.senders.pop.item.val().get_bit(i)
                & self.beats.push.ready.val();
            self.one.next = self.masters[i].item.val();
            if self.senders.pop.item.val().get_bit(i) & self.masters[i].valid.val() {
                self.has_beat.next = true;
                self.ends.next = self.ends.val() | self.one.val().last;
            }
            self.taken[i].clock.next = self.clock.val();
            self.taken[i].d.next = self.taken[i].q.val();
            if self.beats.push.ready.val() & !self.senders.pop.item.val().get_bit(i) {
                self.taken[i].d.next = self.nothing.val();
            } else if self.masters[i].ready.val() {
                self.taken[i].d.next = self.one.val();
            }
            self.one.next = self.taken[i].q.val();
            self.chosen.next.data = self.chosen.val().data | self.one.val().data;
            self.chosen.next.keep = self.chosen.val().keep | self.one.val().keep;
            self.chosen.next.last = self.chosen.val().last | self.one.val().last;
        }
        self.senders.pop.ready.next = self.ends.val() & self.beats.push.ready.val();
        if self.beats.push.ready.val() {
            self.taken_valid.d.next = self.senders.pop.valid.val() & self.has_beat.val();
        }
        self.beats.push.valid.next = self.taken_valid.q.val();
        self.beats.push.item.next = self.chosen.val();
        Producer::<Beat>::link(&mut self.w, &mut self.beats.pop);
        if self.rst.val() {
            self.taken_valid.d.next = false;
        }
    }
}
