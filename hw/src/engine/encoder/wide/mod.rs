//! The wide matcher: a greedy parse that takes up to K bytes a step, and can erase single entries.

pub mod bank;
mod cam;
mod code_allocator;
pub mod epoch;
mod evictor;
pub mod hash;
pub mod way;
pub mod window;

use super::input_stage::Symbols;
use super::phrase::Phrase;
use crate::config::Config;
use crate::engine::fault::SEGMENT_END;
use crate::engine::interface::Events;
use crate::kit::*;
use cam::Cam;
use code_allocator::CodeAllocator;
use window::Window;

block! {
    /// Cuts each packet into the longest strings that the dictionary knows, at a step a cycle. A
    /// step takes 1 to K bytes.
    ///
    /// One enable, made from registers alone, moves the whole loop, so stalls never change the parse.
    /// `phrases.ready` and `symbols.valid` must therefore come from registers.
    pub struct WideMatcher(config: &Config) as ("matcher") {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub symbols: Consumer<Symbols> = Consumer::new(Symbols::mask(config)),
        pub phrases: Producer<Phrase> = Producer::new(Phrase::mask(config)),
        pub events: Bus<Out, Events> = bundle(Events::mask(config)),
        window: Window = Window::new(config),
        cam: Cam = Cam::new(config),
        code_allocator: CodeAllocator = CodeAllocator::new(config),
        /// A packet is under way, and `anchor` is the code of the string matched so far.
        anchored: DFF<Bit>,
        was_anchored: DFF<Bit>,
        anchor: Reg = reg(config.max_bits),
        phrase: Reg<Phrase> = bundle_reg(Phrase::mask(config)),
        phrase_valid: DFF<Bit>,
        /// The ways compare in this cycle, and their lookup registers are out of date. So each step within a
        /// packet takes two cycles.
        is_comparing: Reg = reg(config.has_lookup_register().into()),
        advance: Signal<Local, Bit>,
        clears: Signal<Local, Bit>,
        opens: Signal<Local, Bit>,
        ends_segment: Signal<Local, Bit>,
        segment_end: Param = param(SEGMENT_END),
        is_lane: Param<Bit> = flag(config.is_lane),
    }
}

impl Logic for WideMatcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, anchored, was_anchored, anchor, phrase, phrase_valid, is_comparing);
        clock!(self, clock, window, cam, code_allocator);
        self.events.next.waiting = self.cam.sweeping.val() | !self.code_allocator.is_ready.val();
        self.advance.next = self.symbols.valid.val()
            & self.phrases.ready.val()
            & !self.events.val().waiting
            & !self.is_comparing.q.val().any();
        self.is_comparing.d.next = (self.advance.val()
            & (self.anchored.q.val() | self.window.present.val().get_bit(0)))
        .into();
        self.opens.next = !self.anchored.q.val()
            & (self.window.present.val().get_bit(0) | self.window.empty_packet.val());
        self.clears.next = self.cam.found.val().continues & self.code_allocator.is_last.val();

        // Between packets the window passes over absent byte lanes a whole beat at a time.
        Consumer::<Symbols>::link(&mut self.symbols, &mut self.window.symbols);
        self.window.rst.next = self.rst.val();
        self.window.advance.next = self.advance.val();
        self.window.extra_bytes.next = self.cam.found.val().hits;
        self.window.skip.next = !self.anchored.q.val() & !self.window.present.val().get_bit(0);

        // A packet's entries expire in the step after its last, which keeps that off the hits' path.
        self.cam.rst.next = self.rst.val();
        self.cam.advance.next = self.advance.val();
        self.cam.anchor.next = self.anchor.q.val();
        self.cam.anchored.next = self.anchored.q.val();
        self.cam.bytes.next = self.window.bytes.val();
        self.cam.present.next = self.window.present.val();
        self.cam.may_store.next = self.code_allocator.has_room.val();
        self.cam.new_code.next = self.code_allocator.code.val();
        self.cam.expire.next =
            self.clears.val() | (self.was_anchored.q.val() & !self.anchored.q.val());
        self.cam.victim.next = self.code_allocator.victim.val();
        self.code_allocator.rst.next = self.rst.val();
        self.code_allocator.advance.next = self.advance.val();
        self.code_allocator.found.next = self.cam.found.val();
        self.code_allocator.is_between.next = !self.anchored.q.val();
        self.code_allocator.just_ended.next = self.was_anchored.q.val() & !self.anchored.q.val();
        self.code_allocator.literal_bits.next = self.window.job.val().literal_bits;
        self.code_allocator.new_location.next = self.cam.new_location.val();

        // The CLEAR between two segments counts when its phrase is passed on.
        self.ends_segment.next = self.is_lane.val()
            & (self.phrase_valid.q.val() & self.phrases.ready.val())
            & (self.phrase.q.val().closes & (self.phrase.q.val().fault == self.segment_end.val()));
        self.events.next.codes =
            (self.advance.val() & self.anchored.q.val() & self.cam.found.val().breaks).into();
        self.events.next.clears =
            ((self.advance.val() & self.clears.val()) | self.ends_segment.val()).into();
        self.events.next.drops = (self.advance.val()
            & self.code_allocator.has_room.val()
            & self.cam.found.val().is_set_full)
            .into();
        self.events.next.starved =
            !self.symbols.valid.val() | (!self.anchored.q.val() & !self.opens.val());
        self.events.next.blocked = !self.phrases.ready.val();

        // A step without an anchor gives a packet's opening, and one that breaks gives a phrase.
        self.phrases.valid.next = self.phrase_valid.q.val();
        self.phrases.item.next = self.phrase.q.val();
        if self.phrases.ready.val() {
            self.phrase_valid.d.next = false;
        }
        if self.advance.val() {
            self.anchor.d.next = self.cam.found.val().next_anchor;
            self.was_anchored.d.next = self.anchored.q.val();
            if self.anchored.q.val() {
                self.anchored.d.next =
                    !self.cam.found.val().breaks | self.cam.found.val().continues;
                self.phrase_valid.d.next = self.cam.found.val().breaks;
                self.phrase.d.next.closes = !self.cam.found.val().continues;
            } else {
                self.anchored.d.next = self.window.present.val().get_bit(0);
                self.phrase_valid.d.next = self.opens.val();
                self.phrase.d.next.closes = self.window.empty_packet.val();
            }
            self.phrase.d.next.opens = !self.anchored.q.val();
            self.phrase.d.next.code = self.cam.found.val().longest;
            self.phrase.d.next.clears = self.clears.val();
            self.phrase.d.next.job = self.window.job.val();
            self.phrase.d.next.fault = self.window.fault.val();
        }
        if self.rst.val() {
            self.anchored.d.next = false;
            self.was_anchored.d.next = false;
            self.is_comparing.d.next = 0.into();
            self.phrase_valid.d.next = false;
        }
    }
}
