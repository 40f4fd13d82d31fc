//! The two banks of the line-rate matcher.

use super::hash::Strings;
use super::way::{PipelinedWay, Step};
use crate::config::Config;
use crate::kit::*;

/// A pair is forwarded to this many later positions, whose reads it is too late for.
pub const FORWARDED_POSITIONS: usize = 4;

block! {
    /// Ways that are read side by side. A string is stored only after a miss, so at most one hits.
    struct Ways(config: &Config, strings: Strings) {
        pub clock: Signal<In, Clock>,
        pub step: Bus<In, Step> = bundle(Step::mask(config, strings)),
        /// Stores the oldest lookup's string in the first free way, if there is one.
        pub insert: Signal<In, Bit>,
        pub hit: Signal<Out, Bit>,
        /// The code of the entry that hit, or zero.
        pub code: Bus<Out> = bus(config.max_bits),
        /// No way has room for the oldest lookup's string.
        pub full: Signal<Out, Bit>,
        way: Vec<PipelinedWay> =
            (0..strings.ways(config)).map(|way| PipelinedWay::new(config, strings, way)).collect(),
    }
}

impl Logic for Ways {
    #[hdl_gen]
    fn update(&mut self) {
        self.hit.next = false;
        self.code.next = 0.into();
        self.full.next = true;
        for i in 0..self.way.len() {
            self.way[i].clock.next = self.clock.val();
            self.way[i].step.next = self.step.val();
            self.way[i].insert.next = self.insert.val() & self.full.val() & self.way[i].free.val();
            self.hit.next = self.hit.val() | self.way[i].hit.val();
            self.code.next = self.code.val() | self.way[i].code.val();
            self.full.next = self.full.val() & !self.way[i].free.val();
        }
    }
}

block! {
    /// The strings of two bytes. Every position's pair is looked up, with no feedback, and compared a step
    /// before it is decided on. The answer counts only if the last position ended a phrase.
    ///
    /// A pair that was entered at one of the last four positions is forwarded, even if no way had room.
    pub struct PairBank(config: &Config) as ("pairs") {
        pub clock: Signal<In, Clock>,
        pub step: Bus<In, Step> = bundle(Step::mask(config, Strings::Pairs)),
        /// The newest byte and the four before it, the oldest in the low byte lane.
        pub history: Bus<In> = bus(8 * (positions + 1)),
        /// The position being compared and the one before it are both bytes of a packet.
        pub is_pair: Signal<In, Bit>,
        /// The position being decided on looks its pair up.
        pub is_asked: Signal<In, Bit>,
        /// The dictionary takes further entries.
        pub has_room: Signal<In, Bit>,
        pub insert: Signal<In, Bit>,
        pub hit: Signal<Out, Bit>,
        /// The code of the entry that hit, or zero.
        pub code: Bus<Out> = bus(config.max_bits),
        pub full: Signal<Out, Bit>,
        ways: Ways = Ways::new(config, Strings::Pairs),
        /// Bit k of these: a position's byte, or its pair, is that of k + 1 positions earlier.
        same_byte: Reg = reg(positions),
        same_byte_before: Reg = reg(positions),
        same_pair: Reg = reg(positions),
        /// Whether the last two steps entered a pair, and their codes.
        entered: Reg = reg(positions - 2),
        last_code: Reg = reg(config.max_bits),
        earlier_code: Reg = reg(config.max_bits),
        held_hit: DFF<Bit>,
        held_code: Reg = reg(config.max_bits),
        /// The pair being decided on is the one that the last position looked up.
        repeats: DFF<Bit>,
        equal: Bus<Local> = bus(positions),
        forwards: Bus<Local> = bus(positions - 1),
        found: Bus<Local> = bus(config.max_bits),
    } where {
        let positions = FORWARDED_POSITIONS;
    }
}

