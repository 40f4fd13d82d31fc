//! The greedy parse: one step a cycle, each looking up 1..K bytes past the anchor code at once.
//!
//! The dictionary is prefix-closed, so the banks' hits form a thermometer. With j < K hits the
//! phrase ends: bank j's code goes out, bank j+1 stores the longer string, and the byte that broke
//! the match is the next anchor. With K hits the anchor moves on to bank K's code.

use super::bank::Bank;
use super::epoch::Epoch;
use super::intake::Lanes;
use super::way::Request;
use super::window::Window;
use crate::kit::*;
use crate::shell::{Events, fault_mask};
use crate::{Config, Format, WhenFull};

record! {
    /// A phrase, or the start of a packet.
    Phrase {
        /// A packet starts, and there is no code.
        opens: bool,
        code: Word,
        /// The dictionary restarts after this code.
        clears: bool,
        /// The packet ends here.
        closes: bool,
        /// Counts only with `opens`.
        literal_bits: Word,
        fault: Word,
    }
}

impl Phrase {
    pub fn mask(config: &Config) -> Phrase {
        Phrase {
            opens: true,
            code: ones(config.max_bits),
            clears: config.when_full == WhenFull::Reset,
            closes: true,
            literal_bits: ones(config.literal_port_bits()),
            fault: fault_mask(config),
        }
    }
}

#[derive(LogicBlock, Default)]
pub struct Matcher {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub lanes: Consumer<Lanes>,
    pub phrases: Producer<Phrase>,
    pub events: Bus<Out, Events>,
    window: Window,
    bank: Vec<Bank>,
    epoch: Epoch,
    /// A packet is under way, and `anchor` is the code of the string matched so far.
    anchored: DFF<Bit>,
    was_anchored: DFF<Bit>,
    anchor: Reg,
    /// One bit wider than a code: that bit means that the dictionary is frozen.
    next_code: Reg,
    phrase: Reg<Phrase>,
    phrase_valid: DFF<Bit>,
    advance: Signal<Local, Bit>,
    /// Bit j: lanes 0..=j all belong to this packet.
    reach: Bus<Local>,
    hits: Bus<Local>,
    /// Bit j: bank j is the first to miss.
    first_miss: Bus<Local>,
    full: Bus<Local>,
    breaks: Signal<Local, Bit>,
    /// The phrase ends and a byte follows, so there is a string to store.
    continues: Signal<Local, Bit>,
    at_last_entry: Signal<Local, Bit>,
    stores: Signal<Local, Bit>,
    clears: Signal<Local, Bit>,
    opens: Signal<Local, Bit>,
    longest: Bus<Local>,
    breaking_byte: Bus<Local>,
    deepest_code: Bus<Local>,
    next_anchor: Bus<Local>,
    first_code: Bus<Local>,
    request: Bus<Local, Request>,
    slot_bits: Param,
    code_bits: Param,
    last_bank: Param,
    last_entry: Param,
    control_codes: Param,
    one: Param,
    resets: Param<Bit>,
    is_gif: Param<Bit>,
}

impl Matcher {
    pub fn new(config: &Config) -> Self {
        let (lanes, code_bits) = (config.bytes_per_cycle, config.max_bits);
        Self {
            lanes: Consumer::new(Lanes::mask(config)),
            phrases: Producer::new(Phrase::mask(config)),
            events: bundle(Events::MASK),
            window: Window::new(config),
            bank: (1..=lanes).map(|depth| Bank::new(config, depth)).collect(),
            epoch: Epoch::new(config),
            anchor: reg(code_bits),
            next_code: reg(code_bits + 1),
            phrase: bundle_reg(Phrase::mask(config)),
            reach: bus(lanes),
            hits: bus(lanes),
            first_miss: bus(lanes),
            full: bus(lanes),
            longest: bus(code_bits),
            breaking_byte: bus(8),
            deepest_code: bus(code_bits),
            next_anchor: bus(code_bits),
            first_code: bus(9),
            request: bundle(Request::mask(config, lanes)),
            slot_bits: param(config.slot_bits()),
            code_bits: param(code_bits),
            last_bank: param(lanes - 1),
            last_entry: param(config.last_entry()),
            control_codes: param(config.format.control_codes()),
            one: param(1),
            resets: flag(config.when_full == WhenFull::Reset),
            is_gif: flag(config.format == Format::Gif),
            ..Default::default()
        }
    }
}

