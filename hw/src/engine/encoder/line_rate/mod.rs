//! The greedy parse, pipelined so that no lookup's address depends on a code.

pub mod bank;
pub mod hash;
pub mod way;

use super::code_counter::CodeCounter;
use super::input_stage::Symbols;
use super::matcher::Phrase;
use super::restart_rule::RestartRule;
use crate::config::Config;
use crate::engine::fault::SEGMENT_END;
use crate::engine::interface::{Events, Job};
use crate::kit::*;
use bank::{LongerBank, PairBank};
use hash::Strings;
use way::Step;

block! {
    /// Cuts each packet into the longest strings that the dictionary knows, at a byte a step. A byte passes
    /// five stages:
    ///
    /// ```text
    /// stage     pairs            longer strings
    /// arrived   RAM addressed
    /// read      slot moved       RAM addressed
    /// fetched   compared         slot moved
    /// decided                    compared: hit or miss
    /// stored    a miss is stored, and its phrase is passed on
    /// ```
    ///
    /// The lookup after a miss is a pair's, whose answer is already on its way. That gives the
    /// other bank the step that it needs to start again from the new phrase's first three bytes.
    ///
    /// One enable moves all stages, so stalls never change the parse. The sweep after reset also
    /// flushes them.
    pub struct LineRateMatcher(config: &Config) as ("matcher") {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub symbols: Consumer<Symbols> = Consumer::new(symbols),
        pub phrases: Producer<Phrase> = Producer::new(Phrase::mask(config)),
        pub events: Bus<Out, Events> = bundle(Events::mask(config)),
        pairs: PairBank = PairBank::new(config),
        longer: LongerBank = LongerBank::new(config),
        code_counter: CodeCounter = CodeCounter::new(config),
        restart_rule: Vec<RestartRule> = optional(config.is_link, || RestartRule::new(config)),
        next_job: Bus<Local, Job> = bundle(Job { resumes: config.is_link, ..Job::default() }),
        arrived: Reg<Symbols> = bundle_reg(symbols),
        read: Reg<Symbols> = bundle_reg(symbols),
        fetched: Reg<Symbols> = bundle_reg(symbols),
        decided: Reg<Symbols> = bundle_reg(symbols),
        stored: Reg<Symbols> = bundle_reg(symbols),
        /// The code of the string matched so far. After a miss it is zero, which is no longer
        /// string's parent.
        anchor: Reg = reg(config.max_bits),
        /// The last lookup missed, so the one being decided on is a pair's.
        missed: DFF<Bit>,
        /// The code of the phrase that ends in the last stage, and whether it is one byte.
        longest: Reg = reg(config.max_bits),
        is_literal: DFF<Bit>,
        /// The last stage opens a packet; follows a byte; is a byte that follows a byte.
        opens: DFF<Bit>,
        follows: DFF<Bit>,
        continues: DFF<Bit>,
        epoch: Reg = reg(config.epoch_bits()),
        expired: DFF<Bit>,
        sweeping: DFF<Bit>,
        /// The last stage empties the dictionary whatever its lookup gave.
        restarts: DFF<Bit>,
        advance: Signal<Local, Bit>,
        spends: Signal<Local, Bit>,
        expires: Signal<Local, Bit>,
        misses: Signal<Local, Bit>,
        stores: Signal<Local, Bit>,
        uses_pair: Signal<Local, Bit>,
        opens_next: Signal<Local, Bit>,
        counts: Signal<Local, Bit>,
        pair_code: Bus<Local> = bus(config.max_bits),
        history: Bus<Local> = bus(40),
        job: Bus<Local, Job> = bundle(symbols.job),
        step: Bus<Local, Step> = bundle(Step::mask(config, Strings::Longer)),
        slot_bits: Param = param(config.slot_bits()),
        segment_end: Param = param(SEGMENT_END),
        is_link: Param<Bit> = flag(config.is_link),
        is_lane: Param<Bit> = flag(config.is_lane),
    } where {
        let symbols = Symbols::mask(config);
    }
}

