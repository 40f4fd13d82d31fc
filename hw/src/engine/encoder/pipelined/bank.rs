//! The two banks of the pipelined matcher.

use super::hash::Strings;
use super::way::{PipelinedWay, Step};
use crate::config::Config;
use crate::kit::*;

/// A pair is forwarded to this many later positions, whose reads it is too late for.
pub const FORWARDED_POSITIONS: usize = 4;
/// A pair that is replaced is still found by this many later positions, which have read it already.
pub const STALE_POSITIONS: usize = FORWARDED_POSITIONS - 1;

block! {
    /// Ways that are read side by side. A string is stored only after a miss, so at most one hits.
    struct Ways(config: &Config, strings: Strings) {
        pub clock: Signal<In, Clock>,
        pub step: Bus<In, Step> = bundle(Step::mask(config, strings)),
        /// Stores the string of the last stage in the first free way. If no way is free, a pair replaces the
        /// entry in the last way, and a longer string is dropped.
        pub insert: Signal<In, Bit>,
        pub hit: Signal<Out, Bit>,
        /// The code of the entry that hit, or zero.
        pub code: Bus<Out> = bus(config.max_bits),
        /// No way is free for the string of the last stage.
        pub full: Signal<Out, Bit>,
        way: Vec<PipelinedWay> =
            (0..strings.ways(config)).map(|way| PipelinedWay::new(config, strings, way)).collect(),
        /// A bit for the way whose entry is replaced.
        replaced_way: Param = constant(Word(u128::from(strings == Strings::Pairs) << last_way)),
    } where {
        let last_way = strings.ways(config) - 1;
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
            self.way[i].insert.next = self.insert.val()
                & self.full.val()
                & (self.way[i].free.val() | self.replaced_way.val().get_bit(i));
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
    /// A pair that is stored comes too late for the reads of the next four positions, so it is forwarded to
    /// each: as `repeats`, and as `is_stored_now`, `was_stored_last` and `was_stored_earlier`.
    ///
    /// A new pair always gets a slot. If it did not, noise could fill the bank, and a run that follows would
    /// go out as literals until the next CLEAR.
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
        /// Bit k: the byte whose pair is being read equals the byte k + 1 positions before it.
        same_byte: Reg = reg(positions),
        /// `same_byte`, a step later.
        same_byte_before: Reg = reg(positions),
        /// Bit k: the pair being compared equals the pair k + 1 positions before it.
        same_pair: Reg = reg(positions),
        /// The last step stored a pair, whose code is `last_code`.
        stored_last: DFF<Bit>,
        last_code: Reg = reg(config.max_bits),
        /// The step before the last stored a pair, whose code is `earlier_code`.
        stored_earlier: DFF<Bit>,
        earlier_code: Reg = reg(config.max_bits),
        /// The answer for the pair being decided on.
        held_hit: DFF<Bit>,
        held_code: Reg = reg(config.max_bits),
        /// The pair being decided on is the one that the position before it looked up. That one missed, and
        /// is being stored now.
        repeats: DFF<Bit>,
        equal: Bus<Local> = bus(positions),
        /// The pair being compared came two positions ago too, and this step stores it.
        is_stored_now: Signal<Local, Bit>,
        /// The pair being compared came three positions ago too, and the last step stored it.
        was_stored_last: Signal<Local, Bit>,
        /// The pair being compared came four positions ago too, and the step before the last stored it.
        was_stored_earlier: Signal<Local, Bit>,
        found: Bus<Local> = bus(config.max_bits),
    } where {
        let positions = FORWARDED_POSITIONS;
    }
}

impl Logic for PairBank {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, same_byte, same_byte_before, same_pair, stored_last, last_code);
        dff_setup!(self, clock, stored_earlier, earlier_code, held_hit, held_code, repeats);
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

        self.is_stored_now.next = self.same_pair.q.val().get_bit(1) & self.insert.val();
        self.was_stored_last.next = self.same_pair.q.val().get_bit(2) & self.stored_last.q.val();
        self.was_stored_earlier.next =
            self.same_pair.q.val().get_bit(3) & self.stored_earlier.q.val();
        self.found.next = self.ways.code.val();
        if self.is_stored_now.val() {
            self.found.next = self.step.val().code;
        } else if self.was_stored_last.val() {
            self.found.next = self.last_code.q.val();
        } else if self.was_stored_earlier.val() {
            self.found.next = self.earlier_code.q.val();
        }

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
            self.stored_last.d.next = self.insert.val() & !self.step.val().expires;
            self.stored_earlier.d.next = self.stored_last.q.val() & !self.step.val().expires;
            self.last_code.d.next = self.step.val().code;
            self.earlier_code.d.next = self.last_code.q.val();
            self.repeats.d.next =
                self.is_pair.val() & self.is_asked.val() & self.same_pair.q.val().get_bit(0);
            if self.step.val().expires | !self.is_pair.val() {
                self.held_hit.d.next = false;
                self.held_code.d.next = 0.into();
            } else {
                self.held_hit.d.next = self.ways.hit.val()
                    | self.is_stored_now.val()
                    | self.was_stored_last.val()
                    | self.was_stored_earlier.val();
                self.held_code.d.next = self.found.val();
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
        /// This dictionary has a newest entry, which the next three registers hold.
        fresh: DFF<Bit>,
        fresh_parent: Reg = reg(config.max_bits),
        fresh_byte: Reg = reg(8),
        fresh_code: Reg = reg(config.max_bits),
        /// The newest entry ends with the byte being compared.
        has_same_byte: DFF<Bit>,
        next_byte: Bus<Local> = bus(8),
        /// The string being compared is the newest entry.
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
            if self.insert.val() {
                self.fresh_parent.d.next = self.step.val().parent;
                self.fresh_byte.d.next = self.stored_byte.val();
                self.fresh_code.d.next = self.step.val().code;
            }
            if self.step.val().expires {
                self.fresh.d.next = false;
            } else if self.insert.val() {
                self.fresh.d.next = !self.full.val();
            }
            if self.step.val().expires | !self.step.val().is_wanted {
                self.has_same_byte.d.next = false;
            } else if self.insert.val() {
                self.has_same_byte.d.next =
                    !self.full.val() & (self.stored_byte.val() == self.next_byte.val());
            } else {
                self.has_same_byte.d.next =
                    self.fresh.q.val() & (self.fresh_byte.q.val() == self.next_byte.val());
            }
        }
    }
}