impl Logic for Matcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, anchored, was_anchored, anchor, next_code, phrase, phrase_valid);
        clock!(self, clock, window, epoch);
        self.window.rst.next = self.rst.val();
        self.epoch.rst.next = self.rst.val();
        Consumer::<Lanes>::link(&mut self.lanes, &mut self.window.lanes);

        // One enable, made from registers alone, moves the whole loop. So stalls never change the parse.
        self.advance.next =
            self.lanes.valid.val() & self.phrases.ready.val() & !self.epoch.sweeping.val();
        self.opens.next = !self.anchored.q.val()
            & (self.window.present.val().get_bit(0) | self.window.empty_packet.val());
        self.at_last_entry.next =
            self.resets.val() & (self.next_code.q.val() == self.last_entry.val());
        self.stores.next = self.advance.val()
            & !self.at_last_entry.val()
            & (self.resets.val() | !(self.next_code.q.val() >> self.code_bits.val()).any());
        self.first_code.next = self.control_codes.val() + 256;
        if self.is_gif.val() {
            self.first_code.next = (self.one.val() << self.window.literal_bits.val()) | 2;
        }

        self.reach.next = (self.anchored.q.val() & self.window.present.val().get_bit(0)).into();
        for j in 1..self.bank.len() {
            self.reach.next = self.reach.val().replace_bit(
                j,
                self.reach.val().get_bit(j - 1) & self.window.present.val().get_bit(j),
            );
        }
        self.hits.next = 0.into();
        self.full.next = 0.into();
        self.longest.next = self.anchor.q.val();
        self.breaking_byte.next = self.window.bytes.val();
        for j in 0..self.bank.len() {
            self.hits.next = self.hits.val().replace_bit(j, self.bank[j].hit.val());
            self.full.next = self.full.val().replace_bit(j, self.bank[j].full.val());
            if j == self.last_bank.val().index() {
                self.deepest_code.next = self.bank[j].code.val();
            } else if self.bank[j].hit.val() {
                self.longest.next = self.bank[j].code.val();
                self.breaking_byte.next = self.window.bytes.val() >> (8 * (j + 1));
            }
        }
        self.first_miss.next = !self.hits.val() & ((self.hits.val() << 1) | 1);
        self.breaks.next = !(self.hits.val() >> self.last_bank.val()).any();
        self.continues.next = (self.first_miss.val() & self.reach.val()).any();
        self.clears.next = self.continues.val() & self.at_last_entry.val();
        if !self.breaks.val() {
            self.breaking_byte.next = 0.into();
        }
        self.next_anchor.next = self.deepest_code.val() | self.breaking_byte.val();

        self.request.next.advance = self.advance.val();
        self.request.next.tag =
            (self.anchor.q.val() >> self.slot_bits.val()) | (self.window.bytes.val() << 2);
        self.request.next.code = self.next_code.q.val();
        self.request.next.epoch = self.epoch.epoch.val();
        self.request.next.blank = self.epoch.blank.val();
        self.request.next.sweeping = self.epoch.sweeping.val();
        self.request.next.sweep_address = self.epoch.sweep_address.val();
        self.request.next.next_anchor = self.next_anchor.val();
        self.request.next.ahead = self.window.bytes.val() >> 8;
        self.request.next.further = self.hits.val();
        for j in 0..self.bank.len() {
            self.bank[j].clock.next = self.clock.val();
            self.bank[j].request.next = self.request.val();
            self.bank[j].anchor.next = self.anchor.q.val();
            self.bank[j].wanted.next = self.reach.val().get_bit(j);
            self.bank[j].insert.next =
                self.stores.val() & self.reach.val().get_bit(j) & self.first_miss.val().get_bit(j);
        }
        self.window.advance.next = self.advance.val();
        self.window.further.next = self.hits.val();
        self.window.skip.next = !self.anchored.q.val() & !self.window.present.val().get_bit(0);
        self.epoch.advance.next = self.advance.val();
        self.epoch.expire.next =
            self.clears.val() | (self.was_anchored.q.val() & !self.anchored.q.val());

        self.phrases.valid.next = self.phrase_valid.q.val();
        self.phrases.item.next = self.phrase.q.val();
        self.events.next.code = self.advance.val() & self.anchored.q.val() & self.breaks.val();
        self.events.next.clear = self.advance.val() & self.clears.val();
        self.events.next.drop =
            self.stores.val() & (self.reach.val() & self.first_miss.val() & self.full.val()).any();
        self.events.next.starved =
            !self.lanes.valid.val() | (!self.anchored.q.val() & !self.opens.val());
        self.events.next.blocked = !self.phrases.ready.val();
        self.events.next.waiting = self.epoch.sweeping.val();

        if self.phrases.ready.val() {
            self.phrase_valid.d.next = false;
        }
        if self.advance.val() {
            self.anchor.d.next = self.next_anchor.val();
            self.was_anchored.d.next = self.anchored.q.val();
            if self.anchored.q.val() {
                self.anchored.d.next = !self.breaks.val() | self.continues.val();
                self.phrase_valid.d.next = self.breaks.val();
                self.phrase.d.next.closes = !self.continues.val();
            } else {
                self.anchored.d.next = self.window.present.val().get_bit(0);
                self.phrase_valid.d.next = self.opens.val();
                self.phrase.d.next.closes = self.window.empty_packet.val();
            }
            self.phrase.d.next.opens = !self.anchored.q.val();
            self.phrase.d.next.code = self.longest.val();
            self.phrase.d.next.clears = self.clears.val();
            self.phrase.d.next.literal_bits = self.window.literal_bits.val();
            self.phrase.d.next.fault = self.window.fault.val();
            if !self.anchored.q.val() | self.continues.val() {
                if !self.anchored.q.val() | self.at_last_entry.val() {
                    self.next_code.d.next = self.first_code.val();
                } else if self.stores.val() {
                    self.next_code.d.next = self.next_code.q.val() + 1;
                }
            }
        }
        if self.rst.val() {
            self.anchored.d.next = false;
            self.was_anchored.d.next = false;
            self.phrase_valid.d.next = false;
        }
    }
}