impl Logic for LineRateMatcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, arrived, read, fetched, decided, stored, anchor, missed, longest);
        dff_setup!(
            self, clock, is_literal, opens, follows, continues, epoch, expired, sweeping, restarts
        );
        clock!(self, clock, pairs, longer, code_counter);
        self.advance.next = self.symbols.valid.val() & self.phrases.ready.val();
        self.symbols.ready.next = self.advance.val();

        // The last stage.
        self.spends.next = self.missed.q.val() & self.continues.q.val();
        self.stores.next = self.spends.val() & self.code_counter.has_room.val();
        self.expires.next =
            self.restarts.q.val() | (self.spends.val() & self.code_counter.is_last.val());
        self.job.next = self.stored.q.val().job;
        if self.is_link.val() {
            self.job.next.resumes = !self.restarts.q.val();
        }
        self.code_counter.restarts.next = self.advance.val() & self.restarts.q.val();
        self.code_counter.spends.next = self.advance.val() & self.spends.val();
        self.code_counter.literal_bits.next = self.job.val().literal_bits;
        self.phrases.valid.next = self.symbols.valid.val()
            & !self.sweeping.q.val()
            & (self.opens.q.val() | (self.missed.q.val() & self.follows.q.val()));
        self.phrases.item.next.opens = self.opens.q.val();
        self.phrases.item.next.code = self.longest.q.val();
        self.phrases.item.next.clears = self.continues.q.val() & self.code_counter.is_last.val();
        self.phrases.item.next.closes = !self.stored.q.val().present.any();
        self.phrases.item.next.job = self.job.val();
        self.phrases.item.next.fault = self.stored.q.val().fault;

        self.counts.next = self.phrases.valid.val() & self.phrases.ready.val();
        self.events.next.codes = (self.counts.val() & !self.opens.q.val()).into();
        self.events.next.clears = (self.counts.val()
            & (self.phrases.item.val().clears
                | (self.is_lane.val() & (self.stored.q.val().fault == self.segment_end.val()))))
        .into();
        self.events.next.drops = (self.counts.val()
            & ((self.pairs.insert.val() & self.pairs.full.val())
                | (self.longer.insert.val() & self.longer.full.val())))
        .into();
        self.events.next.starved =
            !self.symbols.valid.val() | !(self.opens.q.val() | self.follows.q.val());
        self.events.next.blocked = !self.phrases.ready.val();
        self.events.next.waiting = self.sweeping.q.val();

        // The loop: the anchor is compared, and the outcome selects the next anchor and the next address.
        self.uses_pair.next = self.missed.q.val() & !self.expires.val();
        self.misses.next = !self.longer.hit.val() & !(self.uses_pair.val() & self.pairs.hit.val());
        self.pair_code.next = 0.into();
        if self.uses_pair.val() {
            self.pair_code.next = self.pairs.code.val();
        }
        self.history.next = self.stored.q.val().data
            | (self.decided.q.val().data << 8)
            | (self.fetched.q.val().data << 16)
            | (self.read.q.val().data << 24)
            | (self.arrived.q.val().data << 32);
        self.step.next.advance = self.advance.val();
        self.step.next.expires = self.expires.val();
        self.step.next.expired = self.expired.q.val();
        self.step.next.epoch = self.epoch.q.val();
        self.step.next.parent = self.longest.q.val();
        self.step.next.code = self.code_counter.code.val();
        self.step.next.bytes = self.history.val() >> 16;
        self.step.next.restarts = self.misses.val();
        self.step.next.is_wanted = self.fetched.q.val().present.any();
        self.step.next.anchor = self.anchor.q.val();
        self.longer.step.next = self.step.val();
        self.longer.stored_byte.next = self.stored.q.val().data;
        self.longer.insert.next = self.stores.val() & !self.is_literal.q.val();
        self.pairs.step.next = self.step.val();
        self.pairs.step.next.bytes = self.history.val() >> 24;
        self.pairs.step.next.is_wanted = true;
        self.pairs.step.next.anchor = self.decided.q.val().data;
        self.pairs.history.next = self.history.val();
        self.pairs.is_pair.next =
            (self.fetched.q.val().present & self.decided.q.val().present).any();
        self.pairs.is_asked.next = self.missed.q.val() & self.stored.q.val().present.any();
        self.pairs.has_room.next = self.code_counter.has_room.val();
        self.pairs.insert.next = self.stores.val() & self.is_literal.q.val();

        self.opens_next.next = !self.stored.q.val().present.any()
            & (self.decided.q.val().present.any() | self.decided.q.val().empty_packet);
        self.next_job.next = self.decided.q.val().job;
        for i in 0..self.restart_rule.len() {
            self.restart_rule[i].clock.next = self.clock.val();
            self.restart_rule[i].opens.next = self.advance.val() & self.opens_next.val();
            self.restart_rule[i].asks.next = self.next_job.val().resumes;
            self.restart_rule[i].next_code.next = self.code_counter.code.val();
        }
        if self.advance.val() {
            self.arrived.d.next = self.symbols.item.val();
            self.read.d.next = self.arrived.q.val();
            self.fetched.d.next = self.read.q.val();
            self.decided.d.next = self.fetched.q.val();
            self.stored.d.next = self.decided.q.val();
            self.anchor.d.next = self.longer.code.val() | self.pair_code.val();
            self.missed.d.next = self.misses.val();
            self.is_literal.d.next = self.missed.q.val();
            self.longest.d.next = self.anchor.q.val();
            if self.missed.q.val() {
                self.longest.d.next = self.stored.q.val().data;
            }
            self.opens.d.next = self.opens_next.val();
            self.follows.d.next = self.stored.q.val().present.any();
            self.continues.d.next =
                (self.stored.q.val().present & self.decided.q.val().present).any();
            self.expired.d.next = self.expires.val();
            if self.expires.val() {
                self.epoch.d.next = self.epoch.q.val() + 1;
            }
            // The sweep ends one epoch for each slot.
            self.sweeping.d.next =
                self.sweeping.q.val() & !(self.epoch.q.val() >> self.slot_bits.val()).any();
            self.restarts.d.next = self.sweeping.q.val() | self.opens_next.val();
            for i in 0..self.restart_rule.len() {
                self.restarts.d.next = self.sweeping.q.val()
                    | (self.opens_next.val() & !self.restart_rule[i].resumes.val());
            }
        }
        if self.rst.val() {
            self.epoch.d.next = 0.into();
            self.sweeping.d.next = true;
            self.restarts.d.next = true;
        }
    }
}
