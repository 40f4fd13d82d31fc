//! The replacement policy of the `recycle` format. As in the clock algorithm of a page cache, a
//! hand goes round the entries. Encoder and decoder move it alike.

use crate::config::{Config, LITERAL_BITS, LITERALS};
use crate::kit::*;

const MARK_RAMS: usize = 3;

block! {
    /// A bit for each entry: whether it has been marked since the hand last left it.
    ///
    /// Three RAMs change roles with each lap, so that none is written twice in a cycle. One has the
    /// marks ahead of the hand, one those behind it, and the hand erases the third. In a packet's
    /// first lap the second holds anything, so a sweeper erases it in the cycles without a mark.
    struct Marks(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub restarts: Signal<In, Bit>,
        pub hand: Bus<In> = bus(bits),
        pub ahead: Bus<In> = bus(bits),
        /// The hand moves to `ahead`.
        pub moves: Signal<In, Bit>,
        /// With `moves`: that move starts a lap.
        pub wraps: Signal<In, Bit>,
        pub marks: Signal<In, Bit>,
        pub entry: Bus<In> = bus(bits),
        /// The entry under the hand is marked. This is valid from the second lap on.
        pub is_marked: Signal<Out, Bit>,
        /// The hand must wait for the sweeper.
        pub lags: Signal<Out, Bit>,
        ram: Vec<Ram<Word>> = (0..MARK_RAMS).map(|_| Ram::new(bits, ones(1))).collect(),
        /// One bit a RAM: which has the marks ahead of the hand.
        front: Reg = reg(MARK_RAMS),
        /// The next entry whose mark the sweeper erases. It stops one beyond the table.
        sweeper: Reg = reg(bits + 1),
        /// The entry under the hand was marked after its mark had been read.
        late_here: DFF<Bit>,
        /// The entry after the hand was marked too late for the read of its mark.
        late_ahead: DFF<Bit>,
        back: Bus<Local> = bus(MARK_RAMS),
        target: Bus<Local> = bus(MARK_RAMS),
        sweeps: Signal<Local, Bit>,
        marks_ahead: Signal<Local, Bit>,
        first_entry: Param = param(LITERALS),
        code_bits: Param = param(bits),
    } where {
        let bits = config.max_bits;
    }
}

impl Logic for Marks {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, front, sweeper, late_here, late_ahead);
        self.back.next = (self.front.q.val() << 1) | (self.front.q.val() >> 2);
        self.lags.next = self.sweeper.q.val() == self.hand.val();
        self.sweeps.next =
            !self.marks.val() & !(self.sweeper.q.val() >> self.code_bits.val()).any();
        if self.sweeps.val() {
            self.sweeper.d.next = self.sweeper.q.val() + 1;
        }
        self.target.next = 0.into();
        if self.sweeps.val() | (self.marks.val() & (self.entry.val() < self.hand.val())) {
            self.target.next = self.back.val();
        } else if self.marks.val() {
            self.target.next = self.front.q.val();
        }

        // A mark is written a cycle after its move, when the next entry or two may have been read.
        self.late_here.d.next =
            self.late_here.q.val() | (self.marks.val() & (self.entry.val() == self.hand.val()));
        self.marks_ahead.next =
            self.late_ahead.q.val() | (self.marks.val() & (self.entry.val() == self.ahead.val()));
        self.is_marked.next =
            self.late_here.q.val() | (self.marks.val() & (self.entry.val() == self.hand.val()));
        self.late_ahead.d.next = self.marks_ahead.val() & !self.moves.val();
        if self.moves.val() {
            self.late_here.d.next = self.marks_ahead.val();
        }

        for i in 0..self.ram.len() {
            self.ram[i].clock.next = self.clock.val();
            self.ram[i].read.next = self.moves.val();
            self.ram[i].read_address.next = self.ahead.val();
            self.is_marked.next = self.is_marked.val()
                | (self.front.q.val().get_bit(i) & self.ram[i].read_data.val().any());
            self.ram[i].write.next = self.target.val().get_bit(i);
            self.ram[i].write_data.next = self.marks.val().into();
            self.ram[i].write_address.next = self.entry.val();
            if !(self.front.q.val() | self.back.val()).get_bit(i) {
                self.ram[i].write.next = true;
                self.ram[i].write_data.next = 0.into();
                self.ram[i].write_address.next = self.hand.val();
            } else if (i == 1) & !self.marks.val() {
                self.ram[i].write_address.next = self.sweeper.q.val();
            }
        }

        if self.moves.val() & self.wraps.val() {
            self.front.d.next = self.back.val();
        }
        if self.restarts.val() {
            self.front.d.next = 1.into();
            self.sweeper.d.next = self.first_entry.val();
        }
    }
}

