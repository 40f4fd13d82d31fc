//! Where in a packet the parser is.

use crate::config::{Config, Format};
use crate::kit::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    /// Waiting for a packet's first beat.
    Start,
    Header,
    /// Skipping any padding, then setting the new width.
    Resize,
    Codes,
    Drain,
}

record! {
    /// The parser's phase, one-hot.
    Phases {
        start: bool,
        header: bool,
        resize: bool,
        codes: bool,
        drain: bool,
    }
}

block! {
    /// The phases of a packet: start, any header, codes with a resize before each width, and drain.
    pub struct Sequencer(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// The parser moves on. Only the drain phase can end without it.
        pub enable: Signal<In, Bit>,
        pub available: Signal<In, Bit>,
        pub drained: Signal<In, Bit>,
        pub pads: Signal<In, Bit>,
        /// The parser holds a fetched word. `ends_header`, `is_clear` and `widens` describe that
        /// word.
        pub field_valid: Signal<In, Bit>,
        pub ends_header: Signal<In, Bit>,
        pub is_clear: Signal<In, Bit>,
        pub widens: Signal<In, Bit>,
        pub ends_packet: Signal<In, Bit>,
        pub phases: Bus<Out, Phases> = bundle(phases),
        /// A resize ends in this cycle.
        pub resizes: Signal<Out, Bit>,
        /// The current resize empties the dictionary, instead of widening the codes.
        pub restarts: Signal<Out, Bit>,
        /// No code of this packet has been acted on.
        pub is_first: Signal<Out, Bit>,
        phase: DFF<Phase>,
        restarting: DFF<Bit>,
        untouched: DFF<Bit>,
        acts: Signal<Local, Bit>,
        has_header: Param<Bit> = flag(header),
    } where {
        let header = config.format == Format::Z;
        let phases = Phases { start: true, header, resize: true, codes: true, drain: true };
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, restarting, untouched);
        self.phases.next.start = self.phase.q.val() == Phase::Start;
        self.phases.next.header = self.phase.q.val() == Phase::Header;
        self.phases.next.resize = self.phase.q.val() == Phase::Resize;
        self.phases.next.codes = self.phase.q.val() == Phase::Codes;
        self.phases.next.drain = self.phase.q.val() == Phase::Drain;
        self.restarts.next = self.restarting.q.val();
        self.is_first.next = self.untouched.q.val();
        self.resizes.next = self.enable.val()
            & self.phases.val().resize
            & !self.pads.val()
            & !self.field_valid.val();

        self.acts.next = self.enable.val() & self.field_valid.val();

        match self.phase.q.val() {
            Phase::Start => {
                // Without a header, the first bits must be there, for the dialect to look at.
                if self.enable.val() {
                    self.restarting.d.next = true;
                    self.untouched.d.next = true;
                    if self.has_header.val() {
                        self.phase.d.next = Phase::Header;
                    } else if self.available.val() {
                        self.phase.d.next = Phase::Resize;
                    }
                }
            }
            Phase::Resize => {
                if self.resizes.val() {
                    self.phase.d.next = Phase::Codes;
                }
            }
            Phase::Codes => {
                if self.acts.val() {
                    self.untouched.d.next = false;
                    self.restarting.d.next = self.is_clear.val();
                    if self.is_clear.val() | self.widens.val() {
                        self.phase.d.next = Phase::Resize;
                    }
                }
            }
            Phase::Drain => {
                if self.drained.val() {
                    self.phase.d.next = Phase::Start;
                }
            }
            Phase::Header => {
                if self.acts.val() & self.phases.val().header & self.ends_header.val() {
                    self.phase.d.next = Phase::Resize;
                }
            }
        }
        if self.enable.val() & self.ends_packet.val() & !self.phases.val().drain {
            self.phase.d.next = Phase::Drain;
        }
        if self.rst.val() {
            self.phase.d.next = Phase::Start;
        }
    }
}