impl Logic for PairBank {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, same_byte, same_byte_before, same_pair, entered, last_code);
        dff_setup!(self, clock, earlier_code, held_hit, held_code, repeats);
        clock!(self, clock, ways);
        self.ways.step.next = self.step.val();
        self.ways.insert.next = self.insert.val();
        self.full.next = self.ways.full.val();
        self.equal.next = 0.into();
        for i in 0..FORWARDED_POSITIONS {
            self.equal.next = self.equal.val().replace_bit(
                i,
                self.history.val().get_bits::<8>(32)
                    == self.history.val().get_bits::<8>(24 - 8 * i),
            );
        }

        // Two positions before the one being compared, a pair is being stored.
        self.forwards.next = (self.same_pair.q.val() >> 1)
            & (self.entered.q.val() << 1).replace_bit(0, self.insert.val());
        self.found.next = self.ways.code.val();
        if self.forwards.val().get_bit(0) {
            self.found.next = self.step.val().code;
        } else if self.forwards.val().get_bit(1) {
            self.found.next = self.last_code.q.val();
        } else if self.forwards.val().get_bit(2) {
            self.found.next = self.earlier_code.q.val();
        }

        // If the last position's pair was the same and has missed, it is being stored now.
        self.hit.next = self.held_hit.q.val();
        self.code.next = self.held_code.q.val();
        if self.repeats.q.val() & self.has_room.val() {
            self.hit.next = true;
            self.code.next = self.step.val().code;
        }

        if self.step.val().advance {
            self.same_byte.d.next = self.equal.val();
            self.same_byte_before.d.next = self.same_byte.q.val();
            self.same_pair.d.next = self.same_byte.q.val() & self.same_byte_before.q.val();
            self.entered.d.next = (self.entered.q.val() << 1).replace_bit(0, self.insert.val());
            self.last_code.d.next = self.step.val().code;
            self.earlier_code.d.next = self.last_code.q.val();
            self.repeats.d.next =
                self.is_pair.val() & self.is_asked.val() & self.same_pair.q.val().get_bit(0);
            self.held_hit.d.next = self.ways.hit.val() | self.forwards.val().any();
            self.held_code.d.next = self.found.val();
            if self.step.val().expires {
                self.entered.d.next = 0.into();
            }
            if self.step.val().expires | !self.is_pair.val() {
                self.held_hit.d.next = false;
                self.held_code.d.next = 0.into();
            }
        }
    }
}

block! {
    /// The strings of three bytes or more. Their reads are issued on the guess that the phrase goes on.
    ///
    /// The lookup after a miss is a pair's, so only the newest entry can be too late for a read.
    /// That one is forwarded.
    pub struct LongerBank(config: &Config) as ("longer") {
        pub clock: Signal<In, Clock>,
        pub step: Bus<In, Step> = bundle(Step::mask(config, Strings::Longer)),
        /// The last byte of the string that `insert` stores.
        pub stored_byte: Bus<In> = bus(8),
        pub insert: Signal<In, Bit>,
        pub hit: Signal<Out, Bit>,
        /// The code of the entry that hit, or zero.
        pub code: Bus<Out> = bus(config.max_bits),
        pub full: Signal<Out, Bit>,
        ways: Ways = Ways::new(config, Strings::Longer),
        fresh: DFF<Bit>,
        fresh_parent: Reg = reg(config.max_bits),
        fresh_byte: Reg = reg(8),
        fresh_code: Reg = reg(config.max_bits),
        /// The newest entry ends with the byte being compared.
        has_same_byte: DFF<Bit>,
        next_byte: Bus<Local> = bus(8),
        forwards: Signal<Local, Bit>,
    }
}

impl Logic for LongerBank {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, fresh, fresh_parent, fresh_byte, fresh_code, has_same_byte);
        clock!(self, clock, ways);
        self.ways.step.next = self.step.val();
        self.ways.insert.next = self.insert.val();
        self.full.next = self.ways.full.val();
        self.forwards.next =
            self.has_same_byte.q.val() & (self.fresh_parent.q.val() == self.step.val().anchor);
        self.hit.next = self.ways.hit.val() | self.forwards.val();
        self.code.next = self.ways.code.val();
        if self.forwards.val() {
            self.code.next = self.ways.code.val() | self.fresh_code.q.val();
        }

        self.next_byte.next = self.step.val().bytes;
        if self.step.val().advance {
            self.has_same_byte.d.next =
                self.fresh.q.val() & (self.fresh_byte.q.val() == self.next_byte.val());
            if self.insert.val() {
                self.fresh.d.next = !self.full.val();
                self.fresh_parent.d.next = self.step.val().parent;
                self.fresh_byte.d.next = self.stored_byte.val();
                self.fresh_code.d.next = self.step.val().code;
                self.has_same_byte.d.next =
                    !self.full.val() & (self.stored_byte.val() == self.next_byte.val());
            }
            if self.step.val().expires {
                self.fresh.d.next = false;
            }
            if self.step.val().expires | !self.step.val().is_wanted {
                self.has_same_byte.d.next = false;
            }
        }
    }
}