block! {
    /// Says where each new string goes: to the next code while the table fills, and then in place
    /// of the entry under the hand, unless that has a child or is the code just sent. It can move
    /// in every cycle.
    ///
    /// It counts no children. Each move marks the parent of whatever is then under the hand, and
    /// that stays its parent for a lap. So an entry has a child exactly if it has been marked since
    /// its last visit.
    pub struct ClockHand(config: &Config) {
        pub clock: Signal<In, Clock>,
        /// A packet is over.
        pub restarts: Signal<In, Bit>,
        /// `code` has been sent, so the hand moves. Allowed only while `is_ready`, which comes from
        /// registers.
        pub moves: Signal<In, Bit>,
        pub code: Bus<In> = bus(bits),
        pub is_ready: Signal<Out, Bit>,
        /// The entry under the hand, and the one after it.
        pub entry: Bus<Out> = bus(bits),
        pub ahead: Bus<Out> = bus(bits),
        pub is_filling: Signal<Out, Bit>,
        /// The string that extends `code` is to be `entry`.
        pub places: Signal<Out, Bit>,
        /// The last move gave its string an entry. This holds until the next move.
        pub placed: Signal<Out, Bit>,
        /// The entry that was under the hand before the last move.
        pub last_entry: Bus<Out> = bus(bits),
        pub just_moved: Signal<Out, Bit>,
        marks: Marks = Marks::new(config),
        parents: Ram<Word> = Ram::new(bits, ones(bits)),
        here: Reg = reg(bits),
        after: Reg = reg(bits),
        before: Reg = reg(bits),
        filling: DFF<Bit>,
        moved: DFF<Bit>,
        has_placed: DFF<Bit>,
        sent: Reg = reg(bits),
        old_parent: Reg = reg(bits),
        parent: Bus<Local> = bus(bits),
        wraps: Signal<Local, Bit>,
        first_entry: Param = param(LITERALS),
        last_code: Param = constant(ones(bits)),
        literal_bits: Param = param(LITERAL_BITS),
    } where {
        let bits = config.max_bits;
    }
}

impl Logic for ClockHand {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, here, after, before, filling, moved, has_placed, sent, old_parent);
        clock!(self, clock, marks, parents);
        self.entry.next = self.here.q.val();
        self.ahead.next = self.after.q.val();
        self.last_entry.next = self.before.q.val();
        self.is_filling.next = self.filling.q.val();
        self.placed.next = self.has_placed.q.val();
        self.just_moved.next = self.moved.q.val();
        self.is_ready.next = !self.marks.lags.val();
        self.places.next = self.filling.q.val()
            | (!self.marks.is_marked.val() & (self.code.val() != self.here.q.val()));

        // The RAMs are written in the cycle after a move, which keeps them off the path of `places`.
        self.parent.next = self.old_parent.q.val();
        if self.has_placed.q.val() {
            self.parent.next = self.sent.q.val();
        }
        self.parents.read.next = self.moves.val();
        self.parents.read_address.next = self.after.q.val();
        self.parents.write.next = self.moved.q.val();
        self.parents.write_address.next = self.before.q.val();
        self.parents.write_data.next = self.parent.val();
        self.wraps.next = self.here.q.val() == self.last_code.val();
        self.marks.restarts.next = self.restarts.val();
        self.marks.hand.next = self.here.q.val();
        self.marks.ahead.next = self.after.q.val();
        self.marks.moves.next = self.moves.val();
        self.marks.wraps.next = self.wraps.val();
        self.marks.marks.next =
            self.moved.q.val() & (self.parent.val() >> self.literal_bits.val()).any();
        self.marks.entry.next = self.parent.val();

        self.moved.d.next = self.moves.val();
        self.sent.d.next = self.code.val();
        self.old_parent.d.next = self.parents.read_data.val();
        if self.moves.val() {
            self.has_placed.d.next = self.places.val();
            self.filling.d.next = self.filling.q.val() & !self.wraps.val();
            self.before.d.next = self.here.q.val();
            self.here.d.next = self.after.q.val();
            self.after.d.next = self.after.q.val() + 1;
            if self.after.q.val() == self.last_code.val() {
                self.after.d.next = self.first_entry.val();
            }
        }
        if self.restarts.val() {
            self.moved.d.next = false;
            self.has_placed.d.next = false;
            self.filling.d.next = true;
            self.here.d.next = self.first_entry.val();
            self.after.d.next = self.first_entry.val() + 1;
        }
    }
}
