//! Ends a packet at its first fault, before it is dealt.

use super::pieces;
use crate::config::Config;
use crate::engine::encoder::screen::Screen;
use crate::engine::interface::{Beat, Job};
use crate::kit::*;
use crate::resize::piece::Piece;

block! {
    /// Turns beats into pieces, in one stage. A packet with a fault ends there and its rest is thrown
    /// away, so the lanes get only bytes that they can encode. Every piece has its packet's job.
    pub struct Trimmer {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub beats: Consumer<Beat>,
        pub pieces: Producer<Piece>,
        screen: Screen,
        size: BitLength,
        piece: Reg<Piece>,
        piece_valid: DFF<Bit>,
        in_packet: DFF<Bit>,
        discarding: DFF<Bit>,
        is_faulty: Signal<Local, Bit>,
    }
}

impl Trimmer {
    pub fn new(config: &Config) -> Self {
        let mask = Piece { job: Job::mask(config), ..pieces::plain(config) };
        Self {
            beats: Consumer::new(Beat::input(config)),
            pieces: Producer::new(mask),
            screen: Screen::new(config),
            size: BitLength::new(config.input_bytes()),
            piece: bundle_reg(mask),
            ..Default::default()
        }
    }
}

impl Logic for Trimmer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, piece, piece_valid, in_packet, discarding);
        self.pieces.valid.next = self.piece_valid.q.val();
        self.pieces.item.next = self.piece.q.val();
        self.screen.beat.next = self.beats.item.val();
        self.screen.counts.next = true;
        self.screen.in_packet.next = self.in_packet.q.val();
        self.screen.packet_job.next = self.piece.q.val().job;
        self.size.value.next = self.screen.present.val();
        self.is_faulty.next = self.screen.fault.val().any();

        self.beats.ready.next = !self.piece_valid.q.val() | self.pieces.ready.val();
        if self.beats.ready.val() {
            self.piece_valid.d.next = self.beats.valid.val() & !self.discarding.q.val();
        }
        if self.beats.ready.val() & self.beats.valid.val() {
            self.piece.d.next.data = self.beats.item.val().data;
            self.piece.d.next.size = self.size.length.val();
            self.piece.d.next.last = self.beats.item.val().last | self.is_faulty.val();
            self.piece.d.next.fault = self.screen.fault.val();
            self.piece.d.next.job = self.screen.job.val();
            self.in_packet.d.next = !self.beats.item.val().last;
            self.discarding.d.next =
                !self.beats.item.val().last & (self.discarding.q.val() | self.is_faulty.val());
        }
        if self.rst.val() {
            self.piece_valid.d.next = false;
            self.in_packet.d.next = false;
            self.discarding.d.next = false;
        }
    }
}
