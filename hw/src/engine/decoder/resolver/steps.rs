//! The grammar of RRLZW.

use super::tree::Place;
use crate::config::{Config, LITERALS, SHORTEST_ESCAPE};
use crate::engine::fault::Fault;
use crate::kit::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Step {
    Restart,
    /// Fetch a word, or an escape's length.
    Fetch,
    Sort,
    /// The entry's tip is there.
    Look,
    Measure,
    Count,
    Climb,
    Emit,
    Finish,
    Drain,
}

block! {
    /// Decides the resolver's next step, and why a packet ends. It has no register.
    pub struct Grammar {
        pub step: Signal<In, Step>,
        /// What this step waits for has come.
        pub may_leave: Signal<In, Bit>,
        pub field: Bus<In>,
        pub overran: Signal<In, Bit>,
        pub escaped: Signal<In, Bit>,
        pub wants_length: Signal<In, Bit>,
        pub place: Bus<In, Place>,
        pub new_entry: Bus<In>,
        pub is_last_node: Signal<In, Bit>,
        pub next_step: Signal<Out, Step>,
        /// If the next step is `Finish`.
        pub fault: Bus<Out>,
        /// The largest value that this escape's length field may hold.
        pub span: Bus<Out>,
        last_symbol: Param,
        shortest_escape: Param,
        bad_code: Param,
        cut_escape: Param,
    }
}

impl Grammar {
    pub fn new(config: &Config) -> Self {
        Self {
            field: bus(config.max_bits),
            place: bundle(Place::mask(config)),
            new_entry: bus(config.max_bits + 1),
            fault: bus(Fault::BITS),
            span: bus(config.max_bits),
            last_symbol: param(LITERALS),
            shortest_escape: param(SHORTEST_ESCAPE),
            bad_code: Fault::BadCode.param(),
            cut_escape: Fault::CutEscape.param(),
            ..Default::default()
        }
    }
}

impl Logic for Grammar {
    #[hdl_gen]
    fn update(&mut self) {
        // Running out of bits is a fault only within an escape.
        self.span.next = self.place.val().depth - (self.shortest_escape.val() + 1);
        self.fault.next = self.bad_code.val();
        if self.overran.val() & self.escaped.val() {
            self.fault.next = self.cut_escape.val();
        } else if self.overran.val() {
            self.fault.next = 0.into();
        }

        // Whatever is not provided for ends the packet.
        self.next_step.next = Step::Finish;
        if !self.may_leave.val() {
            self.next_step.next = self.step.val();
        } else if self.step.val() == Step::Restart {
            self.next_step.next = Step::Fetch;
        } else if (self.step.val() == Step::Fetch) & self.wants_length.val() {
            self.next_step.next = Step::Count;
        } else if self.step.val() == Step::Fetch {
            self.next_step.next = Step::Sort;
        } else if (self.step.val() == Step::Sort) & !self.overran.val() {
            if self.field.val() > self.last_symbol.val() {
                if self.field.val() < self.new_entry.val() {
                    self.next_step.next = Step::Look;
                }
            } else if !self.escaped.val() & self.field.val().any() {
                self.next_step.next = Step::Emit;
            } else if !self.escaped.val() {
                self.next_step.next = Step::Fetch;
            }
        } else if (self.step.val() == Step::Look) & self.escaped.val() {
            self.next_step.next = Step::Measure;
        } else if self.step.val() == Step::Look {
            self.next_step.next = Step::Emit;
        } else if (self.step.val() == Step::Measure)
            & (self.place.val().depth > self.shortest_escape.val())
        {
            self.next_step.next = Step::Fetch;
        } else if (self.step.val() == Step::Count)
            & !self.overran.val()
            & (self.field.val() <= self.span.val())
        {
            self.next_step.next = Step::Climb;
        } else if (self.step.val() == Step::Climb) & (self.place.val().depth == self.field.val()) {
            self.next_step.next = Step::Emit;
        } else if self.step.val() == Step::Climb {
            self.next_step.next = Step::Climb;
        } else if (self.step.val() == Step::Emit) & !self.is_last_node.val() {
            self.next_step.next = Step::Fetch;
        } else if (self.step.val() == Step::Emit) | (self.step.val() == Step::Drain) {
            self.next_step.next = Step::Restart;
        } else if self.step.val() == Step::Finish {
            self.next_step.next = Step::Drain;
        }
    }
}
