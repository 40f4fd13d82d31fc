//! The pipelined matcher: a greedy parse in which no lookup's address depends on a code.

pub mod bank;
mod epoch_counter;
pub mod hash;
pub mod restart_rule;
mod way;
pub mod window;

use super::code_counter::CodeCounter;
use super::input_stage::Symbols;
use super::phrase::Phrase;
use crate::config::Config;
use crate::engine::fault::SEGMENT_END;
use crate::engine::interface::{Events, Job};
use crate::kit::*;
use bank::{LongerBank, PairBank};
use epoch_counter::EpochCounter;
use hash::Strings;
use way::Step;
use window::Window;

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
    pub struct PipelinedMatcher(config: &Config) as ("matcher") {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub symbols: Consumer<Symbols> = Consumer::new(symbols),
        pub phrases: Producer<Phrase> = Producer::new(Phrase::mask(config)),
        pub events: Bus<Out, Events> = bundle(Events::mask(config)),
        pairs: PairBank = PairBank::new(config),
        longer: LongerBank = LongerBank::new(config),
        code_counter: CodeCounter = CodeCounter::new(config),
        window: Window = Window::new(config),
        epochs: EpochCounter = EpochCounter::new(config),
        /// The code of the string matched so far. After a miss it is zero. No string of three or
        /// more bytes has the parent 0, so a zero anchor never hits.
        anchor: Reg = reg(config.max_bits),
        /// The last lookup missed, so the one being decided on is a pair's.
        missed: DFF<Bit>,
        /// The code of the phrase that ends in the last stage.
        longest: Reg = reg(config.max_bits),
        /// The phrase that ends in the last stage is one byte.
        is_literal: DFF<Bit>,
        advance: Signal<Local, Bit>,
        spends: Signal<Local, Bit>,
        misses: Signal<Local, Bit>,
        stores: Signal<Local, Bit>,
        uses_pair: Signal<Local, Bit>,
        counts: Signal<Local, Bit>,
        pair_code: Bus<Local> = bus(config.max_bits),
        job: Bus<Local, Job> = bundle(symbols.job),
        step: Bus<Local, Step> = bundle(Step::mask(config, Strings::Longer)),
        segment_end: Param = param(SEGMENT_END),
        is_link: Param<Bit> = flag(config.is_link),
        is_lane: Param<Bit> = flag(config.is_lane),
    } where {
        let symbols = Symbols::mask(config);
    }
}

impl Logic for PipelinedMatcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, anchor, missed, longest, is_literal);
        clock!(self, clock, pairs, longer, code_counter, window, epochs);
        self.advance.next = self.symbols.valid.val() & self.phrases.ready.val();
        self.symbols.ready.next = self.advance.val();
        self.window.advance.next = self.advance.val();
        self.window.symbol.next = self.symbols.item.val();

        // The last stage.
        self.spends.next = self.missed.q.val() & self.window.continues.val();
        self.stores.next = self.spends.val() & self.code_counter.has_room.val();
        self.epochs.rst.next = self.rst.val();
        self.epochs.advance.next = self.advance.val();
        self.epochs.spends_last_code.next = self.spends.val() & self.code_counter.is_last.val();
        self.epochs.opens_next.next = self.window.opens_next.val();
        self.epochs.next_job.next = self.window.decided.val().job;
        self.epochs.next_code.next = self.code_counter.code.val();
        self.job.next = self.window.stored.val().job;
        if self.is_link.val() {
            self.job.next.resumes = !self.epochs.restarts.val();
        }
        self.code_counter.restarts.next = self.advance.val() & self.epochs.restarts.val();
        self.code_counter.spends.next = self.advance.val() & self.spends.val();
        self.code_counter.literal_bits.next = self.job.val().literal_bits;
        self.phrases.valid.next = self.symbols.valid.val()
            & !self.epochs.sweeping.val()
            & (self.window.opens.val() | (self.missed.q.val() & self.window.follows.val()));
        self.phrases.item.next.opens = self.window.opens.val();
        self.phrases.item.next.code = self.longest.q.val();
        self.phrases.item.next.clears =
            self.window.continues.val() & self.code_counter.is_last.val();
        self.phrases.item.next.closes =
            !self.window.stored.val().present.any() | self.window.stored.val().cuts;
        self.phrases.item.next.job = self.job.val();
        self.phrases.item.next.fault = self.window.stored.val().fault;

        self.counts.next = self.phrases.valid.val() & self.phrases.ready.val();
        self.events.next.codes = (self.counts.val() & !self.window.opens.val()).into();
        self.events.next.clears = (self.counts.val()
            & (self.phrases.item.val().clears
                | (self.is_lane.val()
                    & (self.window.stored.val().fault == self.segment_end.val()))))
        .into();
        self.events.next.drops = (self.counts.val()
            & ((self.pairs.insert.val() & self.pairs.full.val())
                | (self.longer.insert.val() & self.longer.full.val())))
        .into();
        self.events.next.starved =
            !self.symbols.valid.val() | !(self.window.opens.val() | self.window.follows.val());
        self.events.next.blocked = !self.phrases.ready.val();
        self.events.next.waiting = self.epochs.sweeping.val();

        // The loop: the anchor is compared, and the outcome selects the next anchor and the next address.
        self.uses_pair.next = self.missed.q.val() & !self.epochs.expires.val();
        self.misses.next = !self.longer.hit.val() & !(self.uses_pair.val() & self.pairs.hit.val());
        self.pair_code.next = 0.into();
        if self.uses_pair.val() {
            self.pair_code.next = self.pairs.code.val();
        }
        self.step.next.advance = self.advance.val();
        self.step.next.expires = self.epochs.expires.val();
        self.step.next.expired = self.epochs.expired.val();
        self.step.next.epoch = self.epochs.epoch.val();
        self.step.next.parent = self.longest.q.val();
        self.step.next.code = self.code_counter.code.val();
        self.step.next.bytes = self.window.history.val() >> 16;
        self.step.next.restarts = self.misses.val();
        self.step.next.is_wanted = self.window.may_extend.val();
        self.step.next.anchor = self.anchor.q.val();
        self.longer.step.next = self.step.val();
        self.longer.stored_byte.next = self.window.stored.val().data;
        self.longer.insert.next = self.stores.val() & !self.is_literal.q.val();
        self.pairs.step.next = self.step.val();
        self.pairs.step.next.bytes = self.window.history.val() >> 24;
        self.pairs.step.next.is_wanted = true;
        self.pairs.step.next.anchor = self.window.decided.val().data;
        self.pairs.history.next = self.window.history.val();
        self.pairs.is_pair.next =
            self.window.may_extend.val() & self.window.decided.val().present.any();
        self.pairs.is_asked.next = self.missed.q.val() & self.window.stored.val().present.any();
        self.pairs.has_room.next = self.code_counter.has_room.val();
        self.pairs.insert.next = self.stores.val() & self.is_literal.q.val();

        if self.advance.val() {
            self.anchor.d.next = self.longer.code.val() | self.pair_code.val();
            self.missed.d.next = self.misses.val();
            self.is_literal.d.next = self.missed.q.val();
            if self.missed.q.val() {
                self.longest.d.next = self.window.stored.val().data;
            } else {
                self.longest.d.next = self.anchor.q.val();
            }
        }
    }
}
